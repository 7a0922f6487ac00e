// From the cells of an answer to the text that `export` gives for the same rows, without a string or a double between.
import { csvCell } from '../../../src/formats/write/csv.ts';
import { formatInstant } from '../../../src/formats/write/values.ts';
import { type CellType, scaleOf } from '../../../src/pipe/udf.ts';
import { definitionOf } from '../../../src/tables/definitions.ts';
import { EDGE_FLAGS, MATCHED_CELLS } from '../../../udfs/match/matched-rows.ts';
import { type AnswerLine, decodeText, fieldOf } from './trip-answer.ts';

const [TAB, NEWLINE, QUOTE, COMMA, MINUS, POINT, ZERO, ONE, NINE, SEPARATOR, LETTER_A, LETTER_Z] = [
  9, 10, 34, 44, 45, 46, 48, 49, 57, 59, 65, 90,
];
/** "true" and "fals" as little-endian words. */
const [TRUE, FALS, LETTER_E] = [0x65757274, 0x736c6166, 0x65];
/** No cell grows by more on its way into the file, but for text that is guarded. */
const MOST_GROWTH = 32;

// How a column is printed. From INSTANT on, it is printed from numbers that were read from the row's cells before.
const [WHOLE, FIXED, TEXT, BOOLEAN, INSTANT, DECIMAL, FLAG, LEFT_AT, SPEED] = [0, 1, 2, 3, 4, 5, 6, 7, 8];
/** The cells that `matchedEdges` works its further columns out from, in the order of `numbers`. */
const READ = { edges: ['entered_at', 'duration_s', 'length_m', 'flags'], points: ['ts'] };
const [TIME_US, DURATION_MS, LENGTH_CM, FLAGS] = [0, 1, 2, 3];

