// Fetches a large, sorted result in bounded memory, on the driver and here, whoever runs the server.
import { type Column, type DataFrame, fn, type Session } from '../../../src/connect/index.ts';
import { type Batches, EXTRACTION } from '../../../src/formats/write/values.ts';

/** Spark's driver holds a query's whole result while it sends it, so a large one is asked for in pages. */
const PAGE_BYTES = 384 * 2 ** 20;
const SAMPLES_A_PAGE = 100;
/** The connection buffers 16 batches, and Spark's 10,000 rows in one would be 45 MB of routes. */
const BATCH = { bytes: 4 * 2 ** 20, mostRows: 10_000, setting: 'spark.sql.execution.arrow.maxRecordsPerBatch' };

/** Tells how large a result will be: `rows` is the result itself, or a cheaper plan with a row for each of its own. */
export interface Sizes {
  rows: DataFrame;
  bytes: Column;
  /** The text or integer that the result is sorted by first, under one name in both. Without it there is one page. */
  key?: Column;
}

/** Runs `sorted` on one range of the key after another. */
export async function* inPages(
  session: Session,
  plan: DataFrame,
  sorted: (page: DataFrame) => DataFrame,
  sizes: Sizes,
  pageBytes = PAGE_BYTES,
): Batches {
  const { keys, rowBytes } = await sample(sizes, pageBytes / SAMPLES_A_PAGE);
  const rows = Math.min(BATCH.mostRows, Math.ceil(BATCH.bytes / rowBytes));
  // It is left at that: smaller batches do no harm to the session's other queries.
  if (rows < BATCH.mostRows) await session.setConf({ [BATCH.setting]: String(rows) });
  const ranges = sizes.key ? rangesOf(sizes.key, keys) : [];
  if (ranges.length === 0) yield* sorted(plan).batches(EXTRACTION);
  for (const range of ranges) yield* sorted(plan.where(range)).batches(EXTRACTION);
}

/** Rows are drawn by their size, so each stands for equal bytes. `rowBytes` is that of the rows that hold most bytes. */
async function sample({ rows, bytes, key }: Sizes, everyBytes: number): Promise<{ keys: Key[]; rowBytes: number }> {
  const drawn = rows
    .where(fn.rand(1).times(everyBytes).lt(bytes))
    .select({ key: key ?? 0, bytes: bytes.cast('double') });
  const keys: Key[] = [];
  const sizes: number[] = [];
  for await (const batch of drawn.repartition([], 1).sortWithinPartitions('key').batches(EXTRACTION)) {
    for (const value of batch.getChildAt(0) as Iterable<Key | null>) if (value !== null) keys.push(value);
    for (const size of batch.getChildAt(1) as Iterable<number>) sizes.push(size);
  }
  return { keys, rowBytes: sizes.sort((a, b) => a - b)[sizes.length >> 1] ?? 1 };
}

type Key = string | number | bigint;

/** None where one page is enough. */
function rangesOf(key: Column, sampled: Key[]): Column[] {
  const pages = Math.ceil(sampled.length / SAMPLES_A_PAGE);
  if (pages <= 1) return [];
  const bounds = Array.from({ length: pages - 1 }, (_, i) => sampled[Math.floor(((i + 1) * sampled.length) / pages)]);
  const from = (i: number): Column =>
    i + 1 < bounds.length ? key.ge(bounds[i]).and(key.lt(bounds[i + 1])) : key.ge(bounds[i]);
  return [key.isNull().or(key.lt(bounds[0])), ...bounds.map((_, i) => from(i))];
}
