// From the cells of an answer to the text that `export` gives for the same rows, without a string or a double between.
import { csvCell } from '../../../src/formats/write/csv.ts';
import { FOUR_DIGITS, placePoint, printSmall, viewOf } from '../../../src/pipe/digits.ts';
import { CELL_SEPARATOR, type CellType, scaleOf } from '../../../src/pipe/udf.ts';
import { definitionOf } from '../../../src/tables/definitions.ts';
import { EDGE_FLAGS, MATCHED_CELLS } from '../../../udfs/match/matched-rows.ts';
import { type AnswerLine, decodeText, fieldOf } from './trip-answer.ts';
import { copyCell, readCell, wordOf } from './words.ts';

const [NEWLINE, QUOTE, COMMA, POINT, ZERO, ONE, NINE, COLON, LETTER_A, LETTER_E, LETTER_Z] =
  Buffer.from('\n",.019:AeZ');
const SEPARATOR = CELL_SEPARATOR.charCodeAt(0);
const [TRUE, FALS] = ['true', 'fals'].map(wordOf);
/** No cell grows by more on its way into the file, but for text that is guarded. */
const MOST_GROWTH = 32;

// How a column is printed. From INSTANT on, it is printed from numbers that were read from the row's cells before.
const [WHOLE, FIXED, TEXT, BOOLEAN, INSTANT, DECIMAL, FLAG, LEFT_AT, SPEED] = [0, 1, 2, 3, 4, 5, 6, 7, 8];
/** The cells that `matchedEdges` works its further columns out from, in the order of `numbers`. */
const READ = { edges: ['entered_at', 'duration_s', 'length_m', 'flags'], points: ['ts'] };
const [TIME_US, DURATION_MS, LENGTH_CM, FLAGS] = [0, 1, 2, 3];

/** How to print a column: the kind, the field that it is copied from if any, and its decimals or its bit. */
function stepOf(output: keyof typeof READ, column: string): [kind: number, field: number, detail: number] {
  if (output === 'edges') {
    if (Object.hasOwn(EDGE_FLAGS, column)) return [FLAG, 0, EDGE_FLAGS[column as keyof typeof EDGE_FLAGS]];
    if (column === 'left_at') return [LEFT_AT, 0, 0];
    if (column === 'speed_mps') return [SPEED, 0, 0];
    if (column === 'length_m') return [DECIMAL, 0, 0];
  }
  if (column === READ[output][TIME_US]) return [INSTANT, 0, 0];
  const field = fieldOf(output, column);
  const type = (MATCHED_CELLS[output] as Record<string, CellType>)[column];
  if (type === 'boolean') return [BOOLEAN, field, 0];
  if (type === 'string' || type === 'ascii') return [TEXT, field, 0];
  if (type === 'int' || type === 'bigint') return [WHOLE, field, 0];
  if (type.startsWith('fixed')) return [FIXED, field, Math.round(Math.log10(scaleOf(type)))];
  throw new Error(`matched_${output}.${column} cannot be printed from its cells.`);
}

/** Prints the rows of `matched_edges` or `matched_points`, from the header on. */
export class CsvPrinter {
  length = 0;
  private out = Buffer.allocUnsafe(1 << 21);
  private view = viewOf(this.out);
  /** A copy of the trip's id and of this output's fields, in which each cell ends in a separator. */
  private cells = Buffer.allocUnsafe(1 << 18);
  private from = viewOf(this.cells);
  private readonly steps: Int32Array;
  private readonly readFields: Int32Array;
  private readonly numbers = new Float64Array(READ.edges.length);
  private readonly fields: { first: number; end: number };
  private readonly cursors: Int32Array;
  /** The start of the hour that was printed last, and its text up to the minutes. */
  private hourUs = NaN;
  private readonly hourText = Buffer.alloc(16);
  private readonly hourView = viewOf(this.hourText);

  constructor(private readonly output: keyof typeof READ) {
    const names = definitionOf(`matched_${output}`).columns.map(({ name }) => name);
    this.steps = Int32Array.from(names.slice(1).flatMap((name) => stepOf(output, name)));
    this.readFields = Int32Array.from(READ[output], (name) => fieldOf(output, name));
    const first = fieldOf(output) + 1;
    this.fields = { first, end: first + Object.keys(MATCHED_CELLS[output]).length };
    this.cursors = new Int32Array(this.fields.end);
    this.length = this.out.write(`${names.join(',')}\n`);
  }

  /** What has been printed, valid until the next call. */
  take(): Buffer {
    const printed = this.out.subarray(0, this.length);
    this.length = 0;
    return printed;
  }

  /** `idCell` is the trip's id as a cell of the file. Gives the number of rows. */
  print(idCell: Buffer, line: AnswerLine): number {
    const rows = line.count(this.output);
    if (rows === 0) return 0;
    const { first, end } = this.fields;
    const fields = line.bytes.subarray(line.starts[first], line.starts[end]);
    // Guarding a text at most doubles it, by its quotes.
    this.reserve(
      idCell.length + fields.length,
      2 * fields.length + rows * (idCell.length + (MOST_GROWTH * this.steps.length) / 3),
    );
    this.cells.set(idCell);
    this.cells.set(fields, idCell.length);
    const shift = idCell.length - line.starts[first];
    for (let field = first; field < end; field++) {
      this.cursors[field] = line.starts[field] + shift;
      this.cells[line.starts[field + 1] + shift - 1] = SEPARATOR;
    }
    this.printRows(rows, idCell.length, fields.includes(COMMA) || fields.includes(QUOTE));
    return rows;
  }

