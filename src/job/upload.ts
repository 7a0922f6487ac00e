import { batchLength, isAllNull } from '../connect/columnar.ts';
import { type Batch, type ColumnTypes, type DataFrame, fromBatch, type Session } from '../connect/index.ts';

/** Rows reach Spark inside plans, which works with any server. One plan carries about this much. */
const PART_BYTES = 16 << 20;

/** Gathers batches of any size into parts of an even one. Gives one part at least, and says how many rows it has read. */
export async function* inParts<T extends ColumnTypes>(
  session: Session,
  types: T,
  batches: AsyncIterable<Batch<T>> | Iterable<Batch<T>>,
  onRows: (rows: number) => void,
): AsyncGenerator<DataFrame, void> {
  const part = new Part(types);
  let rows = 0;
  for await (const batch of batches) {
    session.throwIfInterrupted();
    part.add(batch);
    onRows((rows += batchLength(batch)));
    if (part.bytes >= PART_BYTES) yield part.take(session);
  }
  if (part.bytes > 0 || rows === 0) yield part.take(session);
}

/** Copies of the rows since the last part, so that the reader may reuse its arrays. */
class Part {
  bytes = 0;
  private length = 0;
  /** Kept from part to part. A column that has been all null so far has no entry. */
  private readonly numbers = new Map<string, Float64Array>();
  private readonly others = new Map<string, unknown[]>();

  constructor(private readonly types: ColumnTypes) {}

  add(batch: Batch<ColumnTypes>): void {
    const count = batchLength(batch);
    for (const [name, type] of Object.entries(this.types)) {
      const values = batch[name] && !isAllNull(batch[name]) ? batch[name] : undefined;
      if (type === 'string' || type === 'boolean') this.addOthers(name, values, count);
      else this.addNumbers(name, values as ArrayLike<number | null> | undefined, count);
    }
    this.length += count;
    this.bytes += count;
  }

  take(session: Session): DataFrame {
    const numbers = [...this.numbers].map(([name, values]) => [name, values.subarray(0, this.length)]);
    const columns = [...numbers, ...this.others];
    // Rows that are null throughout are rows all the same.
    if (columns.length === 0) columns.push([Object.keys(this.types)[0], new Float64Array(this.length).fill(NaN)]);
    const part = fromBatch(session, this.types, Object.fromEntries(columns));
    this.others.clear();
    this.length = this.bytes = 0;
    return part;
  }

  private addNumbers(name: string, values: ArrayLike<number | null> | undefined, count: number): void {
    let column = this.numbers.get(name);
    if (!column && !values) return;
    if (!column || column.length < this.length + count) {
      const grown = new Float64Array(Math.ceil(1.5 * (this.length + count))).fill(NaN);
      if (column) grown.set(column);
      this.numbers.set(name, (column = grown));
    }
    if (values instanceof Float64Array) column.set(values, this.length);
    else for (let row = 0; row < count; row++) column[this.length + row] = values?.[row] ?? NaN;
    this.bytes += 8 * count;
  }

  private addOthers(name: string, values: ArrayLike<unknown> | undefined, count: number): void {
    if (values && !this.others.has(name)) this.others.set(name, Array(this.length).fill(null));
    const column = this.others.get(name);
    if (!column) return;
    for (let row = 0; row < count; row++) {
      const value = values?.[row] ?? null;
      if (typeof value === 'string' && value !== values?.[row - 1]) this.bytes += value.length;
      column.push(value);
    }
    this.bytes += 4 * count;
  }
}
