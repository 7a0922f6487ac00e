import { InputError } from '../../errors.ts';
import { limitError, LIMITS } from '../limits.ts';

export interface TextRows {
  rows: string[][];
  lines: number[];
}

const UNFINISHED = -1;
const NO_CELLS: string[] = [];

/**
 * Cuts delimited text into rows, as RFC 4180 has it and more leniently: spaces may surround a quoted cell, and a quote
 * that does not enclose a whole cell is text. A space as the separator means any run of blanks.
 * Written here because csv-parse takes several times as long (bench/import.ts measures both).
 */
export class RowSplitter {
  private readonly name: string;
  private readonly separator: string;
  private rest = '';
  private line = 1;

  constructor(name: string, separator: string) {
    this.name = name;
    this.separator = separator;
  }

  /** Takes text whose line ends are `\n`, and gives the rows that it completes. Empty lines are skipped. */
  push(chunk: string): TextRows {
    const text = this.rest + chunk;
    const separator = this.separator;
    const rows: string[][] = [];
    const lines: number[] = [];
    // Each search runs ahead once and is reused until passed, so no stretch of text is searched twice.
    let quote = text.indexOf('"');
    let next = text.indexOf(separator);
    let start = 0;
    let width = 0;
    for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', start)) {
      let row = NO_CELLS;
      const line = this.line;
      if (quote >= 0 && quote < start) quote = text.indexOf('"', start);
      if (separator === ' ' || (quote >= 0 && quote < end)) {
        end = this.splitQuoted(text, start, (row = []));
        if (end === UNFINISHED) break;
      } else if (end > start) {
        // An array that grows from nothing takes room for 17 cells, and most rows are as wide as the last.
        row = Array<string>(width);
        let from = start;
        let count = 0;
        if (next >= 0 && next < from) next = text.indexOf(separator, from);
        for (; next >= 0 && next < end && count <= LIMITS.columns; next = text.indexOf(separator, from)) {
          row[count++] = text.slice(from, next);
          from = next + 1;
        }
        row[count++] = text.slice(from, end);
        if (count !== width) row.length = width = count;
      }
      if (row.length > LIMITS.columns) throw limitError(`${this.name}:${line}`, 'the number of cells', LIMITS.columns);
      if (row.length > 0) {
        rows.push(row);
        lines.push(line);
      }
      this.line++;
      start = end + 1;
    }
    this.rest = text.slice(start);
    if (this.rest.length > LIMITS.lineChars) {
      throw limitError(`${this.name}:${this.line}`, 'the line length', LIMITS.lineChars, 'Is a quote left open?');
    }
    return { rows, lines };
  }

  end(): TextRows {
    const last = this.push('\n');
    if (this.rest === '') return last;
    throw new InputError(`${this.name}:${this.line}: a quote opens here and never closes. Is the file truncated?`);
  }

  /** Fills `row`, and returns the position of the line end that closes it. */
  private splitQuoted(text: string, start: number, row: string[]): number {
    const separator = this.separator;
    const spaced = separator === ' ';
    const skipBlanks = (from: number): number => {
      while (text[from] === ' ' || (spaced && text[from] === '\t')) from++;
      return from;
    };
    let lineEnd = text.indexOf('\n', start);
    let innerLines = 0;
    let at = start;
    while (row.length <= LIMITS.columns) {
      const first = skipBlanks(at);
      if (spaced && first === lineEnd) break;
      let end = -1;
      if (text[first] === '"') {
        const close = closingQuote(text, first);
        if (close < 0) return UNFINISHED;
        if (close > lineEnd && !text.includes('\n', close)) return UNFINISHED;
        const after = skipBlanks(close + 1);
        if (text[after] === separator || text[after] === '\n' || (spaced && after > close + 1)) {
          row.push(text.slice(first + 1, close).replaceAll('""', '"'));
          for (; lineEnd < close; lineEnd = text.indexOf('\n', lineEnd + 1)) innerLines++;
          end = spaced ? close + 1 : after;
        }
      }
      if (end < 0) {
        end = first;
        while (end < lineEnd && text[end] !== separator && !(spaced && text[end] === '\t')) end++;
        row.push(text.slice(spaced ? first : at, end));
      }
      if (end === lineEnd) break;
      at = end + 1;
    }
    this.line += innerLines;
    return lineEnd;
  }
}

function closingQuote(text: string, open: number): number {
  let close = text.indexOf('"', open + 1);
  while (close >= 0 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
  return close;
}
