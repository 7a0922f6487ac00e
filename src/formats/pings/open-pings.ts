import { detectFormat } from '../format.ts';
import { GEOMETRY } from '../records/fields.ts';
import type { ReadOptions, Recognised } from '../records/layout.ts';
import { geometryColumn } from '../records/point-columns.ts';
import type { Opened } from '../records/read-records.ts';
import { type ColumnChoices, knownNames, type Mapping, recogniseColumns } from '../records/recognise.ts';
import type { Source } from '../source.ts';
import { openTable } from '../table/open-table.ts';
import type { Table } from '../table/table.ts';
import { openGeometries } from './geometries.ts';
import { openGpx } from './gpx.ts';
import { PING_FIELDS, VERTEX_FIELDS } from './ping-fields.ts';
import { openPlt } from './plt.ts';
import { dropRowNumbers } from './row-numbers.ts';
import { AT } from './tracks.ts';
import { findUnnamedTime, unusedColumnNotes } from './unnamed-columns.ts';

export interface PingOptions extends ReadOptions {
  /** The time between the vertices of a line that has only a start time. */
  intervalS?: number;
}

export type PingFields = typeof PING_FIELDS | typeof VERTEX_FIELDS;

export const isPingColumn = (choices?: ColumnChoices): ((cell: string) => boolean) =>
  knownNames({ ...PING_FIELDS, geometry: GEOMETRY }, choices);

/** Opens a file of any format as a table whose rows are pings. `label` names what has no id of its own. */
export async function openPings(
  source: Source,
  label: string,
  oneOfMany: boolean,
  options: PingOptions,
): Promise<Opened<PingFields>> {
  const opened = await openByFormat(source, label, oneOfMany, options);
  const named = `one object, named after the ${source.extension === 'plt' ? 'folder' : source.table ? 'source' : 'file'}`;
  return opened.mapping.has('object_id') ? opened : { ...opened, notes: [named, ...(opened.notes ?? [])] };
}

async function openByFormat(
  source: Source,
  label: string,
  oneOfMany: boolean,
  options: PingOptions,
): Promise<Opened<PingFields>> {
  const { column: choices = {}, encoding, intervalS, crs } = options;
  const format = source.table ? undefined : await detectFormat(source, encoding);
  if (format === 'plt') return { ...(await openPlt(source, encoding)), fields: PING_FIELDS };
  if (format === 'gpx') {
    const fields = ['trip_id', 'ts', 'lat', 'lon', 'accuracy_m', 'speed_mps', 'heading_deg', 'elapsed_s'] as const;
    const mapping: Mapping = new Map(fields.map((field) => [field, [AT[field]]]));
    return asVertices({ table: await openGpx(source, label, encoding), mapping }, choices);
  }
  const table = await openTable(source, isPingColumn(choices), options);
  // A day without pings is no reason to refuse a folder.
  if (table.sample.length === 0) return { table, fields: PING_FIELDS, mapping: new Map() };
  const column = geometryColumn(table, PING_FIELDS, choices);
  if (column === undefined) return { ...recognisePings(table, choices), table, fields: PING_FIELDS };
  return asVertices(await openGeometries(table, column, { label, oneOfMany, choices, intervalS, crs }), choices);
}

/** Of `--column`, a format with fixed positions heeds `none` and a swap of latitude and longitude. */
function asVertices(opened: Omit<Opened<PingFields>, 'fields'>, choices: ColumnChoices): Opened<PingFields> {
  for (const [field, choice] of Object.entries(choices)) if (choice === 'none') opened.mapping.delete(field);
  if (choices.lat === opened.table.columns[AT.lon]) opened.mapping.set('lat', [AT.lon]).set('lon', [AT.lat]);
  return { ...opened, fields: VERTEX_FIELDS };
}

/** Recognises the columns of a table with one ping a row. */
function recognisePings(table: Omit<Table, 'batches'>, choices: ColumnChoices): Recognised & { notes: string[] } {
  const mapping = recogniseColumns(table, PING_FIELDS, choices);
  if (!mapping.has('ts') && choices.ts === undefined) findUnnamedTime(table, mapping);
  const notes = [...dropRowNumbers(table, mapping, choices), ...unusedColumnNotes(table, mapping)];
  if (!mapping.has('ts')) notes.push('no times, so the order of the rows counts');
  return { table, fields: PING_FIELDS, mapping, notes };
}