  private printRows(rows: number, idLength: number, mayNeedQuotes: boolean): void {
    const { from, view, steps, cursors, readFields, numbers } = this;
    let to = this.length;
    for (let row = 0; row < rows; row++) {
      for (let i = 0; i < readFields.length; i++) {
        cursors[readFields[i]] = readCell(from, cursors[readFields[i]], numbers, i);
      }
      for (let i = 0; i < idLength; i += 4) view.setInt32(to + i, from.getInt32(i, true), true);
      to += idLength;
      for (let step = 0; step < steps.length; step += 3) {
        view.setUint8(to++, COMMA);
        const kind = steps[step];
        if (kind === FLAG) to = printBoolean(view, to, (numbers[FLAGS] & steps[step + 2]) !== 0);
        else if (kind >= INSTANT) to = this.printWorkedOut(to, kind);
        else {
          const field = steps[step + 1];
          const at = cursors[field];
          const length = copyCell(from, at, view, to);
          cursors[field] = at + length + 1;
          if (kind === WHOLE || length === 0) to += length;
          else if (kind === FIXED) to = placePoint(view, to, to + length, steps[step + 2]);
          else if (kind === BOOLEAN) to = printBoolean(view, to, from.getUint8(at) === ONE);
          else to += mayNeedQuotes || !isHarmless(from.getUint8(at)) ? this.printGuarded(at, length, to) : length;
        }
      }
      view.setUint8(to++, NEWLINE);
    }
    this.length = to;
  }

  private printGuarded(at: number, length: number, to: number): number {
    return this.out.write(csvCell(decodeText(this.cells.toString('latin1', at, at + length))), to);
  }

  /** Null is NaN, which prints as nothing. */
  private printWorkedOut(to: number, kind: number): number {
    const { numbers, view, hourView } = this;
    if (kind === DECIMAL || kind === SPEED) {
      let hundredths = numbers[LENGTH_CM];
      if (kind === SPEED) hundredths = Math.floor((hundredths / 100 / (numbers[DURATION_MS] / 1000)) * 100 + 0.5);
      if (hundredths >= 0 && hundredths < 1e8) return placePoint(view, to, printSmall(view, to, hundredths | 0), 2);
      return Number.isFinite(hundredths) ? to + this.out.write(String(hundredths / 100), to, 'latin1') : to;
    }
    const micros = kind === INSTANT ? numbers[TIME_US] : numbers[TIME_US] + 1000 * numbers[DURATION_MS];
    if (Number.isNaN(micros)) return to;
    if (!(micros >= this.hourUs && micros < this.hourUs + 3.6e9)) this.changeHour(micros);
    // The pipe carries no time before 1685 or after 2254, so the year has four digits. ASCII is never a NaN's bits.
    view.setFloat64(to, hourView.getFloat64(0, true), true);
    view.setFloat64(to + 8, hourView.getFloat64(8, true), true);
    const sinceHourUs = micros - this.hourUs;
    const seconds = (sinceHourUs / 1e6) | 0;
    const minutes = (seconds / 60) | 0;
    view.setUint16(to + 14, FOUR_DIGITS[minutes] >> 16, true);
    view.setUint16(to + 17, FOUR_DIGITS[seconds - 60 * minutes] >> 16, true);
    view.setUint8(to + 16, COLON);
    to += 19;
    const fraction = (sinceHourUs - seconds * 1e6) | 0;
    if (fraction > 0) {
      const millis = (fraction / 1000) | 0;
      view.setInt32(to, FOUR_DIGITS[millis] - ZERO + POINT, true);
      view.setInt32(to + 4, FOUR_DIGITS[fraction - 1000 * millis] >> 8, true);
      to += fraction === 1000 * millis ? 4 : 7;
    }
    view.setUint8(to, LETTER_Z);
    return to + 1;
  }

  private changeHour(micros: number): void {
    const hour = Math.floor(Math.floor(micros / 1e6) / 3600);
    this.hourUs = hour * 3.6e9;
    this.hourText.write(new Date(hour * 3_600_000).toISOString(), 'latin1');
  }

  private reserve(cellBytes: number, outBytes: number): void {
    if (cellBytes + MOST_GROWTH > this.cells.length) {
      this.cells = Buffer.allocUnsafe(2 * cellBytes);
      this.from = viewOf(this.cells);
    }
    if (this.length + outBytes > this.out.length) {
      this.out = Buffer.concat([this.out.subarray(0, this.length)], 2 * (this.length + outBytes));
      this.view = viewOf(this.out);
    }
  }
}

/** A text that begins so is neither hex nor a formula. */
const isHarmless = (first: number): boolean => (first >= ZERO && first <= NINE) || first >= LETTER_A;

function printBoolean(view: DataView, to: number, value: boolean): number {
  view.setInt32(to, value ? TRUE : FALS, true);
  view.setUint8(to + 4, LETTER_E);
  return to + (value ? 4 : 5);
}
