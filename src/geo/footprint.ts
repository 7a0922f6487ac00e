import { METRES_PER_DEGREE, metresPerLonDegree } from './distance.ts';

/** Positions are counted in cells of about a kilometre. */
export const SPOTS_A_DEGREE = 100;
const SPOT_M = METRES_PER_DEGREE / SPOTS_A_DEGREE;
const CELLS_A_RADIUS = 4;

/** Some positions that lie close together, at their mean. */
export interface Spot {
  lat: number;
  lon: number;
  count: number;
}

/** An area as the cells of a grid of degrees. It is plain data, and the same for the same area. */
export interface Surroundings {
  columns: number;
  cells: number[];
}

/** Counts positions by spot, so that any number of them fit in memory. */
export class Footprint {
  private readonly sums = new Map<number, Spot>();

  add(lat: number, lon: number): void {
    const cell = cellAt(lat, lon, 360 * SPOTS_A_DEGREE);
    const sum = this.sums.get(cell) ?? this.sums.set(cell, { lat: 0, lon: 0, count: 0 }).get(cell)!;
    sum.lat += lat;
    sum.lon += lon;
    sum.count++;
  }

  spots(): Spot[] {
    return [...this.sums.values()].map(({ lat, lon, count }) => ({ lat: lat / count, lon: lon / count, count }));
  }
}

function cellAt(lat: number, lon: number, columns: number): number {
  const index = (degrees: number): number => Math.floor((degrees * columns) / 360);
  return index(lat + 90) * columns + (index(lon + 180) % columns);
}

/** All that lies within a distance of the spots' positions, and somewhat more. */
export function surroundingsOf(spots: Spot[], radiusM: number): Surroundings {
  const reachM = radiusM + SPOT_M;
  const columns = Math.floor((360 * METRES_PER_DEGREE * CELLS_A_RADIUS) / reachM);
  const cells = new Set<number>();
  for (const centre of new Set(spots.map(({ lat, lon }) => cellAt(lat, lon, columns)))) {
    const [row, column] = [Math.floor(centre / columns), centre % columns];
    const furthestLat = Math.min(89.9, Math.abs(((row + 0.5) * 360) / columns - 90) + reachM / METRES_PER_DEGREE);
    const across = Math.ceil(
      Math.min(columns / 2, (CELLS_A_RADIUS * METRES_PER_DEGREE) / metresPerLonDegree(furthestLat)),
    );
    for (let north = -CELLS_A_RADIUS; north <= CELLS_A_RADIUS; north++) {
      for (let east = -across; east <= across; east++)
        cells.add((row + north) * columns + ((column + east + columns) % columns));
    }
  }
  return { columns, cells: [...cells].sort((a, b) => a - b) };
}

export function insideTest({ columns, cells }: Surroundings): (lat: number, lon: number) => boolean {
  const all = new Set(cells);
  return (lat, lon) => all.has(cellAt(lat, lon, columns));
}
