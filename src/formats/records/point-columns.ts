import { parseGeometry } from '../features/geometry-text.ts';
import type { Cell, Table } from '../table/table.ts';
import { type Fields, GEOMETRY } from './fields.ts';
import { type ColumnChoices, recogniseColumns } from './recognise.ts';

/**
 * The column that holds each row's geometry, where positions are to come from one: in a file of features, or in a table
 * without columns for latitude and longitude.
 */
export function geometryColumn(table: Table, fields: Fields, choices: ColumnChoices = {}): number | undefined {
  if (choices.geometry)
    return recogniseColumns(table, { geometry: GEOMETRY }, { geometry: choices.geometry }).get('geometry')?.[0];
  // `--column lat=wkt.lon` swaps the ordinates of the geometry in `wkt`.
  const swapped = table.columns.findIndex((column) => choices.lat === `${column}.lon`);
  if (swapped >= 0) return swapped;
  if (choices.lat || choices.lon || !fields.lat || !fields.lon) return undefined;
  const holdsGeometry = (column: number): boolean => table.sample.some((row) => parseGeometry(`${row[column] ?? ''}`));
  if (table.ofFeatures) return table.columns.includes('geometry') ? table.columns.indexOf('geometry') : undefined;
  const optional = {
    lat: { ...fields.lat, required: false, words: [] },
    lon: { ...fields.lon, required: false, words: [] },
  };
  if (recogniseColumns(table, optional).size === 2) return undefined;
  const named = recogniseColumns(table, { geometry: GEOMETRY }).get('geometry')?.[0];
  return named !== undefined && holdsGeometry(named) ? named : undefined;
}

/** Gives a table of points the columns `lat` and `lon`, and the choices that select them. */
export function withPointColumns(
  table: Table,
  fields: Fields,
  choices: ColumnChoices = {},
): { table: Table; choices: ColumnChoices } {
  const column = geometryColumn(table, fields, choices);
  if (column === undefined) return { table, choices };
  const width = table.columns.length;
  const [lat, lon] = ['lat', 'lon'].map((name) => `${table.columns[column]}.${name}`);
  const extend = (row: Cell[]): Cell[] => {
    const geometry = parseGeometry(`${row[column] ?? ''}`);
    const position = geometry?.type === 'Point' ? [geometry.coordinates[1], geometry.coordinates[0]] : ['', ''];
    return [...Array.from({ length: width }, (_, index) => row[index] ?? ''), ...position];
  };
  const { geometry: _, ...others } = choices;
  return {
    choices: { lat, lon, ...others },
    table: {
      ...table,
      columns: [...table.columns, lat, lon],
      sample: table.sample.map(extend),
      async *batches(tally, needed) {
        const own = needed && [column, ...needed.filter((index) => index < width)];
        for await (const { rows, lines } of table.batches(tally, own)) yield { rows: rows.map(extend), lines };
      },
    },
  };
}
