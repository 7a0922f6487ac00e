import { InputError, ReadingError } from '../../errors.ts';
import { PROJECTED_ADVICE } from '../crs/projection.ts';
import type { Cell, Table } from '../table/table.ts';
import type { DateOrder } from '../time/dates.ts';
import type { DateOrderEvidence } from '../time/time-format.ts';
import { isZoneName, readZoneColumn } from '../time/zone-column.ts';
import { nameKey, unitOf } from './column-names.ts';
import type { Field, Fields } from './fields.ts';
import { groupsThousands, parseDegrees } from './numbers.ts';
import { planTime, type TimePlan } from './plan-time.ts';
import { type ColumnChoices, type Mapping, quoteColumn } from './recognise.ts';
import { sampleOf } from './time-columns.ts';

/** The flags that settle how a file is read. */
export interface ReadOptions {
  column?: ColumnChoices;
  timeFormat?: string;
  /** IANA zone of times that are written without one. Default UTC. */
  timeZone?: string;
  encoding?: string;
  /** The system of projected coordinates: an EPSG code, a PROJ string, or a `.prj` file. */
  crs?: string;
  /** By field, the unit of a column whose name does not tell it. */
  units?: Readonly<Record<string, string | undefined>>;
}

/** Where one field's values are, and how they are written. */
export interface Slot {
  name: string;
  field: Field;
  columns: number[];
  /** To our unit. */
  factor: number;
  time?: TimePlan;
  /** The column that stands in where this one has no value. */
  otherwise?: number;
  /** Marks between groups of three figures are not decimal ones. */
  groupsThousands?: boolean;
  /** Its ids are whole numbers that were written with `.0`. */
  dropsPointZero?: boolean;
  /** For the line that says how the file was read. */
  description: string;
}

/** A table whose columns have been recognised. */
export interface Recognised {
  table: Omit<Table, 'batches'>;
  fields: Fields;
  mapping: Mapping;
  /** By field, the unit that the file's layout is known to have. */
  units?: ReadOptions['units'];
}

/** Looks beyond the sample for the order of a field's dates. */
export type DateOrderSearch = (field: string, evidence: DateOrderEvidence) => Promise<DateOrder | undefined>;

/** A field's cell, joined from a date and a time of day, from year to second, or from degrees and a hemisphere. */
export function cellOf(row: Cell[], columns: number[], clocks?: Table['clocks']): Cell {
  const first = row[columns[0]] ?? '';
  if (columns.length === 1 || first === '') return first;
  if (columns.length > 2) {
    const [year, month, day, ...clock] = columns.map((column) => `${row[column] ?? ''}`.trim().padStart(2, '0'));
    return `${year}-${month}-${day} ${clock.join(':')}`;
  }
  const date = clocks?.has(columns[0]) ? new Date(Number(first) * 1000).toISOString() : `${first}`;
  const clock = `${row[columns[1]] ?? ''}`.trim().replace(/^\d{5}$/, '0$&');
  // A date alone must not pass for midnight.
  return clock === '' ? '' : `${date.trim().replace(/[T ]0?0:00(:00)?(\.0+)?Z?$/, '')} ${clock}`;
}

/** Decides, from the sample, how each field is read. What stays ambiguous is an error that names its flag. */
export async function planLayout(input: Recognised, options: ReadOptions, search: DateOrderSearch): Promise<Slot[]> {
  const { table, fields, mapping } = input;
  const slots: Slot[] = [];
  for (const [name, field] of Object.entries(fields)) {
    const columns = mapping.get(name);
    if (!columns) continue;
    const header = columns.map((column) => table.columns[column]).join('+');
    const stated = options.units?.[name];
    const unit = (stated === undefined ? (unitOf(header, field) ?? input.units?.[name]) : stated)
      ?.replace(/\W/g, '')
      .toLowerCase();
    const slot: Slot = {
      name,
      field,
      columns,
      factor: field.units?.[unit ?? ''] ?? 1,
      description: `${name}=${header}`,
    };
    const isEmpty = table.sample.every((row) => (row[columns[0]] ?? '') === '');
    if (
      isEmpty &&
      !table.clocks?.has(columns[0]) &&
      !table.inherited?.has(columns[0]) &&
      field.required === 'if-present'
    )
      slot.field = { ...field, required: false };
    if (field.type === 'time') await addTime(slot, input, options, search);
    else if (slot.factor !== 1) slot.description += ` (from ${unit})`;
    else if (!unit && field.assumedUnit && header !== name) slot.description += ` (taken as ${field.assumedUnit})`;
    addMends(slot, input);
    slots.push(slot);
  }
  if (!options.crs || table.inWgs84) checkCoordinates(table, slots);
  return slots;
}

