import { detectFormat } from '../format.ts';
import { GEOMETRY } from '../records/fields.ts';
import type { ReadOptions, Recognised } from '../records/layout.ts';
import { geometryColumn } from '../records/point-columns.ts';
import type { Opened } from '../records/read-records.ts';
import { type ColumnChoices, knownNames, recogniseColumns } from '../records/recognise.ts';
import type { Source } from '../source.ts';
import { openTable } from '../table/open-table.ts';
import type { Table } from '../table/table.ts';
import { openGpx } from './devices/gpx.ts';
import { openNmea } from './devices/nmea.ts';
import { openPlt } from './devices/plt.ts';
import { openTcx } from './devices/tcx.ts';
import { openGeometries } from './geometries.ts';
import { isOwnExport, knownLayout } from './known-layouts.ts';
import { EXPORTED_FIELDS, PING_FIELDS, VERTEX_FIELDS } from './ping-fields.ts';
import { dropRowNumbers } from './row-numbers.ts';
import { AT, VERTEX_COLUMNS } from './tracks.ts';
import { findUnnamedTime, unusedColumnNotes } from './unnamed-columns.ts';

export interface PingOptions extends ReadOptions {
  /** The time between the vertices of a line that has only a start time. */
  intervalS?: number;
}

export type PingFields = typeof PING_FIELDS | typeof VERTEX_FIELDS | typeof EXPORTED_FIELDS;

const DEVICE_FORMATS: Record<string, (source: Source, label: string, encoding?: string) => Promise<Table>> = {
  gpx: openGpx,
  tcx: openTcx,
  nmea: openNmea,
  fit: async (source, label) => (await import('./devices/fit.ts')).openFit(source, label),
};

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
  const named = `one object, named after the ${source.table ? 'source' : label.includes(source.stem) ? 'file' : 'folder'}`;
  return opened.mapping.has('object_id') ? opened : { ...opened, label, notes: [named, ...(opened.notes ?? [])] };
}

async function openByFormat(
  source: Source,
  label: string,
  oneOfMany: boolean,
  options: PingOptions,
): Promise<Opened<PingFields>> {
  const { column: choices = {}, encoding, intervalS, crs, timeFormat } = options;
  const format = source.table ? undefined : await detectFormat(source, encoding);
  if (format === 'plt') return { ...(await openPlt(source, encoding)), fields: PING_FIELDS };
  if (format && format in DEVICE_FORMATS) {
    const table = await DEVICE_FORMATS[format](source, label, encoding);
    const hasIds = table.sample.some((row) => row[AT.object_id] !== '');
    const fields = VERTEX_COLUMNS.filter((field) => hasIds || field !== 'object_id');
    return asVertices({ table, mapping: new Map(fields.map((field) => [field, [AT[field]]])) }, choices);
  }
  const table = await openTable(source, isPingColumn(choices), options);
  // A day without pings is no reason to refuse a folder.
  if (table.sample.length === 0) return { table, fields: PING_FIELDS, mapping: new Map() };
  if (isOwnExport(table)) {
    return { table, fields: EXPORTED_FIELDS, mapping: recogniseColumns(table, EXPORTED_FIELDS, choices) };
  }
  const column = geometryColumn(table, PING_FIELDS, choices);
  if (column === undefined) return { ...recognisePings(table, choices), table, fields: PING_FIELDS };
  return asVertices(
    await openGeometries(table, column, { label, oneOfMany, choices, intervalS, crs, timeFormat }),
    choices,
  );
}

/** Of `--column`, a format with fixed positions heeds `none` and a swap of latitude and longitude. */
function asVertices(opened: Omit<Opened<PingFields>, 'fields'>, choices: ColumnChoices): Opened<PingFields> {
  for (const [field, choice] of Object.entries(choices)) if (choice === 'none') opened.mapping.delete(field);
  if (choices.lat === opened.table.columns[AT.lon]) opened.mapping.set('lat', [AT.lon]).set('lon', [AT.lat]);
  return { ...opened, fields: VERTEX_FIELDS };
}

/** Recognises the columns of a table with one ping a row. */
function recognisePings(table: Omit<Table, 'batches'>, stated: ColumnChoices): Recognised & { notes: string[] } {
  const layout = knownLayout(table);
  const choices = { ...layout?.choices, ...stated };
  const mapping = recogniseColumns(table, PING_FIELDS, choices);
  if (!mapping.has('ts') && choices.ts === undefined) findUnnamedTime(table, mapping);
  // The time of a document is that of a snapshot of many objects, but not that of each point of a route.
  const isInherited = (name: string): boolean =>
    mapping.get(name)?.every((column) => table.inherited?.has(column)) ?? true;
  if (choices.ts === undefined && isInherited('ts') && isInherited('object_id')) mapping.delete('ts');
  const notes = [
    ...(layout ? [`the layout of ${layout.name}`] : []),
    ...dropRowNumbers(table, mapping, choices),
    ...unusedColumnNotes(table, mapping),
  ];
  if (!mapping.has('ts')) notes.push('no times, so the order of the rows counts');
  return { table, fields: PING_FIELDS, mapping, notes, units: { speed_mps: layout?.speedUnit } };
}
