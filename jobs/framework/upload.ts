import { batchLength } from '../../src/connect/columnar.ts';
import { type Batch, type ColumnTypes, type DataFrame, fromBatch, type Session } from '../../src/connect/index.ts';

/** Rows reach Spark inside plans, which works with any server. One plan carries about this much. */
const PART_BYTES = 16 << 20;

/** Gathers batches of any size into parts of an even one. Gives one part at least, and says how many rows it has read. */
export async function* inParts<T extends ColumnTypes>(
  session: Session,
  types: T,
  batches: AsyncIterable<Batch<T>> | Iterable<Batch<T>>,
  onRows: (rows: number) => void,
): AsyncGenerator<DataFrame, void> {
  let held: Record<string, ArrayLike<unknown>>[] = [];
  let bytes = 0;
  let rows = 0;
  let parts = 0;
  const takePart = (): DataFrame => {
    const present = Object.keys(types).filter((name) => held.some((batch) => batch[name]));
    const part = fromBatch(
      session,
      types,
      Object.fromEntries(present.map((name) => [name, joined(held, name)])) as Batch<T>,
    );
    [held, bytes] = [[], 0];
    parts++;
    return part;
  };
  for await (const batch of batches) {
    session.throwIfInterrupted();
    const copy: Record<string, ArrayLike<unknown>> = {};
    for (const name of Object.keys(types)) {
      const values = batch[name] as ArrayLike<unknown> | undefined;
      if (!values) continue;
      // Copied, so that the reader may reuse its arrays.
      copy[name] = values instanceof Float64Array ? values.slice() : Array.from(values);
      bytes += 8 * values.length;
      if (types[name] === 'string') for (let i = 0; i < values.length; i++) bytes += (values[i] as string)?.length ?? 0;
    }
    held.push(copy);
    onRows((rows += batchLength(batch)));
    if (bytes >= PART_BYTES) yield takePart();
  }
  if (held.length > 0 || parts === 0) yield takePart();
}

function joined(batches: Record<string, ArrayLike<unknown>>[], name: string): ArrayLike<unknown> {
  const lengths = batches.map((batch) => batchLength(batch as Batch<ColumnTypes>));
  const total = lengths.reduce((sum, length) => sum + length, 0);
  const typed = batches.every((batch) => !batch[name] || batch[name] instanceof Float64Array);
  const all: { [row: number]: unknown; length: number } = typed
    ? new Float64Array(total).fill(NaN)
    : Array.from({ length: total }, () => null);
  let at = 0;
  batches.forEach(({ [name]: values }, i) => {
    for (let row = 0; values && row < values.length; row++) all[at + row] = values[row];
    at += lengths[i];
  });
  return all;
}
