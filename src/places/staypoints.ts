import { distanceM, wrapDegrees } from '../geo/distance.ts';
import { CellGrid } from './cell-grid.ts';
import { patchWork, type PatchWorkOptions } from './patchwork.ts';

/** One person's still pings, counted by cell. */
export interface CellCounts {
  length: number;
  cell: ArrayLike<number>;
  pings: ArrayLike<number>;
  /** Those of the pings at which the person had been about there for a while. */
  lingering: ArrayLike<number>;
  /** The mean position of the pings. */
  lat: ArrayLike<number>;
  lon: ArrayLike<number>;
}

export interface Staypoint {
  lat: number;
  lon: number;
  pings: number;
  cells: number[];
  /** From the centroid to the farthest of its cells. */
  radiusM: number;
}

export interface StaypointOptions extends PatchWorkOptions {
  cellSizeM: number;
}

/** A slow walk or a red light fills cells too when it is repeated every day, but nobody lingers in them. */
const MIN_LINGERING_SHARE = 0.1;

/** The staypoints of one person, those with the most pings first. */
export function findStaypoints(counts: CellCounts, options: StaypointOptions): Staypoint[] {
  const rows = new Map<number, number>();
  for (let row = 0; row < counts.length; row++) {
    if (counts.lingering[row] >= MIN_LINGERING_SHARE * counts.pings[row]) rows.set(counts.cell[row], row);
  }
  const grid = new CellGrid(options.cellSizeM);
  const pingsByCell = new Map([...rows].map(([cell, row]) => [cell, counts.pings[row]]));
  const staypoints = patchWork(pingsByCell, (cell) => grid.neighboursOf(cell), options).map((cells) => {
    const members = cells.map((cell) => rows.get(cell)!);
    const sum = (value: (row: number) => number): number =>
      members.reduce((total, row) => total + counts.pings[row] * value(row), 0);
    const pings = sum(() => 1);
    const seedLon = counts.lon[members[0]];
    const lat = sum((row) => counts.lat[row]) / pings;
    const lon = wrapDegrees(seedLon + sum((row) => wrapDegrees(counts.lon[row] - seedLon)) / pings);
    const radiusM = members.reduce(
      (far, row) => Math.max(far, distanceM(lat, lon, counts.lat[row], counts.lon[row])),
      0,
    );
    return { lat, lon, pings, cells, radiusM };
  });
  return staypoints.sort((a, b) => b.pings - a.pings);
}
