import {
  batchType,
  bool,
  columnFromArray,
  float64,
  int32,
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

/** Strings are plain UTF-8: Spark does not read dictionaries. */
const WIRE_TYPES = { string: utf8, boolean: bool, int: int32, double: float64 };
type WireType = keyof typeof WIRE_TYPES;

/** A DataFrame of rows that travel inside the plan: for a few megabytes at a time. */
export function fromBatch<T extends ColumnTypes>(session: Session, types: T, batch: Batch<T>): DataFrame {
  const length = batchLength(batch);
  if (length === 0) return session.local(schemaOf(types));
  const starts = Array.from({ length: Math.ceil(length / ROWS_AN_ARRAY) }, (_, i) => i * ROWS_AN_ARRAY);
  const bounds = [...starts, length];
  const wire: Record<string, ArrowColumn<unknown>> = {
    length: columnFromArray(
      starts.map((start, i) => bounds[i + 1] - start),
      int32(),
    ),
  };
  const schema = ['length INT'];
  const send = (type: WireType, values: ArrayLike<unknown>, offsets = bounds): Column => {
    const name = `c${schema.length}`;
    wire[name] = inArrays(type, values, offsets);
    schema.push(`${name} ARRAY<${type}>`);
    return col(name);
  };

  const row = col('row');
  const decoded = (type: ColumnType, values: ArrayLike<unknown> | undefined): Column => {
    if (!values || isAllNull(values)) return lit(null).cast(type);
    if (type === 'boolean') return send(type, values).get(row);
    // Every number travels as a double, so that a Float64Array is sent as it lies in memory.
    if (type !== 'string') return fromDouble(send('double', values).get(row), type);
    const runs = runsOf(values);
    if (!runs) return send(type, values).get(row);
    return send(type, runs.values, runs.offsets).get(send('int', runs.runOfRow).get(row));
  };
  const typed = Object.entries(types).map(([name, type]) => [name, decoded(type, batch[name])]);
  return session
    .local(schema.join(', '), tableToIPC(tableFromColumns(wire), { format: 'stream' })!)
    .select('*', fn.explode(fn.sequence(0, col('length').minus(1))).as('row'))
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

export function schemaOf(types: ColumnTypes): string {
  return Object.entries(types)
    .map(([name, type]) => `${quoteName(name)} ${type}`)
    .join(', ');
}

export function isAllNull(values: ArrayLike<unknown>): boolean {
  for (let row = 0; row < values.length; row++) if (values[row] != null && !Number.isNaN(values[row])) return false;
  return true;
}

/** Ids come in runs, and each run is sent once. Undefined where that would save little. */
function runsOf(texts: ArrayLike<unknown>): { values: unknown[]; offsets: number[]; runOfRow: Int32Array } | undefined {
  const values: unknown[] = [];
  const offsets: number[] = [];
  const runOfRow = new Int32Array(texts.length);
  for (let row = 0; row < texts.length; row++) {
    const startsArray = row % ROWS_AN_ARRAY === 0;
    if (startsArray) offsets.push(values.length);
    if (startsArray || texts[row] !== texts[row - 1]) values.push(texts[row]);
    if (values.length > texts.length / 2) return undefined;
    runOfRow[row] = values.length - 1 - offsets[offsets.length - 1];
  }
  return { values, offsets: [...offsets, values.length], runOfRow };
}

function inArrays(type: WireType, values: ArrayLike<unknown>, offsets: number[]): ArrowColumn<unknown> {
  const element = WIRE_TYPES[type]();
  const Arrays = batchType(list(element));
  return new ArrowColumn([
    new Arrays({
      length: offsets.length - 1,
      nullCount: 0,
      type: list(element),
      validity: new Uint8Array(),
      offsets: Int32Array.from(offsets),
      children: [...columnFromArray(values as unknown[], element).data],
    }),
  ]);
}

function fromDouble(column: Column, type: ColumnType): Column {
  const number = fn.nanvl(column, null);
  return type === 'timestamp' ? fn.timestamp_micros(fn.floor(number.times(1e6).plus(0.5))) : number.cast(type);
}
