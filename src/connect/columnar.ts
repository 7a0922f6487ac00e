import {
  batchType,
  bool,
  columnFromArray,
  float64,
  list,
  Column as ArrowColumn,
  tableFromColumns,
  tableToIPC,
  utf8,
} from '@uwdata/flechette';
import { col, type Column, lit } from './column.ts';
import type { DataFrame } from './data-frame.ts';
import { fn } from './functions.ts';
import type { Session } from './session.ts';
import { quoteName } from './sql-text.ts';

export type ColumnType = 'string' | 'boolean' | 'int' | 'bigint' | 'double' | 'timestamp';
export type ColumnTypes = Record<string, ColumnType>;

/** The values of one column. Numbers may use NaN for null; timestamps are Unix seconds. */
export type Values<T extends ColumnType> = ArrayLike<
  (T extends 'string' ? string : T extends 'boolean' ? boolean : number) | null
>;

/** Some rows, column by column. A column that is left out is all null. */
export type Batch<T extends ColumnTypes> = { [Name in keyof T]?: Values<T[Name]> };

export function batchLength(batch: Batch<ColumnTypes>): number {
  return Object.values(batch).find(Boolean)?.length ?? 0;
}

/** Spark spends far more on a row of a local relation than on an array's element, so rows travel in arrays. */
const ROWS_AN_ARRAY = 4096;

/** A DataFrame of rows that travel inside the plan: for a few megabytes at a time. */
export function fromBatch<T extends ColumnTypes>(session: Session, types: T, batch: Batch<T>): DataFrame {
  const present = batchLength(batch) === 0 ? [] : Object.keys(types).filter((name) => batch[name]);
  if (present.length === 0) return session.local(schemaOf(types));
  const arrays = Object.fromEntries(present.map((name, i) => [`c${i}`, inArrays(types[name], batch[name]!)]));
  const schema = present.map((name, i) => `c${i} ARRAY<${wireType(types[name])}>`).join(', ');
  const typed = Object.entries(types).map(([name, type]) => {
    const i = present.indexOf(name);
    return [name, i < 0 ? lit(null).cast(type) : fromWire(col(`c${i}`).get(col('row')), type)];
  });
  return session
    .local(schema, tableToIPC(tableFromColumns(arrays), { format: 'stream' })!)
    .select('*', fn.explode(fn.sequence(0, fn.size(col('c0')).minus(1))).as('row'))
    .select(Object.fromEntries(typed));
}

/** The same, row by row. */
export function fromRows<T extends ColumnTypes>(
  session: Session,
  types: T,
  rows: readonly { [Name in keyof T]?: Values<T[Name]>[number] }[],
): DataFrame {
  const columns = Object.keys(types).map((name) => [name, rows.map((row) => row[name] ?? null)]);
  return fromBatch(session, types, Object.fromEntries(columns));
}

function schemaOf(types: ColumnTypes): string {
  return Object.entries(types)
    .map(([name, type]) => `${quoteName(name)} ${type}`)
    .join(', ');
}

/** Every number travels as a double, so that a Float64Array is sent as it lies in memory. */
function wireType(type: ColumnType): ColumnType {
  return type === 'string' || type === 'boolean' ? type : 'double';
}

function inArrays(type: ColumnType, values: ArrayLike<unknown>): ArrowColumn<unknown> {
  // Plain UTF-8: Spark does not read dictionaries.
  const element = type === 'string' ? utf8() : type === 'boolean' ? bool() : float64();
  const length = Math.ceil(values.length / ROWS_AN_ARRAY);
  const offsets = Int32Array.from({ length: length + 1 }, (_, i) => Math.min(values.length, i * ROWS_AN_ARRAY));
  const children = columnFromArray(values as unknown[], element).data;
  const Arrays = batchType(list(element));
  return new ArrowColumn([
    new Arrays({
      length,
      nullCount: 0,
      type: list(element),
      validity: new Uint8Array(),
      offsets,
      children: [...children],
    }),
  ]);
}

function fromWire(column: Column, type: ColumnType): Column {
  if (wireType(type) !== 'double') return column;
  const number = fn.nanvl(column, null);
  return type === 'timestamp' ? fn.timestamp_micros(fn.floor(number.times(1e6).plus(0.5))) : number.cast(type);
}
