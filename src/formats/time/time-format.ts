import { InputError } from '../../errors.ts';
import { isNothing, parseNumber } from '../records/numbers.ts';
import type { Cell } from '../table/table.ts';
import { clockParser } from './clock-text.ts';
import { type DateOrder, UNORDERED_DATE } from './dates.ts';
import { javaPattern, patternOrder } from './pattern.ts';

export type TimeFormat =
  /** Without `perSecond`, each value's size tells its unit. */
  | { kind: 'unix'; perSecond?: number }
  /** Days from the end of 1899, on a local clock. */
  | { kind: 'excel' }
  /** Seconds from a column that its file declares as a time. */
  | { kind: 'typed'; clock: 'utc' | 'local' }
  | { kind: 'text'; order?: DateOrder; pattern?: string };

const NAMED_FORMATS = new Map<string, TimeFormat>([
  ['iso', { kind: 'text', order: 'year-first' }],
  ['year-first', { kind: 'text', order: 'year-first' }],
  ['day-first', { kind: 'text', order: 'day-first' }],
  ['month-first', { kind: 'text', order: 'month-first' }],
  ['unix', { kind: 'unix', perSecond: 1 }],
  ['unix-ms', { kind: 'unix', perSecond: 1e3 }],
  ['unix-us', { kind: 'unix', perSecond: 1e6 }],
  ['unix-ns', { kind: 'unix', perSecond: 1e9 }],
  ['excel', { kind: 'excel' }],
]);
const SHORT_NAMES: Record<string, string> = { dmy: 'day-first', mdy: 'month-first', ymd: 'year-first' };

/** Reads the value of `--time-format`. */
export function statedTimeFormat(text: string): TimeFormat {
  const named = NAMED_FORMATS.get(SHORT_NAMES[text.toLowerCase()] ?? text.toLowerCase());
  if (named) return named;
  const pattern = javaPattern(text);
  const order = /yy/.test(pattern) ? patternOrder(pattern) : undefined;
  if (order) return { kind: 'text', order, pattern };
  const choices = [...NAMED_FORMATS.keys()].join(', ');
  throw new InputError(
    `--time-format "${text}" is neither a pattern such as "dd/MM/yyyy HH:mm" nor one of ${choices}.`,
  );
}

/** 1e11 seconds is the year 5138, and 1e11 milliseconds 1973. */
export const unitsPerSecond = (value: number): number =>
  value < 1e11 ? 1 : value < 1e14 ? 1e3 : value < 1e17 ? 1e6 : 1e9;

const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Tells the format from a column's first values. The order of day and month is left to `DateOrderEvidence`. */
export function inferTimeFormat(place: string, sample: Cell[]): TimeFormat {
  const cells = sample.filter((cell) => !isNothing(cell));
  const numeric = cells.filter((cell) => !Number.isNaN(parseNumber(cell)));
  if (numeric.length <= cells.length / 2) {
    if (cells.length > 0 && cells.every((cell) => /^\s*\d\d?:[\d:.,]+\s*([ap]m)?\s*$/i.test(`${cell}`))) {
      throw new InputError(`${place} has times of day but no dates. Name both columns, as in --column ts=DATE+TIME.`);
    }
    return { kind: 'text' };
  }
  const parse = clockParser(undefined);
  const figures = numeric.filter(
    (cell) => /^(19[7-9]|20\d)\d(\d{4}|\d{8}|\d{10})$/.test(`${cell}`) && parse(`${cell}`),
  );
  if (figures.length > 0.9 * numeric.length) return { kind: 'text' };

  const values = numeric.map(parseNumber);
  // As days these are the years 1990 to 2050; as seconds, a morning.
  if (values.filter((value) => value >= 32_874 && value < 54_789).length > 0.9 * values.length) {
    if (numeric.some((cell) => /[.,]\d{4}/.test(`${cell}`))) return { kind: 'excel' };
    throw new InputError(
      `${place} could hold seconds or a spreadsheet's days. Add --time-format unix or --time-format excel.`,
    );
  }
  return { kind: 'unix', perSecond: median(values) < 1e8 ? 1 : undefined };
}

export function describeTimeFormat(format: TimeFormat, sample: Cell[]): string {
  if (format.kind === 'typed') return 'timestamps';
  if (format.kind === 'excel') return 'spreadsheet days';
  if (format.kind === 'text') {
    if (format.pattern || (format.order && format.order !== 'year-first'))
      return `${format.pattern ?? format.order} dates`;
    return sample.some((cell) => /^\s*\d{4}-\d\d-/.test(`${cell}`)) ? 'ISO dates' : 'dates';
  }
  const perSecond = format.perSecond ?? unitsPerSecond(median(sample.map(parseNumber).filter(Number.isFinite)));
  return `Unix ${['', 'milli', 'micro', 'nano'][Math.round(Math.log10(perSecond) / 3)]}seconds`;
}

/** What dates such as 01/02/2024 and 13/02/2024 say about the order of day and month. */
export class DateOrderEvidence {
  private dayFirst = 0;
  private monthFirst = 0;
  sawUnordered = false;
  /** A date that reads differently in the two orders. */
  example: string | undefined;
  /** Set by 24-01-02, whose year may be at either end. */
  private yearUnclear = false;

  add(cell: Cell): void {
    const [whole, first, mark, second, year] = UNORDERED_DATE.exec(`${cell}`) ?? [];
    if (!whole) return;
    this.sawUnordered = true;
    const [a, b] = [Number(first), Number(second)];
    if (mark === '-' && year.length === 2) this.yearUnclear = true;
    else if (a === b || Math.min(a, b) > 12 || Math.max(a, b) > 31 || Math.min(a, b) === 0) return;
    else if (b > 12) this.monthFirst++;
    // No country writes the month first with dots.
    else if (a > 12 || mark === '.') this.dayFirst++;
    this.example ??= [first, second, year].join(mark);
  }

  /** The order that the dates so far prove, if any. */
  order(place: string): DateOrder | undefined {
    if (this.yearUnclear) {
      throw new InputError(
        `${place} has dates such as ${this.example}, whose year may come first or last. Add --time-format year-first, day-first or month-first.`,
      );
    }
    const [fewer, more] = [this.dayFirst, this.monthFirst].sort((a, b) => a - b);
    if (fewer > more / 10) {
      throw new InputError(
        `${place} mixes day-first and month-first dates. Add --time-format day-first or month-first; dates that do not fit are then dropped.`,
      );
    }
    return more === 0 ? undefined : more === this.dayFirst ? 'day-first' : 'month-first';
  }

  undecided(place: string): InputError {
    return new InputError(
      `${place}: every date, such as ${this.example}, fits both day-first and month-first. Add --time-format day-first or --time-format month-first.`,
    );
  }
}
