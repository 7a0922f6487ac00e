import { createHash } from 'node:crypto';
import { parseNumber } from '../records/numbers.ts';
import { type Cell, type RowBatch } from '../table/table.ts';
import type { Tally } from '../tally.ts';
import { VERTEX_FIELDS, type VertexField } from './ping-fields.ts';

export const VERTEX_COLUMNS = Object.keys(VERTEX_FIELDS) as VertexField[];
/** Where each field is in a vertex's row. */
export const AT = Object.fromEntries(VERTEX_COLUMNS.map((name, index) => [name, index])) as Record<VertexField, number>;

export const REPEATED = 'repeated';
export const MARKER = 'marker beside a track';
const REMEMBERED_TRIPS = 2_000_000;
const BATCH_ROWS = 8192;

export const emptyVertex = (): Cell[] => Array<Cell>(VERTEX_COLUMNS.length).fill('');

/** A digest of the positions, which does not change when the file is saved in another way. */
export function positionsDigest(lat: ArrayLike<number>, lon: ArrayLike<number>): Buffer {
  return createHash('sha256').update(Float64Array.from(lat)).update(Float64Array.from(lon)).digest();
}

/** Gathers the lines and tracks of one file as rows, each with the id of its trip. */
export class TrackRows {
  private readonly file: string;
  private readonly label: string;
  private readonly tally: Tally;
  private readonly seen = new Set<number>();
  private trips = 0;
  private ready: RowBatch[] = [];

  constructor(file: string, label: string, tally: Tally) {
    this.file = file;
    this.label = label;
    this.tally = tally;
  }

  /**
   * A trip without an id of its own is named after its file, its number and its positions: so the same file gives the
   * same ids when it is appended again, and another file of the same name gives others.
   */
  addTrip({ rows, lines }: RowBatch, ownId = ''): void {
    if (rows.length === 0) return;
    const numbers = (column: number): number[] => rows.map((row) => parseNumber(row[column]));
    const digest = positionsDigest(numbers(AT.lat), numbers(AT.lon));
    if (ownId !== '' && this.isRepeat(digest, [ownId, rows[0][AT.object_id], rows[0][AT.ts]])) {
      for (const line of lines) this.tally.drop(REPEATED, this.file, line);
      return;
    }
    const id = ownId || `${this.label}-${++this.trips}-${digest.toString('hex', 0, 3)}`;
    for (const [index, row] of rows.entries()) {
      row[AT.trip_id] = id;
      row[AT.elapsed_s] ||= 0;
      this.addPoint(row, lines[index]);
    }
  }

  addPoint(row: Cell[], line: number): void {
    if ((this.ready.at(-1)?.rows.length ?? BATCH_ROWS) === BATCH_ROWS) this.ready.push({ rows: [], lines: [] });
    const last = this.ready[this.ready.length - 1];
    last.rows.push(row);
    last.lines.push(line);
  }

  take(): RowBatch[] {
    return this.ready.splice(0);
  }

  private isRepeat(digest: Buffer, identity: Cell[]): boolean {
    const key = createHash('sha256').update(digest).update(JSON.stringify(identity)).digest().readDoubleBE();
    if (this.seen.has(key) && !Number.isNaN(key)) return true;
    if (this.seen.size < REMEMBERED_TRIPS) this.seen.add(key);
    return false;
  }
}
