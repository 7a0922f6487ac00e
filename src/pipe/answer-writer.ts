import { BytePrinter } from './byte-printer.ts';
import { CELL_SEPARATOR, type CellType, END_MARK, type Lines, type RowSets, scaleOf } from './udf.ts';

/** Spark holds a few thousand lines at once, so a long answer is cut into several. */
const ROWS_A_LINE = 1000;
const FLUSH_BYTES = 1 << 16;
const TAB = 9;
const SEPARATOR = CELL_SEPARATOR.charCodeAt(0);

export type Answer = Record<string, Record<string, ArrayLike<unknown>> | undefined>;

/** Turns a UDF's answers into the lines that Spark reads. */
export class AnswerWriter {
  private readonly out = new BytePrinter();
  private readonly numbers = new Float64Array(ROWS_A_LINE);
  private readonly outputs: [string, [string, CellType][]][];

  constructor(
    outputs: RowSets,
    private readonly write: (bytes: Buffer) => void,
  ) {
    this.outputs = Object.entries(outputs).map(([name, types]) => [name, Object.entries(types)]);
  }

  answer(key: string | null, rowsRead: number, answer: Answer): void {
    const { out } = this;
    const lengths = this.outputs.map(([name, columns]) => rowCount(name, columns, answer[name]));
    const longest = Math.max(1, ...lengths);
    for (let first = 0; first < longest; first += ROWS_A_LINE) {
      if (key !== null) out.text(key);
      out.ascii(`\t${first === 0 ? rowsRead : ''}`);
      this.outputs.forEach(([name, columns], i) => {
        const end = Math.max(first, Math.min(lengths[i], first + ROWS_A_LINE));
        out.ascii(`\t${end - first}`);
        for (const [column, type] of columns) {
          out.byte(TAB);
          if (end > first) this.cells(answer[name]![column], first, end, type, column);
        }
      });
      out.ascii(`\t${END_MARK}\n`);
      if (out.length >= FLUSH_BYTES) this.flush();
    }
  }

  flush(): void {
    this.write(this.out.take());
  }

  private cells(values: ArrayLike<unknown>, first: number, end: number, type: CellType, name: string): void {
    const { out } = this;
    const scale = scaleOf(type);
    if (scale > 0) {
      const fits =
        values instanceof Float64Array
          ? out.scaled(values, first, end, scale)
          : out.scaled(this.asNumbers(values, first, end, name), 0, end - first, scale);
      if (!fits) throw new Error(`A value of ${name} is out of range.`);
      return;
    }
    for (let row = first; row < end; row++) {
      if (row > first) out.byte(SEPARATOR);
      const value = values[row];
      if (value === null || value !== value) continue;
      if (value === undefined) throw new Error(`The column ${name} has a hole.`);
      if (type === 'lines') out.wkt(value as Lines);
      else if (type === 'string') out.text(value as string);
      else out.ascii(typeof value === 'string' ? value : String(value));
    }
  }

  /** What is no number becomes one that is out of range, so that it is not taken for null. */
  private asNumbers(values: ArrayLike<unknown>, first: number, end: number, name: string): Float64Array {
    const { numbers } = this;
    for (let row = first; row < end; row++) {
      const value = values[row];
      if (typeof value === 'number') numbers[row - first] = value;
      else if (typeof value === 'boolean') numbers[row - first] = value ? 1 : 0;
      else if (value === null) numbers[row - first] = NaN;
      else if (value === undefined) throw new Error(`The column ${name} has a hole.`);
      else numbers[row - first] = Number.isNaN(Number(value)) ? Infinity : Number(value);
    }
    return numbers;
  }
}

function rowCount(output: string, columns: [string, CellType][], rows: Answer[string]): number {
  if (!rows) return 0;
  const { length } = rows[columns[0][0]];
  const odd = columns.find(([name]) => rows[name]?.length !== length);
  if (odd) throw new Error(`The columns of ${output} differ in length at ${odd[0]}.`);
  return length;
}
