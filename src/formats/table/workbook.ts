import readWorkbook from 'read-excel-file/node';
import { InputError } from '../../errors.ts';
import { zipSources } from '../archives/zip.ts';
import { limitError, LIMITS } from '../limits.ts';
import { NOT_A_WORKBOOK } from '../other-formats.ts';
import { readWhole, type Source, unreadable } from '../source.ts';
import { findHeader, isBlank, type IsKnownName } from './dialect.ts';
import { type RowBatch, SAMPLE_ROWS, sampled, type Table } from './table.ts';

const BATCH_ROWS = 8192;
/** Excel's day 0. A cell that lies on it is a time of day. */
const DAY_ZERO = '1899-12-30';

/**
 * An .xlsx workbook as one table: the sheet whose header fits best, and the others that have the same header, whose
 * names are in the column `sheet`. The remaining sheets are named as not read.
 */
export async function openWorkbook(source: Source, isKnown: IsKnownName): Promise<Table> {
  const all = await readSheets(source);
  const chosen = all.filter(({ name }) => name === (source.part ?? name));
  if (chosen.length === 0)
    throw new InputError(`${source.name} does not exist. The sheets are ${all.map(({ name }) => name).join(', ')}.`);
  const sheets = chosen.flatMap(({ name, rows }) => {
    const first = rows.slice(0, SAMPLE_ROWS).map((cells, index) => ({ cells, line: index + 1 }));
    const filled = first.filter(({ cells }) => !isBlank(cells));
    return filled.length > 0 ? [{ name, rows, ...findHeader(filled, isKnown) }] : [];
  });
  if (sheets.length === 0) throw new InputError(`${source.name} is empty.`);
  const [best] = sheets.toSorted((a, b) => b.known - a.known || b.rows.length - a.rows.length);
  const read = sheets.filter(({ columns }) => columns.join() === best.columns.join());
  const unread = sheets.filter((sheet) => !read.includes(sheet));
  const names = (some: typeof sheets): string => some.map(({ name }) => `"${name.replace(/\p{C}/gu, '?')}"`).join(', ');
  const width = best.columns.length;

  return sampled({
    name: source.name,
    columns: read.length > 1 ? [...best.columns, 'sheet'] : best.columns,
    inherited: new Set(read.length > 1 ? [width] : []),
    describe: () =>
      `Excel, sheet${read.length > 1 ? 's' : ''} ${names(read)}` +
      (unread.length > 0 ? ` (skipped ${names(unread)}: name a sheet as in book.xlsx/Sheet2)` : ''),
    async *batches() {
      for (const { name, rows, firstLine } of read) {
        for (let from = firstLine - 1; from < rows.length; from += BATCH_ROWS) {
          const batch: RowBatch = { rows: [], lines: [] };
          rows.slice(from, from + BATCH_ROWS).forEach((row, index) => {
            if (isBlank(row)) return;
            batch.rows.push([...row.slice(0, width), name]);
            batch.lines.push(from + index + 1);
          });
          yield batch;
        }
      }
    },
  });
}

async function readSheets(source: Source): Promise<{ name: string; rows: string[][] }[]> {
  const content = await readWhole(source, LIMITS.workbookBytes);
  await checkSize(source.name, await zipSources(source.name, content));
  try {
    // Numbers stay as written, so that a long id keeps its figures.
    const sheets = await readWorkbook(content, { parseNumber: (text) => (/e/i.test(text) ? plainNumber(text) : text) });
    return sheets.map(({ sheet, data }) => ({ name: sheet, rows: data.map((row) => row.map(textOf)) }));
  } catch (error) {
    throw unreadable(source.name, error);
  }
}

const plainNumber = (text: string): string => `${Number(text)}`;

function textOf(value: unknown): string {
  if (!(value instanceof Date)) return `${value ?? ''}`;
  // A day's fraction seldom comes to a whole millisecond.
  const ms = value.getTime();
  const rounded = new Date(Math.abs(ms - Math.round(ms / 1000) * 1000) <= 1 ? Math.round(ms / 1000) * 1000 : ms);
  if (Number.isNaN(rounded.getTime())) return '#NUM!';
  const [date, clock] = rounded
    .toISOString()
    .replace(/(\.000)?Z/, '')
    .split('T');
  return date === DAY_ZERO || date === '1904-01-01' ? clock : `${date} ${clock}`;
}

/** The package holds all sheets in memory, each as a rectangle up to its last cell. */
async function checkSize(name: string, members: Source[]): Promise<void> {
  if (!members.some((member) => member.name.endsWith('/xl/workbook.xml')))
    throw new InputError(`${name} ${NOT_A_WORKBOOK}`);
  let [bytes, cells] = [0, 0];
  for (const member of members.filter(({ extension }) => extension === 'xml' || extension === 'rels')) {
    let [rows, columns, tail] = [0, 1, ''];
    for await (const chunk of member.bytes()) {
      if ((bytes += chunk.length) > LIMITS.workbookBytes)
        throw limitError(name, 'the unpacked size in bytes', LIMITS.workbookBytes, 'Save it as CSV.');
      const text = tail + chunk.toString('latin1');
      for (const [, letters, row] of text.matchAll(/\sr\s*=\s*["']([A-Z]*)(\d+)/g)) {
        rows = Math.max(rows, Number(row));
        columns = Math.max(
          columns,
          [...letters].reduce((column, letter) => 26 * column + letter.charCodeAt(0) - 64, 0),
        );
      }
      tail = text.slice(-30);
    }
    if ((cells += rows * columns) > LIMITS.workbookCells)
      throw limitError(name, 'the number of cells', LIMITS.workbookCells, 'Save it as CSV.');
  }
}
