export function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

/** As `Math.max`, for more values than a call can take; 0 for none. */
export function greatest(values: Iterable<number>): number {
  let most = 0;
  for (const value of values) if (value > most) most = value;
  return most;
}

export function groupBy<Row, Key>(rows: readonly Row[], keyOf: (row: Row) => Key): Map<Key, Row[]> {
  const groups = new Map<Key, Row[]>();
  for (const row of rows) {
    const key = keyOf(row);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(row);
  }
  return groups;
}

/** Totals by key, the largest first. */
export function sumBy<Row, Key>(
  rows: readonly Row[],
  keyOf: (row: Row) => Key,
  valueOf: (row: Row) => number,
): [Key, number][] {
  const totals = [...groupBy(rows, keyOf)].map(([key, group]): [Key, number] => [key, sum(group.map(valueOf))]);
  return totals.sort((a, b) => b[1] - a[1]);
}

export function range(length: number): number[] {
  return Array.from({ length }, (_, i) => i);
}