async function addTime(slot: Slot, input: Recognised, options: ReadOptions, search: DateOrderSearch): Promise<void> {
  const { table, mapping } = input;
  const sample = table.sample.map((row) => cellOf(row, slot.columns, table.clocks));
  const longitudes = table.sample.map((row) => parseDegrees(row[mapping.get('lon')?.[0] ?? -1]));
  const isSettled = options.column?.utc_offset_s !== undefined || mapping.has('utc_offset_s');
  const taken = [...mapping.values()].flat();
  const zones = isSettled ? -1 : table.columns.findIndex((name, column) => !taken.includes(column) && isZoneName(name));
  const zoneColumn = zones < 0 ? undefined : readZoneColumn(table, zones, longitudes);
  const unused = zones >= 0 && !zoneColumn ? `; "${table.columns[zones]}" is not understood: see --time-zone` : '';
  const { time, manner } = await planTime({ table, columns: slot.columns, sample, zoneColumn }, options, (evidence) =>
    search(slot.name, evidence),
  );
  slot.time = time;
  slot.description = sample.every((cell) => cell === '') ? 'no times' : `${slot.description} (${manner}${unused})`;
}

function addMends(slot: Slot, { table }: Recognised): void {
  const { field, columns } = slot;
  const cells = (): string[] => sampleOf(table, columns[0]).filter((cell) => cell !== '');
  if (field.isCount) slot.groupsThousands = groupsThousands(cells());
  if (field.isKey) slot.dropsPointZero = cells().length > 0 && cells().every((cell) => /^\d+\.0$/.test(cell));
  const others = field.otherwise?.names.map(nameKey) ?? [];
  const other = table.columns.findIndex((name, column) => column !== columns[0] && others.includes(nameKey(name)));
  if (other < 0) return;
  slot.otherwise = other;
  slot.description += ` or else ${table.columns[other]}`;
}

/** The columns that a slot reads. */
export const columnsOf = ({ columns, otherwise, time }: Slot): number[] =>
  [...columns, otherwise, time?.zoneColumn?.column].filter((column) => column !== undefined);

export const describeSlots = (slots: Slot[]): string =>
  slots.flatMap(({ name, description }) => (description === `${name}=` ? [] : description)).join(', ');

export function positionSlots(slots: Slot[]): [lat: Slot, lon: Slot] | undefined {
  const [lat, lon] = ['latitude', 'longitude'].map((type) => slots.find(({ field }) => field.type === type));
  return lat && lon ? [lat, lon] : undefined;
}

/** The sample's positions as x and y. */
export function samplePositions(table: Recognised['table'], slots: Slot[]): number[][] {
  const position = positionSlots(slots)?.toReversed() ?? [];
  return table.sample.map((row) => position.map(({ columns, factor }) => parseDegrees(row[columns[0]]) * factor));
}

function checkCoordinates(table: Recognised['table'], slots: Slot[]): void {
  const position = positionSlots(slots);
  if (!position) return;
  const sizes = samplePositions(table, slots)
    .map(([lon, lat]) => [Math.abs(lat), Math.abs(lon)])
    .filter(([lat, lon]) => lat + lon > 0);
  const most = (test: (size: number[]) => boolean): boolean => sizes.filter(test).length > sizes.length / 2;
  const [latName, lonName] = position.map(({ columns }) => table.columns[columns[0]]);
  if (most(([lat, lon]) => lat > 90 && lat <= 180 && lon <= 90)) {
    const fix = `Add --column lat=${quoteColumn(lonName)} --column lon=${quoteColumn(latName)}.`;
    throw new ReadingError(
      `${table.name}: latitude and longitude look swapped, as most latitudes are beyond 90. ${fix}`,
    );
  }
  if (most(([lat, lon]) => lat > 360 || lon > 360)) {
    throw new InputError(`${table.name}: the coordinates look projected, not in degrees. ${PROJECTED_ADVICE}`);
  }
}
