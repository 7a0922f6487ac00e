import { InputError } from '../../errors.ts';
import { RowSplitter } from './row-splitter.ts';
import { SAMPLE_ROWS } from './table.ts';

/** How a delimited file is laid out. */
export interface Dialect {
  separator: string;
  columns: string[];
  /** Rows start on this line. Above it are titles and the header. */
  firstLine: number;
  hasHeader: boolean;
}

/** Tells whether a cell is the name of a column that the caller wants. */
export type IsKnownName = (cell: string) => boolean;

/** In order of preference: a comma may be a decimal mark, and a space is in any date. */
export const SEPARATORS = new Map([
  ['\t', 'tabs'],
  [';', 'semicolons'],
  ['|', 'pipes'],
  [',', 'commas'],
  ['\x01', 'Ctrl-A'],
  [' ', 'spaces'],
]);

const MAX_TITLE_ROWS = 100;
const NUMBER = /^\s*[-+]?\d+([.,]\d+)?\s*$/;
const FRACTION = /^\s*[-+]?\d+[.,]\d+\s*$/;
const TIME_OR_POSITION = /\d:\d\d|^\d+[-/]\d+[-/]\d|\d\.\d{3}|\(\s*-?\d+ -?\d/;
const UNIT = /^[([]?(°|deg\w*|m|ft|s|ms|km\/?h|kph|mph|m\/s|kn|knots|utc|-)[)\]]?$/i;

export const isBlank = (row: readonly string[]): boolean => row.every((cell) => cell.trim() === '');
export const isComment = (row: readonly string[]): boolean => /^(#|```)/.test(row[0]);

/** Tries each separator on the start of a file, which ends at a line end, and takes the one that makes the best table. */
export function sniffDialect(name: string, start: string, isKnown: IsKnownName): Dialect {
  const stated = /^"?sep=(.)"?\s*\n/i.exec(start)?.[1];
  let best: { dialect: Dialect; score: number } | undefined;
  let refusal: unknown;
  for (const separator of stated ? [stated] : SEPARATORS.keys()) {
    try {
      const candidate = tryDialect(name, start, separator, isKnown);
      if (candidate && (!best || candidate.score > best.score)) best = candidate;
    } catch (error) {
      refusal ??= error;
    }
  }
  if (!best || (best.score === 0 && refusal)) throw refusal ?? new InputError(`${name} is empty.`);
  return best.dialect;
}

function tryDialect(
  name: string,
  start: string,
  separator: string,
  isKnown: IsKnownName,
): { dialect: Dialect; score: number } | undefined {
  const split = new RowSplitter(name, separator).push(start);
  const rows = split.rows
    .slice(0, SAMPLE_ROWS)
    .map((cells, index) => ({ cells, line: split.lines[index] }))
    .filter(({ cells }) => !isBlank(cells));
  if (rows.length === 0) return undefined;

  const { known: mostKnown, width, ...header } = findHeader(rows, isKnown, separator === ' ');
  const body = rows.filter(({ line }) => line >= header.firstLine);
  const regular = body.filter(({ cells }) => cells.length === width).length >= 0.8 * body.length && width > 1;
  // Spaces also cut "Device ID" and titles into known words, so they win only where nothing else makes a table.
  const names = header.columns.length > 1 ? (separator === ' ' ? Math.min(mostKnown, 1) : mostKnown) : 0;
  return { dialect: { separator, ...header }, score: 2 * names + (regular ? 3 : 0) };
}

/** Finds the header among the first rows that are not blank, and tells how many of its names are `known`. */
export function findHeader(
  rows: { cells: string[]; line: number }[],
  isKnown: IsKnownName,
  isSpaced = false,
): Omit<Dialect, 'separator'> & { known: number; width: number } {
  const isData = (index: number): boolean =>
    areAlike(rows[index].cells, (rows[index + 1] ?? rows[index - 1])?.cells ?? []);
  const counts = rows
    .slice(0, MAX_TITLE_ROWS)
    .map(({ cells }) => knownNames(cells, isKnown))
    .map((count, index) => (count > 0 && isData(index) ? 0 : count));
  const known = Math.max(...counts);
  const width = commonest(rows.map(({ cells }) => cells.length));
  const firstFull = rows.findIndex(({ cells }) => cells.length === width && !isComment(cells));
  const top = known > 0 ? counts.indexOf(known) : Math.max(0, firstFull);
  const hasHeader = known > 0 || !(rows[top].cells.some((cell) => NUMBER.test(cell)) || isData(top));

  let columns = rows[top].cells.map((cell, index) => (hasHeader && cell.trim()) || `${index + 1}`);
  // "# lat lon" has one cell more than its rows.
  if (isSpaced && columns[0] === '#') columns.shift();
  if (isSpaced && hasHeader) columns = joinNames(columns, isKnown);
  let last = top;
  const units = hasHeader ? rows[top + 1]?.cells.map((cell) => cell.trim()) : undefined;
  if (units?.some((cell) => UNIT.test(cell)) && !units.some((cell) => /^[-+]?\d/.test(cell))) {
    const hasUnit = (index: number): boolean => UNIT.test(units[index] ?? '') && !units[index].includes('-');
    columns = columns.map((column, index) => (hasUnit(index) ? `${column} (${units[index]})` : column));
    last++;
  }
  return { columns, firstLine: hasHeader ? rows[last].line + 1 : rows[top].line, hasHeader, known, width };
}

/** Whether two rows have, in the same place, a time or a position that is written in the same way. */
function areAlike(cells: string[], others: string[]): boolean {
  const shape = (cell = ''): string =>
    cell
      .slice(0, 24)
      .replace(/-?[\d.]+/g, '0')
      .slice(0, 8);
  return cells.some((cell, index) => TIME_OR_POSITION.test(cell.slice(0, 100)) && shape(cell) === shape(others[index]));
}

/** Undoes the cut that spaces make in "Device ID" and "Speed (km/h)". */
function joinNames(words: string[], isKnown: IsKnownName): string[] {
  const names = [...words];
  for (let at = names.length - 1; at > 0; at--) {
    const continues = /^[([]/.test(names[at]) || (/^id$/i.test(names[at]) && isKnown(`${names[at - 1]} id`));
    if (continues) names.splice(at - 1, 2, `${names[at - 1]} ${names[at]}`);
  }
  return names;
}

/** A row of data may hold a word such as "taxi", but then it has coordinates too. */
function knownNames(cells: string[], isKnown: IsKnownName): number {
  if (cells.some((cell) => FRACTION.test(cell))) return 0;
  return new Set(cells.filter((cell) => cell.length < 200 && isKnown(cell))).size;
}

function commonest(values: number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].reduce((best, entry) => (entry[1] >= best[1] ? entry : best))[0];
}
