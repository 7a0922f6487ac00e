import {
  type AsyncBuffer,
  asyncBufferFromFile,
  parquetMetadataAsync,
  parquetReadObjects,
  parquetSchema,
  type SchemaElement,
  type SchemaTree,
} from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { readWhole, type Source, unreadable } from '../source.ts';
import { reach, toCell } from './objects.ts';
import { type Cell, type RowBatch, SAMPLE_ROWS, type Table } from './table.ts';

const BATCH_ROWS = 8192;

/** Times become Unix seconds, without the detour through Date that would lose microseconds. */
const parsers = {
  timestampFromMilliseconds: (value: bigint) => Number(value) / 1e3,
  timestampFromMicroseconds: (value: bigint) => Number(value) / 1e6,
  timestampFromNanoseconds: (value: bigint) => Number(value / 1000n) / 1e6,
  dateFromDays: (days: number) => days * 86_400,
};

/** Reads one row group at a time, and of it only the columns that are needed. */
export async function openParquet(source: Source): Promise<Table> {
  const fail = (error: unknown): never => {
    throw unreadable(source.name, error);
  };
  const file = await openBuffer(source);
  const metadata = await parquetMetadataAsync(file).catch(fail);
  const leaves = parquetSchema(metadata).children.flatMap(leavesOf);

  async function* read(needed: readonly number[], rowLimit: number): AsyncGenerator<RowBatch> {
    const columns = [...new Set(needed.map((column) => leaves[column].path[0]))];
    let rowStart = 0;
    for (const group of metadata.row_groups) {
      const rowEnd = Math.min(rowStart + Number(group.num_rows), rowLimit);
      if (rowEnd === rowStart) continue;
      const options = { file, metadata, columns, rowStart, rowEnd, compressors, parsers };
      const objects = await parquetReadObjects(options).catch(fail);
      for (let from = 0; from < objects.length; from += BATCH_ROWS) {
        const rows = objects.slice(from, from + BATCH_ROWS).map((object) => {
          const row = Array<Cell>(leaves.length).fill('');
          for (const column of needed) row[column] = toCell(reach(object, leaves[column].path));
          return row;
        });
        yield { rows, lines: rows.map((_, index) => rowStart + from + index + 1) };
      }
      rowStart = rowEnd;
    }
  }

  const everyColumn = [...leaves.keys()];
  const sample: Cell[][] = [];
  for await (const { rows } of read(everyColumn, SAMPLE_ROWS)) sample.push(...rows);
  const clocks = new Map<number, 'utc' | 'local'>();
  for (const [column, { element }] of leaves.entries()) {
    const clock = clockOf(element);
    if (clock) clocks.set(column, clock);
  }
  return {
    name: source.name,
    columns: leaves.map(({ path }) => path.join('.')),
    sample,
    clocks,
    describe: () => 'Parquet',
    batches: (_, needed = everyColumn) => read(needed, Infinity),
  };
}

async function openBuffer(source: Source): Promise<AsyncBuffer> {
  if (source.path) return asyncBufferFromFile(source.path);
  return new Uint8Array(await readWhole(source)).buffer;
}

/** Structs are opened; lists, maps and geometries stay one column. */
function leavesOf(node: SchemaTree): SchemaTree[] {
  const { converted_type, logical_type, repetition_type } = node.element;
  const whole = node.children.length === 0 || converted_type || logical_type || repetition_type === 'REPEATED';
  return whole ? [node] : node.children.flatMap(leavesOf);
}

function clockOf({ type, converted_type, logical_type }: SchemaElement): 'utc' | 'local' | undefined {
  if (logical_type?.type === 'TIMESTAMP') return logical_type.isAdjustedToUTC ? 'utc' : 'local';
  if (converted_type === 'DATE' || logical_type?.type === 'DATE') return 'local';
  return type === 'INT96' || converted_type?.startsWith('TIMESTAMP') ? 'utc' : undefined;
}
