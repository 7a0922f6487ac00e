import type { CellTypes, Received } from './udf.ts';

/** Sorts rows in place by a numeric column, nulls first. They mostly come in order already. */
export function sortRows(rows: Received<CellTypes>, column: string): void {
  const values = rows[column];
  let sorted = 1;
  while (sorted < values.length && values[sorted] >= values[sorted - 1]) sorted++;
  if (sorted >= values.length) return;

  const keys = values.map((value) => (Number.isNaN(value) ? -Number.MAX_VALUE : value));
  const order = Array.from(keys.keys()).sort((a, b) => keys[a] - keys[b]);
  for (const cells of Object.values<unknown>(rows)) {
    if (!Array.isArray(cells) && !(cells instanceof Float64Array)) continue;
    const before = cells.slice();
    order.forEach((from, to) => (cells[to] = before[from]));
  }
}
