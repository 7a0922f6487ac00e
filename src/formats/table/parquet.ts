import {
  type AsyncBuffer,
  asyncBufferFromFile,
  parquetMetadataAsync,
  parquetScan,
  type ParquetRowRange,
  type FileMetaData,
  parquetSchema,
  type SchemaElement,
  type SchemaTree,
} from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { limitError, LIMITS } from '../limits.ts';
import { readWhole, type Source, unreadable } from '../source.ts';
import { reach, toCell } from './objects.ts';
import { type Cell, type RowBatch, SAMPLE_ROWS, type Table } from './table.ts';

const BATCH_ROWS = 8192;
const WINDOW_ROWS = 200_000;

/** Times become Unix seconds, without the detour through Date that would lose microseconds. */
const parsers = {
  timestampFromMilliseconds: (value: bigint) => Number(value) / 1e3,
  timestampFromMicroseconds: (value: bigint) => Number(value) / 1e6,
  timestampFromNanoseconds: (value: bigint) => Number(value / 1000n) / 1e6,
  dateFromDays: (days: number) => days * 86_400,
};

/** Reads a window of rows at a time, and of it only the columns that are needed. */
export async function openParquet(source: Source): Promise<Table> {
  const fail = (error: unknown): never => {
    throw unreadable(source.name, error);
  };
  const file = await openBuffer(source);
  const metadata = await parquetMetadataAsync(file).catch(fail);
  const leaves = parquetSchema(metadata).children.flatMap(leavesOf);

  async function* read(needed: readonly number[], rowLimit: number): AsyncGenerator<RowBatch> {
    const columns = [...new Set(needed.map((column) => leaves[column].path[0]))];
    const scan = await parquetScan({ file, metadata, columns, compressors, parsers }).catch(fail);
    for (const window of windows(source.name, metadata)) {
      const { rowStart } = window;
      const rowEnd = Math.min(window.rowEnd, rowLimit);
      if (rowEnd <= rowStart) return;
      const data = new Map<string, ArrayLike<unknown>>();
      for (const column of columns) data.set(column, await scan.readColumn({ column, rowStart, rowEnd }).catch(fail));
      for (let from = 0; from < rowEnd - rowStart; from += BATCH_ROWS) {
        const length = Math.min(BATCH_ROWS, rowEnd - rowStart - from);
        const rows = Array.from({ length }, () => Array<Cell>(leaves.length).fill(''));
        for (const column of needed) {
          const [top, ...path] = leaves[column].path;
          const values = data.get(top) ?? [];
          for (let row = 0; row < length; row++) rows[row][column] = toCell(reach(values[from + row], path));
        }
        yield { rows, lines: rows.map((_, index) => rowStart + from + index + 1) };
      }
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

/** A row group can be read in parts only where it has an index of its pages, as Spark's have. */
function* windows(name: string, { row_groups: groups }: FileMetaData): Generator<ParquetRowRange> {
  let rowStart = 0;
  for (const group of groups) {
    const groupEnd = rowStart + Number(group.num_rows);
    const step = group.columns.every((chunk) => chunk.offset_index_offset) ? WINDOW_ROWS : Number(group.num_rows);
    if (step > LIMITS.rowGroupRows) {
      throw limitError(name, 'the number of rows in a row group', LIMITS.rowGroupRows, 'Give it as a file: URI.');
    }
    for (; rowStart < groupEnd; rowStart = Math.min(rowStart + step, groupEnd)) {
      yield { rowStart, rowEnd: Math.min(rowStart + step, groupEnd) };
    }
  }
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
