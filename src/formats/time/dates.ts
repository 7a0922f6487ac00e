import { isIdleWord, plain, wordsIn } from './words.ts';

export type DateOrder = 'day-first' | 'month-first' | 'year-first';

const LANGUAGES = ['en', 'it', 'de', 'fr', 'es', 'pt', 'nl', 'pl', 'sv'];
let months: Map<string, number> | undefined;

/** Month names and their abbreviations, without accents, to their numbers from 1. */
export function monthNames(): Map<string, number> {
  if (months) return months;
  months = new Map([['mrz', 3]]);
  for (const language of LANGUAGES) {
    for (const style of ['long', 'short'] as const) {
      const format = new Intl.DateTimeFormat(language, { day: 'numeric', month: style, timeZone: 'UTC' });
      for (let month = 1; month <= 12; month++) {
        const part = format.formatToParts(Date.UTC(2000, month - 1, 15)).find(({ type }) => type === 'month');
        if (plain(part?.value ?? '') !== '') months.set(plain(part?.value ?? ''), month);
      }
    }
  }
  return months;
}

export const monthOf = (word: string): number =>
  /^\d+$/.test(word) ? Number(word) : (monthNames().get(plain(word)) ?? NaN);

/** Seconds from 1970 to the start of a day; NaN for one that does not exist. Years 70 to 99 are 1970 to 1999. */
export function daySeconds(year: number, month: number, day: number): number {
  const fullYear = year >= 100 ? year : year + (year < 70 ? 2000 : 1900);
  const date = new Date(Date.UTC(fullYear, month - 1, day));
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? date.getTime() / 1000 : NaN;
}

/** A date in figures whose year is not plainly first, such as 01/02/2024. */
export const UNORDERED_DATE = /^(?:\d\d?:[\d:]+\s)?\D*(\d\d?)([-/. ]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?![\d:])/;

export const isDateWord = (word: string): boolean => word === 'T' || monthOf(word) > 0 || isIdleWord(word);

/** Reads a date in figures or with a month's name, as seconds from 1970; NaN when it is none, or needs an order. */
export function parseDate(text: string, order: DateOrder | undefined): number {
  const numbers = text.match(/\d+/g) ?? [];
  // 0001-01-01 is a placeholder, and no year 2001.
  if (numbers.some((digits) => /^00\d\d$/.test(digits))) return NaN;
  if (!wordsIn(text).every(isDateWord)) return NaN;
  const [a, b, c] = numbers.map(Number);
  if (numbers.length === 1 && numbers[0].length === 8)
    return daySeconds(Math.floor(a / 1e4), Math.floor(a / 100) % 100, a % 100);
  const yearFirst = numbers[0]?.length === 4 || (order === 'year-first' && numbers.at(-1)?.length === 2);
  if (!yearFirst && ![2, 4].includes(numbers.at(-1)?.length ?? 0)) return NaN;
  if (numbers.length === 2) {
    // A weekday comes before the month, and "mar" may be either.
    const month = (text.match(/[\p{L}\p{M}]+/gu) ?? []).map(monthOf).findLast((found) => found > 0) ?? NaN;
    return yearFirst ? daySeconds(a, month, b) : daySeconds(b, month, a);
  }
  if (numbers.length !== 3) return NaN;
  if (yearFirst) return daySeconds(a, b, c);
  if (order === 'day-first' || a === b) return daySeconds(c, b, a);
  return order === 'month-first' ? daySeconds(c, a, b) : NaN;
}
