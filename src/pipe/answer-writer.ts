import { CELL_SEPARATOR, type CellType, END_MARK, HEX_MARK, type RowSets, scaleOf } from './udf.ts';

/** Spark holds a few thousand lines at once, so a long answer is cut into several. */
const ROWS_A_LINE = 1000;
const FLUSH_BYTES = 1 << 16;
const LONGEST_NUMBER = 26;
const TAB = 9;
const NEWLINE = 10;
const MINUS = 45;
const ZERO = 48;
const SEPARATOR = CELL_SEPARATOR.charCodeAt(0);
const PLAIN_TEXT = /^[ -$&-:<-[\]-~]+$/; // Printable ASCII but for % ; and \

export type Answer = Record<string, Record<string, ArrayLike<unknown>> | undefined>;

/** Prints answers straight into bytes: going through strings costs several times as much. */
export class AnswerWriter {
  private bytes = Buffer.allocUnsafe(4 * FLUSH_BYTES);
  private at = 0;
  private readonly outputs: [string, [string, CellType][]][];

  constructor(
    outputs: RowSets,
    private readonly write: (bytes: Buffer) => void,
  ) {
    this.outputs = Object.entries(outputs).map(([name, types]) => [name, Object.entries(types)]);
  }

  answer(key: string | null, rowsRead: number, answer: Answer): void {
    const lengths = this.outputs.map(([name, columns]) => rowCount(name, columns, answer[name]));
    const longest = Math.max(1, ...lengths);
    for (let first = 0; first < longest; first += ROWS_A_LINE) {
      this.text(key);
      this.ascii(first === 0 ? `\t${rowsRead}` : '\t');
      this.outputs.forEach(([name, columns], i) => {
        const end = Math.max(first, Math.min(lengths[i], first + ROWS_A_LINE));
        this.ascii(`\t${end - first}`);
        for (const [column, type] of columns) this.cells(answer[name]?.[column] ?? [], first, end, type, column);
      });
      this.ascii(`\t${END_MARK}`);
      this.bytes[this.at++] = NEWLINE;
      if (this.at >= FLUSH_BYTES) this.flush();
    }
  }

  flush(): void {
    this.write(this.bytes.subarray(0, this.at));
    this.at = 0;
  }

  private cells(values: ArrayLike<unknown>, first: number, end: number, type: CellType, name: string): void {
    this.reserve((end - first) * LONGEST_NUMBER);
    this.bytes[this.at++] = TAB;
    const scale = scaleOf(type);
    for (let row = first; row < end; row++) {
      if (row > first) this.bytes[this.at++] = SEPARATOR;
      const value = values[row];
      if (value === null || value !== value) continue;
      if (value === undefined) throw new Error(`The column ${name} has a hole.`);
      if (scale > 0) this.integer(Math.round((value as number) * scale), name);
      else if (type === 'string') this.text(value as string, end - row);
      else this.ascii(String(value), end - row);
    }
  }

  private integer(value: number, name: string): void {
    if (!Number.isSafeInteger(value)) throw new Error(`A value of the column ${name} is out of range.`);
    if (value < 0) {
      this.bytes[this.at++] = MINUS;
      value = -value;
    }
    if (value < 1e9) return this.digits(value | 0, 1);
    const high = Math.floor(value / 1e9);
    this.digits(high | 0, 1);
    this.digits((value - high * 1e9) | 0, 9);
  }

  private digits(value: number, atLeast: number): void {
    let count = 1;
    for (let limit = 10; count < 9 && value >= limit; limit *= 10) count++;
    const { bytes, at } = this;
    this.at += Math.max(count, atLeast);
    for (let i = this.at - 1; i >= at; i--) {
      const rest = (value / 10) | 0;
      bytes[i] = ZERO + value - rest * 10;
      value = rest;
    }
  }

  private text(value: string | null, separatorsToCome = 0): void {
    if (value === null) return;
    this.ascii(PLAIN_TEXT.test(value) ? value : HEX_MARK + Buffer.from(value).toString('hex'), separatorsToCome);
  }

  private ascii(text: string, spare = 0): void {
    this.reserve(text.length + spare);
    if (text.length > 32) this.at += this.bytes.write(text, this.at, 'latin1');
    else for (let i = 0; i < text.length; i++) this.bytes[this.at++] = text.charCodeAt(i);
  }

  private reserve(count: number): void {
    const needed = this.at + count + LONGEST_NUMBER;
    if (needed > this.bytes.length) this.bytes = Buffer.concat([this.bytes.subarray(0, this.at)], 2 * needed);
  }
}

function rowCount(output: string, columns: [string, CellType][], rows: Answer[string]): number {
  if (!rows) return 0;
  const { length } = rows[columns[0][0]];
  const odd = columns.find(([name]) => rows[name]?.length !== length);
  if (odd) throw new Error(`The columns of ${output} differ in length at ${odd[0]}.`);
  return length;
}
