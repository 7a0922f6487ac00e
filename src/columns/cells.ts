import { col, type Column, countRows, type DataFrame, fn } from '../connect/index.ts';
import { RADIANS_PER_DEGREE } from '../geo/distance.ts';
import { CellGrid, ROW_STRIDE, STEPS_A_DEGREE } from '../places/cell-grid.ts';

export const toSteps = (degrees: Column): Column => fn.floor(degrees.times(STEPS_A_DEGREE).plus(0.5)).cast('int');

/** `CellGrid.cellAt` as a column, with the cell so many rows to the north or columns to the east if asked. */
export function cellColumn(lat: Column, lon: Column, sizeM: number, step?: { north: Column; east: Column }): Column {
  const { rowsADegree, columnsAtEquator } = new CellGrid(sizeM);
  const ownRow = fn.floor(lat.plus(90).times(rowsADegree));
  const row = step ? ownRow.plus(step.north) : ownRow;
  const rowLat = row.plus(0.5).dividedBy(rowsADegree).minus(90);
  const columns = fn.greatest(fn.floor(fn.cos(rowLat.times(RADIANS_PER_DEGREE)).times(columnsAtEquator)), 1);
  const column = fn.floor(lon.dividedBy(360).plus(0.5).times(columns));
  return row.times(ROW_STRIDE).plus(fn.pmod(step ? column.plus(step.east) : column, columns));
}

/** The input of the UDF `patchwork`, from rows with a person's `key`, `cell`, `lingers`, `lat_steps` and `lon_steps`. */
export function countByCell(points: DataFrame, key: string): DataFrame {
  const mean = (name: string): Column => fn.sum(col(name)).dividedBy(countRows()).dividedBy(STEPS_A_DEGREE);
  return points.groupBy(key, 'cell').agg({
    pings: countRows(),
    lingering: fn.count_if(col('lingers')),
    lat: mean('lat_steps'),
    lon: mean('lon_steps'),
  });
}
