// A matched trip as the UDF answered it. Reading these lines here is far quicker than having Spark unpack them.
import { CELL_SEPARATOR, type CellType, END_MARK, HEX_MARK, scaleOf } from '../../../src/pipe/udf.ts';
import { MATCHED_CELLS } from '../../../udfs/match/matched-rows.ts';

/** The columns of `trips` that `matched_trips` repeats, and the trip's lines, in any order. */
export interface TripAnswer {
  readonly tripId: string;
  readonly objectId: string | null;
  readonly points: number;
  readonly startedAtUs: number | null;
  readonly endedAtUs: number | null;
  readonly lines: Uint8Array[];
}

type Cells = typeof MATCHED_CELLS;
export type Output = keyof Cells;
type Value<Type> = Type extends 'string' | 'ascii' | 'lines' ? string : Type extends 'boolean' ? boolean : number;
/** Timestamps are Unix seconds, and lines WKT. */
export type Row<Name extends Output> = { -readonly [Column in keyof Cells[Name]]: Value<Cells[Name][Column]> | null };

const TAB = 9;
const ZERO = 48;
/** The key and the number of rows read come first; then for each output its number of rows, and its columns. */
const FIELDS = [
  'key',
  'read',
  ...Object.entries(MATCHED_CELLS).flatMap(([name, cells]) => [name, ...Object.keys(cells).map((c) => `${name}.${c}`)]),
];
const FIELD_NUMBERS = Object.fromEntries(
  Object.entries(MATCHED_CELLS).map(([name, cells]) => [
    name,
    new Map(['', ...Object.keys(cells)].map((column, i) => [column, FIELDS.indexOf(name) + i])),
  ]),
);

/** Without a column, the field that has the number of rows. */
export function fieldOf(output: Output, column = ''): number {
  const field = FIELD_NUMBERS[output].get(column);
  if (field === undefined) throw new Error(`The matcher's ${output} have no column ${column}.`);
  return field;
}

export function decodeText(cell: string): string {
  return cell.startsWith(HEX_MARK) ? Buffer.from(cell.slice(1), 'hex').toString() : cell;
}

/** One line of an answer, cut at its tabs. */
export class AnswerLine {
  readonly bytes: Buffer;
  /** Where each field begins, and the end mark last. */
  readonly starts: number[] = [0];

  constructor(line: Uint8Array) {
    const bytes = (this.bytes = Buffer.from(line.buffer, line.byteOffset, line.length));
    for (let at = bytes.indexOf(TAB); at >= 0; at = bytes.indexOf(TAB, at + 1)) this.starts.push(at + 1);
    if (this.starts.length !== FIELDS.length + 1 || bytes[this.starts[FIELDS.length]] !== END_MARK.charCodeAt(0)) {
      throw new Error('A line of the matcher’s answer is broken.');
    }
  }

  text(field: number): string {
    return this.bytes.toString('latin1', this.starts[field], this.starts[field + 1] - 1);
  }

  count(output: Output): number {
    const { bytes, starts } = this;
    const field = fieldOf(output);
    let count = 0;
    for (let at = starts[field]; at < starts[field + 1] - 1; at++) count = 10 * count + bytes[at] - ZERO;
    return count;
  }

  /** The rows of an output, with some of their columns. */
  rows<Name extends Output, Column extends keyof Cells[Name] & string>(
    output: Name,
    columns: readonly Column[],
  ): Pick<Row<Name>, Column>[] {
    const rows: Record<string, unknown>[] = [];
    for (let count = this.count(output); count > 0; count--) rows.push({});
    for (const column of rows.length > 0 ? columns : []) {
      const type = MATCHED_CELLS[output][column] as CellType;
      const text = this.text(fieldOf(output, column));
      const cells = rows.length === 1 ? [text] : text.split(CELL_SEPARATOR);
      for (let i = 0; i < rows.length; i++) rows[i][column] = decodeCell(cells[i], type);
    }
    return rows as Pick<Row<Name>, Column>[];
  }
}

function decodeCell(cell: string, type: CellType): unknown {
  if (cell === '') return null;
  if (type === 'string') return decodeText(cell);
  if (type === 'ascii' || type === 'lines') return cell;
  return type === 'boolean' ? cell === '1' : Number(cell) / (scaleOf(type) || 1);
}

const SUMMARY_COLUMNS = Object.keys(MATCHED_CELLS.trips).filter((name) => name !== 'wkt') as (keyof TripSummary)[];
/** The matcher's columns of `matched_trips`, but for the route. */
export type TripSummary = Omit<Row<'trips'>, 'wkt'>;

interface OpenAnswer {
  lines: AnswerLine[];
  summary: TripSummary;
}

let last: { answer: TripAnswer; opened: OpenAnswer } | undefined;

/** An answer's lines in order, and its row of the trips. The latest is remembered, as several readers take turns. */
export function openAnswer(answer: TripAnswer): OpenAnswer {
  if (last?.answer === answer) return last.opened;
  const lines = answer.lines.map((line) => new AnswerLine(line));
  if (lines.length > 1) lines.sort((a, b) => firstSeq(a) - firstSeq(b));
  const [summary] = lines[0]?.rows('trips', SUMMARY_COLUMNS) ?? [];
  const points = lines.reduce((sum, line) => sum + line.count('points'), 0);
  if (!summary || points !== answer.points) {
    throw new Error(
      `The answer for the trip ${JSON.stringify(answer.tripId)} has ${points} of ${answer.points} pings.`,
    );
  }
  last = { answer, opened: { lines, summary } };
  return last.opened;
}

/** Edges and points are cut into lines at the same rows, and both count from 0. */
function firstSeq(line: AnswerLine): number {
  return Number.parseInt(line.text(fieldOf(line.count('edges') > 0 ? 'edges' : 'points', 'seq')));
}
