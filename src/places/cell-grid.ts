import { METRES_PER_DEGREE, RADIANS_PER_DEGREE } from '../geo/distance.ts';

/** As whole numbers of this many a degree, positions can be joined on, and summed alike in any order. */
export const STEPS_A_DEGREE = 1e7;

/** A cell's number is its row times this, plus its column: room for cells of one metre. */
export const ROW_STRIDE = 2 ** 26;

/**
 * Square cells all over the globe. Each row of latitude holds a whole number of them, so they lie like bricks,
 * and there is no seam at the antimeridian. src/columns/cells.ts numbers them alike in a plan.
 */
export class CellGrid {
  readonly rowsADegree: number;
  readonly columnsAtEquator: number;

  constructor(sizeM: number) {
    this.rowsADegree = METRES_PER_DEGREE / sizeM;
    this.columnsAtEquator = 360 * this.rowsADegree;
  }

  cellAt(lat: number, lon: number): number {
    const row = Math.floor((lat + 90) * this.rowsADegree);
    const columns = this.columnsIn(row);
    return row * ROW_STRIDE + (Math.floor((lon / 360 + 0.5) * columns) % columns);
  }

  /** The two cells beside this one, and the nearest three of each next row. */
  neighboursOf(cell: number): number[] {
    const ownRow = Math.floor(cell / ROW_STRIDE);
    const turn = ((cell % ROW_STRIDE) + 0.5) / this.columnsIn(ownRow);
    const cells: number[] = [];
    for (let row = ownRow - 1; row <= ownRow + 1; row++) {
      const columns = this.columnsIn(row);
      const middle = Math.floor(turn * columns);
      for (let step = -1; step <= 1; step++) cells.push(row * ROW_STRIDE + ((middle + step + columns) % columns));
    }
    return cells.filter((other) => other !== cell);
  }

  private columnsIn(row: number): number {
    const lat = (row + 0.5) / this.rowsADegree - 90;
    return Math.max(1, Math.floor(this.columnsAtEquator * Math.cos(lat * RADIANS_PER_DEGREE)));
  }
}
