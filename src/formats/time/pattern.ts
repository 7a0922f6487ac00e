import { type ClockParser, clockParser, parseOffsetS, reading, secondsOfDay } from './clock-text.ts';
import { type DateOrder, daySeconds, monthOf } from './dates.ts';

const STRFTIME: Record<string, string> = {
  ...{ Y: 'yyyy', y: 'yy', m: 'MM', b: 'MMM', B: 'MMM', d: 'dd', e: 'd', H: 'HH', I: 'hh', M: 'mm', S: 'ss' },
  ...{ f: 'SSS', p: 'a', z: 'XXX', a: 'EEE', A: 'EEE', F: 'yyyy-MM-dd', T: 'HH:mm:ss' },
};

/** Rewrites a pattern of strftime, Moment or a spreadsheet in the letters of Java and Spark. */
export function javaPattern(pattern: string): string {
  if (pattern.includes('%')) {
    return pattern.replace(/%-?(.)|([a-z]+)/gi, (whole, code, word) =>
      word ? `'${word}'` : (STRFTIME[code] ?? whole),
    );
  }
  const [, before, quoted, after] = /^((?:[^']|'.')*)('[^']{2,}')(.*)$/.exec(pattern) ?? [];
  if (quoted) return javaPattern(before) + quoted + javaPattern(after);
  const minutes = (text: string): string => text.replace(/(?<=h[:.]?)mm?|mm?(?=[:.]?s)/gi, 'μμ');
  return minutes(pattern.replace(/[YDA]/g, (letter) => letter.toLowerCase()))
    .replace(/m/g, 'M')
    .replace(/μ/g, 'm')
    .replace(/(?<=m:)SS/, 'ss')
    .replace(/(?<!')T/, "'T'");
}

/** The order of a Java pattern's date; undefined when it has no whole date. */
export function patternOrder(pattern: string): DateOrder | undefined {
  const [year, month, day] = ['y', 'M', 'd'].map((letter) => pattern.replace(/'[^']*'/g, '').indexOf(letter));
  if (Math.min(year, month, day) < 0) return undefined;
  return year < month ? 'year-first' : day < month ? 'day-first' : 'month-first';
}

function tokenSource(token: string): string | undefined {
  if (token[0] === 'y') return token.length === 2 ? '\\d\\d' : '\\d{4}';
  if (token[0] === 'E' || token.startsWith('MMM')) return '\\p{L}+\\.?';
  if ('MdHhms'.includes(token[0])) return '\\d\\d?';
  if ('XxZ'.includes(token[0])) return 'Z|[-+]\\d\\d(?::?\\d\\d)?';
  return { S: '\\d+', a: '[ap]m' }[token[0]];
}

/** Reads times by a Java pattern. What does not fit it is read in the usual ways, with the pattern's order. */
export function patternParser(pattern: string): ClockParser {
  const letters: string[] = [];
  const source = pattern.replace(/'([^']*)'|([a-z])\2*|[^]/gi, (token, quoted?: string, letter?: string) => {
    const group = letter && tokenSource(token);
    if (!group) return (quoted ?? token).replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');
    letters.push('xZ'.includes(letter) ? 'X' : letter === 'h' ? 'H' : letter);
    return `(${group})`;
  });
  const regex = new RegExp(`^\\s*${source}\\s*$`, 'iu');
  const fallback = clockParser(patternOrder(pattern));

  return (text) => {
    const match = regex.exec(text);
    if (!match) return fallback(text);
    const part = (letter: string): string | undefined =>
      letters.includes(letter) ? match[letters.indexOf(letter) + 1] : undefined;
    const dayS = daySeconds(Number(part('y')), monthOf(part('M') ?? ''), Number(part('d')));
    const seconds = Number(`${part('s') ?? 0}.${part('S') ?? 0}`);
    const timeS = secondsOfDay(Number(part('H') ?? 0), Number(part('m') ?? 0), seconds, part('a')?.[0]);
    return reading(dayS + timeS, parseOffsetS(part('X')?.replace(/z/i, '+00') ?? ''));
  };
}