/** "00:00" to "59:59": the first four bytes as a word, and the fifth. */
const MINUTE_SECONDS = Array.from({ length: 3600 }, (_, s) => Buffer.from(formatInstant(s * 1000).slice(14, 19)));
const CLOCK_WORDS = Int32Array.from(MINUTE_SECONDS, (text) => text.readInt32LE());
const CLOCK_BYTES = Uint8Array.from(MINUTE_SECONDS, (text) => text[4]);

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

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
  private readonly steps: Int32Array;
  private readonly readFields: Int32Array;
  private readonly numbers = new Float64Array(READ.edges.length);
  private readonly cursors = new Int32Array(64);
  /** The hour that was printed last, and its text up to the minutes. */
  private hour = NaN;
  private hourLength = 0;
  private readonly hourWords = new Int32Array(6);

  constructor(private readonly output: keyof typeof READ) {
    const names = definitionOf(`matched_${output}`).columns.map(({ name }) => name);
    this.steps = Int32Array.from(names.slice(1).flatMap((name) => stepOf(output, name)));
    this.readFields = Int32Array.from(READ[output], (name) => fieldOf(output, name));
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
    // Guarding a text at most doubles it, by its quotes.
    this.reserve(2 * line.bytes.length + rows * (idCell.length + (MOST_GROWTH * this.steps.length) / 3) + MOST_GROWTH);
    this.cursors.set(line.starts);
    const idWords = new Int32Array(Math.ceil(idCell.length / 4));
    new Uint8Array(idWords.buffer).set(idCell);
    this.printRows(line.bytes, rows, idWords, idCell.length);
    return rows;
  }

  private printRows(bytes: Buffer, rows: number, idWords: Int32Array, idLength: number): void {
    const { out, view, steps, cursors, numbers } = this;
    let to = this.length;
    for (let row = 0; row < rows; row++) {
      this.readNumbers(bytes);
      for (let i = 0; i < idWords.length; i++) view.setInt32(to + 4 * i, idWords[i], true);
      to += idLength;
      for (let step = 0; step < steps.length; step += 3) {
        out[to++] = COMMA;
        const kind = steps[step];
        if (kind >= INSTANT) {
          if (kind === FLAG) to = printBoolean(view, to, (numbers[FLAGS] & steps[step + 2]) !== 0);
          else if (kind === INSTANT) to = this.printInstant(to, numbers[TIME_US]);
          else if (kind === LEFT_AT) to = this.printInstant(to, numbers[TIME_US] + 1000 * numbers[DURATION_MS]);
          else if (kind === DECIMAL) to = printHundredths(out, to, numbers[LENGTH_CM]);
          else {
            const speedMps = numbers[LENGTH_CM] / 100 / (numbers[DURATION_MS] / 1000);
            to = printHundredths(out, to, Math.floor(speedMps * 100 + 0.5));
          }
          continue;
        }
        const start = cursors[steps[step + 1]];
        const first = to;
        let at = start;
        let code = bytes[at];
        if (kind === TEXT) {
          let isPlain = (code >= ZERO && code <= NINE) || code >= LETTER_A;
          for (; code !== SEPARATOR && code !== TAB; code = bytes[++at]) {
            if (code === COMMA || code === QUOTE) isPlain = false;
            out[to++] = code;
          }
          if (!isPlain && at > start) {
            to = first + out.write(csvCell(decodeText(bytes.toString('latin1', start, at))), first);
          }
        } else if (kind === BOOLEAN) {
          if (code !== SEPARATOR && code !== TAB) {
            to = printBoolean(view, to, code === ONE);
            at++;
          }
        } else {
          for (; code !== SEPARATOR && code !== TAB; code = bytes[++at]) out[to++] = code;
          if (kind === FIXED && at > start) to = placePoint(out, first, to, steps[step + 2]);
        }
        cursors[steps[step + 1]] = at + 1;
      }
      out[to++] = NEWLINE;
    }
    this.length = to;
  }

  /** Null becomes NaN, which prints as nothing. */
  private readNumbers(bytes: Buffer): void {
    const { readFields, cursors, numbers } = this;
    for (let i = 0; i < readFields.length; i++) {
      const start = cursors[readFields[i]];
      const isNegative = bytes[start] === MINUS;
      let at = isNegative ? start + 1 : start;
      let value = 0;
      for (let code = bytes[at]; code >= ZERO && code <= NINE; code = bytes[++at]) value = value * 10 + (code - ZERO);
      numbers[i] = at === start ? NaN : isNegative ? -value : value;
      cursors[readFields[i]] = at + 1;
    }
  }

  private printInstant(to: number, micros: number): number {
    if (Number.isNaN(micros)) return to;
    const { out, view, hourWords } = this;
    let sinceHourUs = micros - this.hour * 3.6e9;
    if (!(sinceHourUs >= 0 && sinceHourUs < 3.6e9)) sinceHourUs = this.changeHour(micros);
    for (let i = 0; 4 * i < this.hourLength; i++) view.setInt32(to + 4 * i, hourWords[i], true);
    to += this.hourLength;
    const seconds = (sinceHourUs / 1e6) | 0;
    const fraction = (sinceHourUs - seconds * 1e6) | 0;
    view.setInt32(to, CLOCK_WORDS[seconds], true);
    out[to + 4] = CLOCK_BYTES[seconds];
    to += 5;
    if (fraction > 0) {
      out[to++] = POINT;
      to = fraction % 1000 === 0 ? printDigits(out, to, (fraction / 1000) | 0, 3) : printDigits(out, to, fraction, 6);
    }
    out[to] = LETTER_Z;
    return to + 1;
  }

  private changeHour(micros: number): number {
    this.hour = Math.floor(Math.floor(micros / 1e6) / 3600);
    const text = formatInstant(this.hour * 3_600_000).slice(0, -'00:00Z'.length);
    this.hourLength = Buffer.from(this.hourWords.buffer).write(text, 'latin1');
    return micros - this.hour * 3.6e9;
  }

  private reserve(bytes: number): void {
    if (this.length + bytes <= this.out.length) return;
    this.out = Buffer.concat([this.out.subarray(0, this.length)], 2 * (this.length + bytes));
    this.view = viewOf(this.out);
  }
}

function printBoolean(view: DataView, to: number, value: boolean): number {
  view.setInt32(to, value ? TRUE : FALS, true);
  view.setUint8(to + 4, LETTER_E);
  return to + (value ? 4 : 5);
}

function printDigits(out: Buffer, to: number, value: number, count: number): number {
  for (let at = to + count - 1; at >= to; at--) {
    const rest = (value / 10) | 0;
    out[at] = ZERO + value - rest * 10;
    value = rest;
  }
  return to + count;
}

function printHundredths(out: Buffer, to: number, hundredths: number): number {
  if (!Number.isFinite(hundredths)) return to;
  if (!(hundredths >= 0 && hundredths < 1e9)) return to + out.write(String(hundredths / 100), to, 'latin1');
  let count = 1;
  for (let limit = 10; hundredths >= limit; limit *= 10) count++;
  return placePoint(out, to, printDigits(out, to, hundredths | 0, count), 2);
}

/** Divides the whole number that lies from `first` to `end` by a power of ten, in place, and gives its new end. */
function placePoint(out: Buffer, first: number, end: number, decimals: number): number {
  if (out[first] === MINUS) first++;
  if (out[first] === ZERO) return end;
  for (; decimals > 0 && out[end - 1] === ZERO; decimals--) end--;
  if (decimals === 0) return end;
  const point = end - decimals;
  if (point > first) {
    for (let at = end; at > point; at--) out[at] = out[at - 1];
    out[point] = POINT;
    return end + 1;
  }
  const shift = first - point + 2;
  for (let at = end - 1; at >= first; at--) out[at + shift] = out[at];
  for (let at = first; at < first + shift; at++) out[at] = ZERO;
  out[first + 1] = POINT;
  return end + shift;
}
