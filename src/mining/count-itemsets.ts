// Tells how large a search is without listing its results: Eclat (Zaki 2000) on bit sets.

// Looked up once: inside a `vm` context, as under jest, each use of a global is slow.
const { imul } = Math;

/** The transactions that hold an itemset. */
interface Holders {
  bits: number[];
  count: number;
}

/** The number of itemsets in at least `minCount` transactions. Once past `cap` it stops, with some greater number. */
export function countItemsets(transactions: readonly ArrayLike<number>[], minCount: number, cap: number): number {
  const frequent = [...rowsByItem(transactions, () => true)]
    .filter(([, rows]) => rows.length >= minCount)
    .sort(([, a], [, b]) => a.length - b.length);
  const later = new Set(frequent.map(([item]) => item));
  let total = 0;
  for (const [item, rows] of frequent) {
    later.delete(item);
    // Bits only for the transactions that hold this item, so that rare items in many transactions stay cheap.
    const holding = rows.map((row) => transactions[row]);
    const extensions = [...rowsByItem(holding, (other) => later.has(other)).values()]
      .filter((shared) => shared.length >= minCount)
      .map((shared) => holdersOf(shared, rows.length));
    total += countSupersets(rows.length, extensions, minCount, cap - total);
    if (total > cap) break;
  }
  return total;
}

function rowsByItem(
  transactions: readonly ArrayLike<number>[],
  wanted: (item: number) => boolean,
): Map<number, number[]> {
  const rows = new Map<number, number[]>();
  transactions.forEach((items, row) => {
    for (let i = 0; i < items.length; i++) {
      const known = rows.get(items[i]);
      if (known) known.push(row);
      else if (wanted(items[i])) rows.set(items[i], [row]);
    }
  });
  return rows;
}

function holdersOf(rows: number[], rowCount: number): Holders {
  const bits = Array.from({ length: Math.ceil(rowCount / 32) }, () => 0);
  for (const row of rows) bits[row >> 5] |= 1 << row;
  return { bits, count: rows.length };
}

/** Counts an itemset with `count` holders, and its frequent supersets by the items of `extensions`. */
function countSupersets(count: number, extensions: Holders[], minCount: number, cap: number): number {
  // An item that every holder has doubles the answer, and needs no search.
  const partial = extensions.filter((holders) => holders.count < count).sort((a, b) => a.count - b.count);
  const factor = 2 ** (extensions.length - partial.length);
  let total = 1;
  for (let i = 0; i < partial.length && total * factor <= cap; i++) {
    const { bits } = partial[i];
    const next: Holders[] = [];
    for (let j = i + 1; j < partial.length; j++) {
      const other = partial[j].bits;
      const shared = countShared(bits, other);
      if (shared >= minCount) next.push({ bits: bits.map((word, k) => word & other[k]), count: shared });
    }
    total += next.length < 2 ? 1 + next.length : countSupersets(partial[i].count, next, minCount, cap / factor - total);
  }
  return total * factor;
}

function countShared(a: number[], b: number[]): number {
  let count = 0;
  for (let i = 0; i < a.length; i++) {
    let word = a[i] & b[i];
    word = (word - ((word >>> 1) & 0x55555555)) | 0;
    word = (word & 0x33333333) + ((word >>> 2) & 0x33333333);
    count += imul((word + (word >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
  }
  return count;
}
