import { type CellType, type CellTypes, type Received, type RowSets, isText, scaleOf } from './udf.ts';

const NEWLINE = 10;
const MINUS = 45;
const ZERO = 48;
const SEPARATOR = 59;

export type Group = Record<string, Received<CellTypes>>;

/** The rows of one input in the current group, in columns that are reused from group to group. */
class RowBuffer {
  length = 0;
  private capacity = 1024;
  private readonly types: CellType[];
  private readonly scales: number[];
  private numbers: Float64Array[];
  private texts: (string | null)[][];

  constructor(private readonly columns: CellTypes) {
    this.types = Object.values(columns);
    this.scales = this.types.map(scaleOf);
    this.numbers = this.types.map((type) => new Float64Array(isText(type) ? 0 : this.capacity));
    this.texts = this.types.map(() => []);
  }

  /** Reads the cells that follow the separator at `at`, and gives the position of the line's end. */
  read(bytes: Buffer, at: number): number {
    if (this.length === this.capacity) this.grow();
    const row = this.length++;
    for (let column = 0; column < this.scales.length; column++) {
      if (bytes[at] !== SEPARATOR) throw new Error('A row has too few cells.');
      const start = ++at;
      const scale = this.scales[column];
      if (scale === 0) {
        while (bytes[at] !== SEPARATOR && bytes[at] !== NEWLINE) at++;
        if (this.types[column] === 'string') this.texts[column][row] = readText(bytes, start, at);
        else if (this.types[column] === 'ascii') this.texts[column][row] = bytes.toString('latin1', start, at) || null;
        else this.numbers[column][row] = at === start ? NaN : Number(bytes.toString('latin1', start, at));
        continue;
      }
      const negative = bytes[at] === MINUS;
      if (negative) at++;
      let value = 0;
      for (let digit = bytes[at] - ZERO; digit >= 0 && digit <= 9; digit = bytes[++at] - ZERO)
        value = value * 10 + digit;
      this.numbers[column][row] = at === start ? NaN : (negative ? -value : value) / scale;
    }
    if (bytes[at] !== NEWLINE) throw new Error('A row has too many cells, or one that is no number.');
    return at;
  }

  take(): Received<CellTypes> {
    const { length } = this;
    const rows: Record<string, unknown> = { length };
    Object.keys(this.columns).forEach((name, i) => {
      rows[name] = isText(this.types[i]) ? this.texts[i].splice(0) : this.numbers[i].subarray(0, length);
    });
    this.length = 0;
    return rows as Received<CellTypes>;
  }

  private grow(): void {
    this.capacity *= 2;
    this.numbers = this.numbers.map((old) => {
      const grown = new Float64Array(old.length * 2);
      grown.set(old);
      return grown;
    });
  }
}

function readText(bytes: Buffer, start: number, end: number): string | null {
  return start === end ? null : Buffer.from(bytes.toString('latin1', start + 1, end), 'hex').toString();
}

/** Cuts the input into groups. `read` fills a buffer from an offset, and gives 0 at the end. */
export function readGroups(
  inputs: RowSets,
  read: (buffer: Buffer, offset: number) => number,
  onGroup: (group: Group, key: string | null, rows: number) => void,
): void {
  const names = Object.keys(inputs);
  const buffers = names.map((name) => new RowBuffer(inputs[name]));
  let key: Buffer = Buffer.alloc(0);
  let rows = 0;
  const finishGroup = (): void => {
    if (rows === 0) return;
    const group = Object.fromEntries(names.map((name, i) => [name, buffers[i].take()]));
    onGroup(group, readText(key, 0, key.length - 1), rows);
    rows = 0;
  };

  let bytes = Buffer.allocUnsafe(1 << 18);
  let filled = 0;
  for (let count = read(bytes, 0); count > 0; count = read(bytes, filled)) {
    filled += count;
    const end = bytes.lastIndexOf(NEWLINE, filled - 1) + 1;
    for (let at = 0; at < end; rows++) {
      let same = 0;
      while (same < key.length && bytes[at + same] === key[same]) same++;
      if (rows === 0 || same < key.length) {
        finishGroup();
        key = Buffer.from(bytes.subarray(at, bytes.indexOf(SEPARATOR, at) + 1));
      }
      at += key.length;
      at = buffers[bytes[at] - ZERO].read(bytes, at + 1) + 1;
    }
    bytes.copyWithin(0, end, filled);
    filled -= end;
    if (filled === bytes.length) bytes = Buffer.concat([bytes], 2 * filled);
  }
  if (filled > 0) throw new Error('The input ends in the middle of a row.');
  finishGroup();
}
