// Times of day that a spreadsheet or a database holds as numbers, without their colons and their first zeros.
import type { Cell, Table } from '../table/table.ts';
import { Tally } from '../tally.ts';

const FIGURES = /^\d{1,6}(\.\d+)?$/;
const DAY_S = 86_400;

export const isHhmmss = (value: number): boolean => value < 240_000 && value % 10_000 < 6000 && value % 100 < 60;

/**
 * Rewrites the second of a time's `columns` as HHmmss where it holds such numbers. The whole column tells whether they
 * are HHmmss, HHmm, hours or seconds since midnight: 959 alone could be any of three.
 */
export async function withFullClocks(table: Table, columns: number[] | undefined, pattern?: string): Promise<Table> {
  const column = columns?.length === 2 ? columns[1] : -1;
  const textOf = (row: Cell[]): string => `${row[column] ?? ''}`.trim();
  const cells = table.sample.map(textOf).filter((cell) => cell !== '');
  if (cells.length === 0 || !cells.every((cell) => FIGURES.test(cell))) return table;
  if (pattern && /h/i.test(pattern.replace(/month/i, '')) && !/s/i.test(pattern)) return table;

  let [largest, misfits, count] = [0, 0, 0];
  for await (const { rows } of table.batches(new Tally(), [column])) {
    for (const value of rows
      .map(textOf)
      .filter((cell) => FIGURES.test(cell))
      .map(Number)) {
      largest = Math.max(largest, value);
      if (!isHhmmss(value)) misfits++;
      count++;
    }
    if (largest > DAY_S) break;
  }
  const areSeconds = largest <= DAY_S && misfits > count / 10;
  const isSixWide = largest > 2400 || cells.some((cell) => /^\d{5}/.test(cell));
  const factor = isSixWide ? 1 : largest > 24 || cells.some((cell) => /^\d{3}/.test(cell)) ? 100 : 10_000;
  const rewrite = (row: Cell[]): Cell[] => {
    if (!FIGURES.test(textOf(row))) return row;
    const [whole, fraction] = textOf(row).split('.');
    const value = Number(whole);
    if (!areSeconds && factor > 1 && Number(fraction) > 0) return row;
    const figures = areSeconds
      ? Math.floor(value / 3600) * 1e4 + (Math.floor(value / 60) % 60) * 100 + (value % 60)
      : value * factor;
    return row.with(column, `${figures}`.padStart(6, '0') + (Number(fraction) > 0 ? `.${fraction}` : ''));
  };
  return {
    ...table,
    sample: table.sample.map(rewrite),
    describe: () => `${table.describe()}${areSeconds ? ', times of day in seconds' : ''}`,
    async *batches(tally, needed) {
      for await (const { rows, lines } of table.batches(tally, needed)) yield { rows: rows.map(rewrite), lines };
    },
  };
}
