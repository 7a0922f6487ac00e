import { limitError, LIMITS } from '../limits.ts';
import type { Source } from '../source.ts';
import type { Tally } from '../tally.ts';
import { openText, type Text } from '../text.ts';
import { type Dialect, isBlank, isComment, type IsKnownName, SEPARATORS, sniffDialect } from './dialect.ts';
import { RowSplitter, type TextRows } from './row-splitter.ts';
import { type RowBatch, sampled, type Table } from './table.ts';

export const TOO_WIDE = 'more cells than the header';

const STRAY_QUOTES = 'A quoted cell spans lines that look like rows, which are then not read. Look for a stray quote';

const SNIFFED_CHARS = 64 * 1024;

export async function openDelimited(source: Source, isKnown: IsKnownName, encoding?: string): Promise<Table> {
  const text = await openText(source, encoding);
  return delimitedTable(source.name, text, sniffDialect(source.name, await firstLines(source.name, text), isKnown));
}

export function delimitedTable(name: string, text: Text, dialect: Dialect): Promise<Table> {
  const separators = SEPARATORS.get(dialect.separator) ?? `"${dialect.separator}"`;
  return sampled({
    name,
    columns: dialect.columns,
    describe: () => `CSV, ${text.encoding}, ${separators}${dialect.hasHeader ? '' : ', no header'}`,
    isEncodingGuessed: () => text.isGuessed,
    async *batches(tally) {
      const splitter = new RowSplitter(name, dialect.separator);
      for await (const chunk of text.chunks()) yield dataRows(name, splitter.push(chunk), dialect, tally);
      yield dataRows(name, splitter.end(), dialect, tally);
    },
  });
}

async function firstLines(name: string, text: Text): Promise<string> {
  let start = '';
  for await (const chunk of text.chunks()) {
    start += chunk;
    const end = start.indexOf('\n', SNIFFED_CHARS);
    if (end >= 0) return start.slice(0, end + 1);
    if (start.length > LIMITS.lineChars + SNIFFED_CHARS) {
      throw limitError(`${name}:${start.split('\n').length}`, 'the line length', LIMITS.lineChars);
    }
  }
  return `${start}\n`;
}

function dataRows(name: string, { rows, lines }: TextRows, dialect: Dialect, tally: Tally): RowBatch {
  const width = dialect.columns.length;
  let kept = 0;
  for (let index = 0; index < rows.length; index++) {
    let row = rows[index];
    if (lines[index] < dialect.firstLine) continue;
    if (lines[index + 1] !== lines[index] + 1 && swallowsRows(row, dialect))
      tally.warn(STRAY_QUOTES, name, lines[index]);
    // A row that starts with a letter or a digit is neither blank nor a comment; most do.
    if (!(row[0].charCodeAt(0) > 0x23) && isBlank(row)) continue;
    if (row.length !== width) {
      if (isComment(row)) continue;
      if (dialect.separator === ' ') row = joinClocks(row);
      // Its cells may have shifted, as with decimal commas between commas.
      if (!isBlank(row.slice(width))) {
        tally.drop(TOO_WIDE, name, lines[index]);
        continue;
      }
    }
    rows[kept] = row;
    lines[kept++] = lines[index];
  }
  rows.length = lines.length = kept;
  return { rows, lines };
}

/** Two stray quotes make one valid cell of all that lies between them. */
function swallowsRows(row: string[], { separator, columns }: Dialect): boolean {
  const isRow = (line: string): boolean =>
    /\d/.test(line) && line.split(separator, columns.length + 1).length === columns.length;
  const [first] = row.flatMap((cell, index) => (cell.includes('\n') ? index : []));
  if (first === undefined || separator === ' ' || columns.length < 3) return false;
  const [, ...inner] = row[first].split('\n', 100);
  return isRow([inner.pop(), ...row.slice(first + 1).fill('')].join(separator)) || inner.some(isRow);
}

/** Undoes the cut that spaces make between a date, its time and AM or PM. */
function joinClocks(row: string[]): string[] {
  const cells: string[] = [];
  for (const cell of row) {
    if (cells.length > 0 && /^(\d\d?:\d\d|[AP]M$)/i.test(cell)) cells[cells.length - 1] += ` ${cell}`;
    else cells.push(cell);
  }
  return cells;
}
