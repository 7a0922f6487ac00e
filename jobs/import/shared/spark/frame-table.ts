import { type Field, Type } from '@uwdata/flechette';
import { col, type Column, type DataFrame, fn, quoteName, when } from '../../../../src/connect/index.ts';
import { type Cell, type RowBatch, SAMPLE_ROWS, type Table } from '../../../../src/formats/table/table.ts';

/** One column of a DataFrame, with structs opened. A clock holds a timestamp; `utc` one that is an instant. */
export interface FrameColumn {
  name: string;
  value: Column;
  kind: 'text' | 'integer' | 'real' | 'utc' | 'local';
  /** Its bytes are given in hexadecimal, unless they are text. */
  isBinary?: boolean;
}

/** Rows that Spark reads: a table to recognise like any other, and the plan behind it. */
export interface FrameTable {
  table: Table;
  frame: DataFrame;
  columns: FrameColumn[];
  /** Of delimited text: rows that are a header, rows too wide to trust, and how many headers there must be. */
  text?: { isHeader: Column; isTooWide: Column; headers: number };
}

export async function frameColumns(frame: DataFrame): Promise<FrameColumn[]> {
  let fields: Field[] = [];
  for await (const { schema } of frame.limit(0).batches()) fields = schema.fields;
  return fields.flatMap((field) => leavesOf(field.name, col(quoteName(field.name)), field));
}

function leavesOf(name: string, value: Column, { type }: Field): FrameColumn[] {
  switch (type.typeId) {
    case Type.Struct:
      // A GeoJSON geometry stays one cell.
      if (type.children.some((child) => child.name === 'coordinates')) break;
      return type.children.flatMap((child) => leavesOf(`${name}.${child.name}`, value.get(child.name), child));
    case Type.List:
    case Type.Map:
      break;
    case Type.Timestamp:
      return [{ name, value, kind: type.timezone ? 'utc' : 'local' }];
    case Type.Date:
      return [{ name, value, kind: 'local' }];
    case Type.Float:
      return [{ name, value, kind: 'real' }];
    case Type.Int:
      return [{ name, value, kind: 'integer' }];
    case Type.Binary: {
      // Older writers do not mark their strings as text.
      const text = when(
        fn.rlike(value.cast('string'), String.raw`^[^\p{Cc}\uFFFD]*$`),
        value.cast('string'),
        fn.lower(fn.hex(value)),
      );
      return [{ name, value: text, kind: 'text', isBinary: true }];
    }
    default:
      return [{ name, value: value.cast('string'), kind: 'text' }];
  }
  return [{ name, value: fn.to_json(value), kind: 'text' }];
}

/** Reads a local clock as if it were UTC, whatever the session's zone. */
export const wallClock = (value: Column): Column =>
  fn.try_to_timestamp(fn.concat(value.cast('timestamp_ntz').cast('string'), 'Z'));

function cellOf({ value, kind }: FrameColumn): Column {
  if (kind === 'utc' || kind === 'local')
    return fn.unix_micros(kind === 'utc' ? value : wallClock(value)).dividedBy(1e6);
  return value.cast(kind === 'real' ? 'double' : 'string');
}

/** Sees a DataFrame as a table, whose rows stream to this process if they are asked for. */
export async function frameTable(
  name: string,
  manner: string,
  frame: DataFrame,
  columns: FrameColumn[],
): Promise<Table> {
  async function* read(rows: DataFrame, needed: readonly number[]): AsyncGenerator<RowBatch> {
    const cells = Object.fromEntries(needed.map((index) => [`cell${index}`, cellOf(columns[index])]));
    let line = 0;
    for await (const batch of rows.select(cells).batches()) {
      const table = Array.from({ length: batch.numRows }, () => Array<Cell>(columns.length).fill(''));
      for (const index of needed) {
        let row = 0;
        for (const value of batch.getChild(`cell${index}`)) table[row++][index] = (value as Cell | null) ?? '';
      }
      yield { rows: table, lines: table.map(() => ++line) };
    }
  }

  const everyColumn = [...columns.keys()];
  let sample: Cell[][] = [];
  for await (const { rows } of read(frame.limit(SAMPLE_ROWS), everyColumn)) sample = sample.concat(rows);
  return {
    name,
    columns: columns.map((column) => column.name),
    sample,
    clocks: new Map(columns.flatMap(({ kind }, index) => (kind === 'utc' || kind === 'local' ? [[index, kind]] : []))),
    describe: () => manner,
    batches: (_, needed = everyColumn) => read(frame, needed),
  };
}
