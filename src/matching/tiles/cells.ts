// Which roads a tile gets. Each edge is filed under the one grid cell of its first vertex, and a tile asks for the
// cells around its pings. So it gets no road where nobody went, and follows a sparse trip however far that reaches.
import { distanceM, METRES_PER_DEGREE, metresPerLonDegree, wrapDegrees } from '../../geo/distance.ts';
import type { Positions } from './pieces.ts';

/** An edge is filed in the first grid whose `longestM` it does not pass: it may reach that far out of its cell. */
export const GRIDS = [
  { columns: 2 ** 15, longestM: 500 },
  { columns: 2 ** 12, longestM: 5000 },
  { columns: 2 ** 8, longestM: 100_000 },
  { columns: 1, longestM: Infinity },
] as const;

/** A cell's number is `(grid × CELL_RADIX + row) × CELL_RADIX + column`, counted from 90° south and 180° west. */
export const CELL_RADIX = 2 ** 16;

/** A route twice as long as the straight line between two pings strays from it by up to √3 / 2 of that line. */
const STRAY_SHARE = Math.sqrt(3) / 2;
const FURTHEST_STRAY_M = 10_000;

export interface Reach {
  /** Roads this near a ping, or the way between two, are wanted. */
  marginM: number;
  /** The matcher looks for no route between pings further apart than this, given the seconds between them. */
  longestStepM(elapsedS: number): number;
}

/** The first and last columns and rows. Columns run on across the 180th meridian. */
type Block = Record<'west' | 'east' | 'south' | 'north', number>;

/** The cells that the pieces of one tile need. */
export class CellDemand {
  private readonly cells = new Set<number>();
  /** The block of fine cells that was covered last: the next ping mostly needs no other. */
  private last: Block = { west: 0, east: -1, south: 0, north: -1 };

  /** Gives the cells that the pings from `from` up to `to` need and that no earlier call has given. */
  add(trip: Positions & { time: Float64Array }, from: number, to: number, reach: Reach): number[] {
    const { lat, lon, time } = trip;
    const added: number[] = [];
    const coverStep = (a: number, b: number): boolean => {
      const stepM = distanceM(lat[a], lon[a], lat[b], lon[b]);
      if (!(stepM <= reach.longestStepM(time[b] - time[a]))) return false;
      const radiusM = reach.marginM + Math.min(FURTHEST_STRAY_M, STRAY_SHARE * stepM);
      const hops = Math.ceil(stepM / (radiusM + 1));
      const eastDeg = wrapDegrees(lon[b] - lon[a]);
      for (let hop = 0; hop < hops; hop++) {
        const share = (hop + 0.5) / hops;
        this.cover(lon[a] + share * eastDeg, lat[a] + share * (lat[b] - lat[a]), radiusM + stepM / hops / 2, added);
      }
      return hops > 0;
    };
    // The matcher may pass over stray pings, so a step that cannot be driven is tried from the last few before it.
    const recent: number[] = [];
    for (let ping = from; ping < to; ping++) {
      if (Number.isNaN(lat[ping])) continue;
      if (!recent.some((before) => coverStep(before, ping))) this.cover(lon[ping], lat[ping], reach.marginM, added);
      if (recent.unshift(ping) > 6) recent.pop();
    }
    return added;
  }

  private cover(lon: number, lat: number, radiusM: number, added: number[]): void {
    const block = blockAround(lon, lat, radiusM, 0);
    const known = this.last;
    this.last = block;
    for (let row = block.south; row <= block.north; row++) {
      const knownRow = row >= known.south && row <= known.north;
      for (let column = block.west; column <= block.east; column++) {
        if (knownRow && column >= known.west && column <= known.east) column = known.east;
        else if (this.take(0, row, column, added)) this.coverLongEdges(row, column, added);
      }
    }
  }

  /** Asks for the longer edges that may pass through a cell of the finest grid. */
  private coverLongEdges(fineRow: number, fineColumn: number, added: number[]): void {
    const sizeDeg = 360 / GRIDS[0].columns;
    const [lon, lat] = [(fineColumn + 0.5) * sizeDeg - 180, (fineRow + 0.5) * sizeDeg - 90];
    for (let grid = 1; grid < GRIDS.length; grid++) {
      const { west, east, south, north } = blockAround(lon, lat, (sizeDeg / 2) * METRES_PER_DEGREE, grid);
      for (let row = south; row <= north; row++) {
        for (let column = west; column <= east; column++) this.take(grid, row, column, added);
      }
    }
  }

  /** Whether the cell is new. */
  private take(grid: number, row: number, column: number, added: number[]): boolean {
    const cell = (grid * CELL_RADIX + row) * CELL_RADIX + (column & (GRIDS[grid].columns - 1));
    if (this.cells.has(cell)) return false;
    this.cells.add(cell);
    added.push(cell);
    return true;
  }
}

/** The cells that hold the first vertex of every edge of a grid that comes within `radiusM` of a place. */
function blockAround(lon: number, lat: number, radiusM: number, grid: number): Block {
  const { columns, longestM } = GRIDS[grid];
  const northDeg = Math.min(180, (radiusM + longestM) / METRES_PER_DEGREE);
  const eastDeg = Math.min(180, (radiusM + longestM) / metresPerLonDegree(Math.min(90, Math.abs(lat) + northDeg)));
  const index = (degrees: number): number => Math.floor((degrees * columns) / 360);
  return {
    west: index(lon + 180 - eastDeg),
    east: index(lon + 180 + eastDeg),
    south: index(Math.max(0, lat + 90 - northDeg)),
    north: index(Math.min(180, lat + 90 + northDeg)),
  };
}
