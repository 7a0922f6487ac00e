import { isUtf8 } from 'node:buffer';
import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import {
  type AsyncBuffer,
  type Compressors,
  asyncBufferFromFile,
  parquetMetadataAsync,
  parquetScan,
  type ParquetRowRange,
  type FileMetaData,
  parquetSchema,
  type SchemaElement,
  type SchemaTree,
} from 'hyparquet';
import { limitError, LIMITS } from '../limits.ts';
import { readWhole, type Source, unreadable } from '../source.ts';
import { geoColumnOf } from './geoparquet.ts';
import { reach, toCell } from './objects.ts';
import { type Cell, firstItems, type RowBatch, SAMPLE_ROWS, type Table } from './table.ts';

const BATCH_ROWS = 8192;
const WINDOW_ROWS = 200_000;

/** Times become Unix seconds, without the detour through Date that would lose microseconds. */
const parsers = {
  timestampFromMilliseconds: (value: bigint) => Number(value) / 1e3,
  timestampFromMicroseconds: (value: bigint) => Number(value) / 1e6,
  timestampFromNanoseconds: (value: bigint) => Number(value / 1000n) / 1e6,
  dateFromDays: (days: number) => days * 86_400,
  geometryFromBytes: (bytes: Uint8Array) => bytes,
  geographyFromBytes: (bytes: Uint8Array) => bytes,
};

/** The package's Snappy is WebAssembly, which cannot start under a limit on virtual memory. hyparquet has a slower one. */
async function loadCompressors(): Promise<Compressors> {
  try {
    return (await import('hyparquet-compressors')).compressors;
  } catch {
    const { decompress } = await import('fzstd');
    return {
      GZIP: (input, maxOutputLength) => gunzipSync(input, { maxOutputLength }),
      BROTLI: (input, maxOutputLength) => brotliDecompressSync(input, { maxOutputLength }),
      ZSTD: (input) => decompress(input),
    };
  }
}

const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** Older writers, such as Hive and Impala, do not mark their strings as text. */
const isText = (bytes: Uint8Array): boolean => isUtf8(bytes) && !/[^\P{Cc}\s]/u.test(asBuffer(bytes).toString());

/** A time of day as `HH:mm:ss`, with its fraction. */
function timeOfDay({ converted_type, logical_type }: SchemaElement): ((value: unknown) => Cell) | undefined {
  const unit = logical_type?.type === 'TIME' ? logical_type.unit : /^TIME_(\w+)/.exec(converted_type ?? '')?.[1];
  const perMs = { MILLIS: 1, MICROS: 1e3, NANOS: 1e6 }[unit ?? ''];
  if (!perMs) return undefined;
  return (value) => (value == null ? '' : new Date((Number(value) / perMs) % 864e5).toISOString().slice(11, 23));
}

/** Reads a window of rows at a time, and of it only the columns that are needed. */
export async function openParquet(source: Source): Promise<Table> {
  try {
    return await openSoundParquet(source);
  } catch (error) {
    throw unreadable(source.name, error);
  }
}

async function openSoundParquet(source: Source): Promise<Table> {
  const fail = (error: unknown): never => {
    throw unreadable(source.name, error);
  };
  const file = await openBuffer(source);
  const metadata = await parquetMetadataAsync(file, { geoparquet: false });
  const compressors = await loadCompressors();
  const schema = parquetSchema(metadata);
  const geo = geoColumnOf(metadata, schema);
  const leaves = schema.children.flatMap((node) => (node.element.name === geo?.name ? node : leavesOf(node)));
  const geoColumn = leaves.findIndex(({ path }) => path[0] === geo?.name);
  const binary = new Set([geoColumn]);
  const converters = leaves.map(({ element }, column): ((value: unknown) => Cell) => {
    if (column === geoColumn && geo?.toGeoJson) return (value) => toCell(geo.toGeoJson?.(value));
    if (!element.type?.endsWith('BYTE_ARRAY')) return timeOfDay(element) ?? toCell;
    return (value) => {
      if (!(value instanceof Uint8Array) || binary.has(column)) return toCell(value);
      if (isText(value)) return asBuffer(value).toString();
      binary.add(column);
      return toCell(value);
    };
  });

  async function* read(needed: readonly number[], rowLimit: number): AsyncGenerator<RowBatch> {
    const columns = [...new Set(needed.map((column) => leaves[column].path[0]))];
    const scan = await parquetScan({ file, metadata, columns, compressors, parsers, utf8: false }).catch(fail);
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
          const convert = converters[column];
          for (let row = 0; row < length; row++) rows[row][column] = convert(reach(values[from + row], path));
        }
        yield { rows, lines: rows.map((_, index) => rowStart + from + index + 1) };
      }
    }
  }

  const everyColumn = [...leaves.keys()];
  const readSample = (): Promise<Cell[][]> => firstItems(read(everyColumn, SAMPLE_ROWS), ({ rows }) => rows, Infinity);
  let sample = await readSample();
  // Some values of a binary column pass for text until one does not.
  if (binary.size > 1) sample = await readSample();
  const clocks = new Map<number, 'utc' | 'local'>();
  for (const [column, { element }] of leaves.entries()) {
    const clock = clockOf(element);
    if (clock) clocks.set(column, clock);
  }
  const system = geo?.definitions.length ? { place: source.name, definitions: geo.definitions } : undefined;
  return {
    name: source.name,
    columns: leaves.map(({ path }) => path.join('.')),
    sample,
    clocks,
    geometry: geoColumn < 0 ? undefined : { column: geoColumn, system },
    describe: () => (geo ? 'GeoParquet' : 'Parquet'),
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
