import type { ToLonLat } from '../crs/projection.ts';
import type { Cell, RowBatch, Table } from '../table/table.ts';
import { TimeReader } from '../time/time-reader.ts';
import { zoneIn } from '../time/zone-column.ts';
import { zoneNamed } from '../time/zone.ts';
import type { Columns, Fields } from './fields.ts';
import { cellOf, positionSlots, type Slot } from './layout.ts';
import { GROUPED_COUNT, isNothing, parseBoolean, parseDegrees, parseMeasure } from './numbers.ts';
import type { ReadLog } from './read-log.ts';

export interface RecordBatch<F extends Fields> {
  length: number;
  /** Every field, also those that the file lacks. */
  columns: Columns<F>;
  /** The offset of the first time field's local clock from UTC; NaN where it is not known. */
  utcOffsetS: Float64Array;
  lines: number[];
}

export const NO_FIX = 'no fix (0, 0)';
export const OUT_OF_RANGE = 'position out of range';
export const missingReason = (name: string): string => `no ${name}`;
export const unreadableReason = (name: string): string => `unreadable ${name}`;

/** A receiver that has no fix writes zeros or nothing. Such rows do not suggest that the file was misread. */
export const MISSED_FIXES = [NO_FIX, missingReason('lat')];

export const FORMULA_GUARD = /^'(?=[=+@-])/;

type Column = Float64Array | (string | null)[];

type Log = Pick<ReadLog, 'tally' | 'remarks'>;

/** Turns the rows of one table into typed columns, and tallies those that it drops. */
export class Converter<F extends Fields> {
  private readonly table: Pick<Table, 'name' | 'clocks'>;
  private readonly fields: F;
  private readonly slots: Slot[];
  private readonly log: Log;
  private readonly toLonLat: ToLonLat | undefined;
  private readonly timeReaders = new Map<Slot, TimeReader>();
  /** Why each row of the current batch is dropped: the first fault counts. */
  private faults = new Map<number, string>();

  constructor(table: Pick<Table, 'name' | 'clocks'>, fields: F, slots: Slot[], log: Log, toLonLat?: ToLonLat) {
    this.table = table;
    this.fields = fields;
    this.slots = slots;
    this.log = log;
    this.toLonLat = toLonLat;
    for (const slot of slots) {
      if (slot.time) this.timeReaders.set(slot, new TimeReader(slot.time.format, zoneNamed(slot.time.zone)));
    }
  }

  convert(batch: RowBatch): RecordBatch<F> {
    const { length } = batch.rows;
    const utcOffsetS = new Float64Array(length).fill(NaN);
    const columns: Record<string, Column> = {};
    this.faults = new Map();
    for (const slot of this.slots) {
      if (slot.field.type === 'text') columns[slot.name] = this.texts(slot, batch);
      else columns[slot.name] = slot.time ? this.times(slot, batch, utcOffsetS) : this.numbers(slot, batch);
    }
    for (const [name, { type }] of Object.entries(this.fields)) {
      columns[name] ??= type === 'text' ? Array(length).fill(null) : new Float64Array(length).fill(NaN);
    }
    const [lat, lon] = positionSlots(this.slots)?.map(({ name }) => columns[name] as Float64Array) ?? [];
    if (lat) this.checkPositions(lat, lon);

    const faults = this.faults;
    this.log.tally.kept += length - faults.size;
    for (const row of [...faults.keys()].sort((a, b) => a - b)) {
      this.log.tally.drop(faults.get(row) as string, this.table.name, batch.lines[row]);
    }
    const sound = <C extends Column | number[]>(column: C): C =>
      faults.size === 0 ? column : ((column as number[]).filter((_, row) => !faults.has(row)) as C);
    for (const name of Object.keys(columns)) columns[name] = sound(columns[name]);
    const lines = sound(batch.lines);
    return { length: lines.length, columns: columns as Columns<F>, utcOffsetS: sound(utcOffsetS), lines };
  }

  /** Adds to the log what daylight saving did to this table's times. */
  finish(): void {
    for (const { repeated, skipped } of this.timeReaders.values()) {
      this.log.remarks.dropMany('in the hour that daylight saving repeats, placed by the order of the rows', repeated);
      this.log.remarks.dropMany('in the hour that daylight saving skips, moved forward', skipped);
    }
  }

  private texts({ name, field, columns: [column], dropsPointZero }: Slot, { rows }: RowBatch): (string | null)[] {
    let lastCell: unknown;
    let text: string | null = null;
    return rows.map((row, index) => {
      // Runs of one id share one string, which later steps compare by reference.
      if (row[column] !== lastCell) {
        text = cleanText(`${(lastCell = row[column]) ?? ''}`);
        if (dropsPointZero) text &&= text.replace(/^(\d+)\.0$/, '$1');
      }
      if (text === null && field.required) this.fault(index, missingReason(name));
      return text;
    });
  }

