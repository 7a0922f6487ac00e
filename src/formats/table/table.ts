import type { OwnSystem } from '../crs/projection.ts';
import { Tally } from '../tally.ts';

/** An empty cell is ''. Typed formats give numbers as numbers. */
export type Cell = string | number;

export interface RowBatch {
  /** A row may be shorter than the header. */
  rows: Cell[][];
  /** The line on which each row starts, or its number in a binary file. */
  lines: number[];
}

/** A file seen as rows under column names, whatever its format. */
export interface Table {
  name: string;
  /** Dotted paths for nested fields; "1", "2"… for a file without a header. */
  columns: string[];
  /** The first rows, by which columns and their formats are told. */
  sample: Cell[][];
  /** Columns that the format itself declares as times. They hold Unix seconds, of UTC or of a local clock. */
  clocks?: Map<number, 'utc' | 'local'>;
  /** The format says that times without a zone are UTC. */
  utc?: boolean;
  /** The format, not a header, says what each column is. */
  fixedColumns?: boolean;
  /** The column that the format declares as the geometry, and its system. Read it with `geometryReader`. */
  geometry?: { column: number; system?: OwnSystem; isConverted?: boolean };
  /** Its latitudes and longitudes are WGS 84 by its format, or were converted to it: `--crs` is not for them. */
  inWgs84?: boolean;
  /** Columns that the rows do not have themselves, but their folders or the JSON objects around them. */
  inherited?: ReadonlySet<number>;
  /** The rows are features, and so have a `geometry`. */
  ofFeatures?: boolean;
  /** Whether its text was taken for Windows-1252 without being told. */
  isEncodingGuessed?(): boolean;
  /** How it is read, such as "CSV, UTF-8, semicolons". */
  describe(): string;
  /** Reads from the start each time. Cells outside `needed` may be left empty. */
  batches(tally: Tally, needed?: readonly number[]): AsyncIterable<RowBatch>;
}

export const SAMPLE_ROWS = 1000;

/** Completes a table with its first rows. */
export async function sampled(table: Omit<Table, 'sample'>): Promise<Table> {
  return { ...table, sample: await firstItems(table.batches(new Tally()), ({ rows }) => rows) };
}

/** The first `SAMPLE_ROWS` items of a stream of batches, or fewer where they are very large. */
export async function firstItems<Batch, Item>(
  batches: AsyncIterable<Batch>,
  itemsOf: (batch: Batch) => Item[],
  maxBatches = 64,
): Promise<Item[]> {
  const items: Item[] = [];
  let batchesRead = 0;
  for await (const batch of batches) {
    items.push(...itemsOf(batch).slice(0, SAMPLE_ROWS - items.length));
    if (items.length === SAMPLE_ROWS || (++batchesRead > maxBatches && items.length > 0)) break;
  }
  return items;
}
