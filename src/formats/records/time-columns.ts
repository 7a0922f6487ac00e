import type { Table } from '../table/table.ts';
import { isHhmmss } from '../time/bare-clocks.ts';
import { TimeReader } from '../time/time-reader.ts';

type Sampled = Pick<Table, 'sample' | 'clocks'>;

const CLOCK = /^\d\d?[:.]\d\d([:.]\d\d([.,]\d+)?)?\s*([ap]\.?m\.?)?\s*(Z|UTC|[-+]\d\d:?\d\d)?$/i;
const DOTTED_DATE = /^\d\d?\.\d\d\.\d\d$/;
const NUMBER = /^-?\d+([.,]\d+)?(e\+?\d+)?$/i;

export const sampleOf = ({ sample }: Sampled, column: number): string[] =>
  sample.map((row) => `${row[column] ?? ''}`.trim());

export function mostly(table: Sampled, column: number, test: (value: string) => boolean): boolean {
  const filled = sampleOf(table, column).filter((value) => value !== '');
  return filled.filter(test).length > filled.length / 2;
}

export const isDateAlone = (value: string): boolean =>
  /^(19|20)\d{6}$|[T ]00:00:00$/.test(value) || (!/\d:\d|\dT\d/.test(value) && !NUMBER.test(value));

/** HHmmss as a number, which is short in the first hour of the day. */
function areBareClocks(table: Sampled, column: number): boolean {
  const values = sampleOf(table, column).filter((value) => value !== '');
  return (
    values.every((value) => /^\d{1,6}$/.test(value) && isHhmmss(Number(value))) &&
    values.some((value) => value.length > 4)
  );
}

/** Sorts columns that are named like a time by what they hold: "Data" may be a payload, and "time" a time of day. */
export function sortTimeColumns(table: Sampled, columns: number[]): Record<'instants' | 'dates' | 'clocks', number[]> {
  const timely = columns.filter((column) => mostly(table, column, (value) => /\d/.test(value) && !/^[{[]/.test(value)));
  const clocks = timely.filter((column) =>
    mostly(table, column, (value) => CLOCK.test(value) && !DOTTED_DATE.test(value)),
  );
  const isTypedDate = (column: number): boolean =>
    table.clocks?.has(column) === true && sampleOf(table, column).every((value) => Number(value) % 86_400 === 0);
  // 240314 in every row, beside a number that changes.
  const isShortDate = (column: number): boolean => {
    const values = sampleOf(table, column);
    const isOther = (other: number): boolean =>
      new Set(sampleOf(table, other)).size > new Set(values).size && areBareClocks(table, other);
    return values.every((value) => /^\d{6}$/.test(value)) && timely.some(isOther);
  };
  const dates = timely.filter(
    (column) =>
      !clocks.includes(column) && (mostly(table, column, isDateAlone) || isTypedDate(column) || isShortDate(column)),
  );
  const instants: number[] = [];
  for (const column of timely.filter((other) => !clocks.includes(other) && !dates.includes(other))) {
    // Beside a date, a small number is a time of day or a count of seconds, and no instant.
    if (dates.length === 0 || !mostly(table, column, (value) => Number(value) < 1e8)) instants.push(column);
    else if (areBareClocks(table, column)) clocks.push(column);
    else dates.push(column);
  }
  return { instants, dates, clocks };
}

/** The columns that hold times of day, whatever their names. */
export const clockColumns = (table: Pick<Table, 'sample' | 'columns'>): number[] =>
  [...table.columns.keys()].filter((column) =>
    mostly(table, column, (value) => value.includes(':') && CLOCK.test(value)),
  );

/** Of columns that give the same instants in different ways, one that needs no zone; else undefined. */
export function oneOfEqualTimes(table: Sampled, columns: number[]): number | undefined {
  const reader = new TimeReader({ kind: 'text' }, undefined);
  const seconds = columns.map((column) => sampleOf(table, column).map((value) => Math.floor(reader.read(value))));
  if (!seconds[0]?.some(Number.isFinite) || seconds.some((values) => values.join() !== seconds[0].join()))
    return undefined;
  return (
    columns.find((column) => mostly(table, column, (value) => NUMBER.test(value) || value.endsWith('Z'))) ?? columns[0]
  );
}