  private numbers(slot: Slot, batch: RowBatch): Float64Array {
    const { field, factor, groupsThousands } = slot;
    const [column] = slot.columns;
    const { rows } = batch;
    const values = new Float64Array(rows.length);
    for (let index = 0; index < rows.length; index++) {
      let cell = slot.columns.length === 1 ? rows[index][column] : cellOf(rows[index], slot.columns);
      if (groupsThousands && typeof cell === 'string' && cell.length > 4 && GROUPED_COUNT.test(cell.trim()))
        cell = cell.replace(/[.,]/g, '');
      if (field.type === 'number') values[index] = parseMeasure(cell, factor, field.units);
      else values[index] = field.type === 'boolean' ? parseBoolean(cell) : scale(parseDegrees(cell), factor);
      if (Number.isNaN(values[index])) this.noValue(slot, batch, index);
    }
    const max = field.otherwise?.max ?? Infinity;
    for (let index = 0; slot.otherwise !== undefined && index < rows.length; index++) {
      if (values[index] <= max) continue;
      const other = parseMeasure(rows[index][slot.otherwise], factor);
      values[index] = other < max ? other : NaN;
    }
    return values;
  }

  private times(slot: Slot, batch: RowBatch, utcOffsetS: Float64Array): Float64Array {
    const reader = this.timeReaders.get(slot) as TimeReader;
    const owner = this.slots.find(({ field }) => field.type === 'text')?.columns[0];
    const { rows } = batch;
    const values = new Float64Array(rows.length);
    const own = slot.time?.zoneColumn;
    let zoneCell: Cell | undefined;
    let zone: ReturnType<typeof zoneIn>;
    for (let index = 0; index < rows.length; index++) {
      const row = rows[index];
      if (own && row[own.column] !== zoneCell) zone = zoneIn((zoneCell = row[own.column]), own.factor);
      const cell = cellOf(row, slot.columns, this.table.clocks);
      const value = reader.read(cell, owner === undefined ? '' : row[owner], own?.setsTimes ? zone : undefined);
      values[index] = value;
      if (Number.isNaN(value)) this.noValue(slot, batch, index);
      else if (Number.isNaN(utcOffsetS[index])) {
        utcOffsetS[index] = typeof zone === 'object' ? zone.offsetAt(value) : (zone ?? reader.offsetS);
      }
    }
    return values;
  }

  private noValue({ name, field, columns }: Slot, { rows, lines }: RowBatch, index: number): void {
    if (columns.some((column) => isNothing(rows[index][column]))) {
      // A row without any position is a missed fix, whatever else it lacks.
      const position = field.type === 'latitude' && field.required ? positionSlots(this.slots) : undefined;
      if (position && isNothing(rows[index][position[1].columns[0]])) this.faults.delete(index);
      if (field.required) this.fault(index, missingReason(name));
    } else if (field.required || field.type === 'time') this.fault(index, unreadableReason(name));
    else this.log.remarks.drop(`with an ${unreadableReason(name)}, left empty`, this.table.name, lines[index]);
  }

  private checkPositions(lat: Float64Array, lon: Float64Array): void {
    for (let index = 0; index < lat.length; index++) {
      if (lat[index] === 0 && lon[index] === 0) this.fault(index, NO_FIX);
      if (Number.isNaN(lat[index] + lon[index])) continue;
      if (this.toLonLat) [lon[index], lat[index]] = this.toLonLat([lon[index], lat[index]]);
      if (!(Math.abs(lat[index]) <= 90 && Math.abs(lon[index]) <= 180)) this.fault(index, OUT_OF_RANGE);
    }
  }

  private fault(row: number, reason: string): void {
    if (!this.faults.has(row)) this.faults.set(row, reason);
  }
}

/** Dividing by 1e7 rounds as the decimal would be read; multiplying by 1e-7 does not. */
const scale = (value: number, factor: number): number => (factor === 1 ? value : value / Math.round(1 / factor));

/**
 * Trims, composes accents, and drops the padding of fixed-width exports, the ="007" that guards zeros in Excel and the
 * ' that keeps it from running a formula.
 */
function cleanText(cell: string): string | null {
  if (/^[!-&(-<>-~]+$/.test(cell)) return cell;
  return (
    cell
      .replaceAll('\0', '')
      .replaceAll('\u00a0', ' ')
      .trim()
      .replace(/^="(.*)"$/, '$1')
      .replace(FORMULA_GUARD, '')
      .normalize() || null
  );
}
