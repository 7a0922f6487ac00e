// Pings on disk, and on their way to a thread, are blocks of doubles: an id, the number of rows, a bit for each column
// that has any value, and then those columns.
import { type Page, SpillFile } from '../../../src/formats/spill.ts';
import { POINT_CELLS } from '../../../udfs/match/matched-rows.ts';

/** The columns of a trip's block. `ts` is in microseconds. */
export const TRIP_COLUMNS = Object.keys(POINT_CELLS).filter((name) => name !== 'seq') as TripColumn[];
export type TripColumn = Exclude<keyof typeof POINT_CELLS, 'seq'>;

const HEAD = 3;
const BUFFER_NUMBERS = 1 << 17;

export interface Block {
  id: number;
  length: number;
  /** Views of the block. Those without any value are NaN throughout, and shared. */
  columns: Float64Array[];
  /** Where the next block begins. */
  end: number;
}

let nothing = new Float64Array(0);

export function blockAt(numbers: Float64Array, at: number, width: number): Block {
  const length = numbers[at + 1];
  if (nothing.length < length) nothing = new Float64Array(2 * length).fill(NaN);
  const empty = nothing.subarray(0, length);
  const columns: Float64Array[] = [];
  let end = at + HEAD;
  for (let column = 0; column < width; column++) {
    columns.push(numbers[at + 2] & (1 << column) ? numbers.subarray(end, (end += length)) : empty);
  }
  return { id: numbers[at], length, columns, end };
}

/** A temporary file of blocks. */
export class BlockFile {
  private readonly file = new SpillFile();
  private buffer = new Float64Array(BUFFER_NUMBERS);
  private used = 0;
  private flushedBytes = 0;

  /** Appends some rows of the columns, and says where they lie. */
  add(id: number, columns: readonly Float64Array[], rows: ArrayLike<number>): Page {
    const { length } = rows;
    const most = HEAD + columns.length * length;
    if (this.used + most > this.buffer.length) this.flush();
    if (most > this.buffer.length) this.buffer = new Float64Array(most);
    const { buffer, used: start } = this;
    let present = 0;
    let end = start + HEAD;
    for (let column = 0; column < columns.length; column++) {
      const values = columns[column];
      let first = 0;
      while (first < length && Number.isNaN(values[rows[first]])) first++;
      if (first === length) continue;
      present |= 1 << column;
      for (let i = 0; i < length; i++) buffer[end++] = values[rows[i]];
    }
    buffer[start] = id;
    buffer[start + 1] = length;
    buffer[start + 2] = present;
    this.used = end;
    return { offset: this.flushedBytes + 8 * start, length: 8 * (end - start) };
  }

  /** The blocks of these pages, one after another. */
  read(pages: readonly Page[]): Float64Array<ArrayBuffer> {
    this.flush();
    const numbers = new Float64Array(pages.reduce((bytes, page) => bytes + page.length, 0) / 8);
    let at = 0;
    for (const page of pages) {
      this.file.read(page, numbers.subarray(at));
      at += page.length / 8;
    }
    return numbers;
  }

  close(): void {
    this.file.close();
  }

  private flush(): void {
    if (this.used > 0) this.flushedBytes += this.file.append(this.buffer.subarray(0, this.used)).length;
    this.used = 0;
  }
}
