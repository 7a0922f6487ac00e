import { parseGeometry } from '../features/geometry-text.ts';
import { isEncodedPolyline } from '../features/polyline.ts';
import { geometryReader } from '../table/geometry-cells.ts';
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
  const isOrdinate = (column: string): boolean => choices.lat === `${column}.lon` || choices.lat === `${column}.lat`;
  const chosen = table.columns.includes(choices.lat) ? -1 : table.columns.findIndex(isOrdinate);
  if (chosen >= 0) return chosen;
  if (choices.lat || choices.lon || !fields.lat || !fields.lon) return undefined;
  const declared = table.geometry?.column;
  if (table.ofFeatures) return declared;
  const optional = {
    lat: { ...fields.lat, required: false, words: [] },
    lon: { ...fields.lon, required: false, words: [] },
  };
  // Beside a declared geometry, x and y are often in its system, or the corners of its box.
  const named =
    declared === undefined
      ? optional
      : { lat: { ...optional.lat, weakNames: [] }, lon: { ...optional.lon, weakNames: [] } };
  if (recogniseColumns(table, named).size === 2) return undefined;
  if (declared !== undefined) return declared;
  const column = recogniseColumns(table, { geometry: GEOMETRY }).get('geometry')?.[0];
  return column !== undefined && holdsGeometry(table, column) ? column : undefined;
}

function holdsGeometry({ columns, sample }: Table, column: number): boolean {
  const mayBeEncoded = /poly|geom|shape/i.test(columns[column]);
  return sample.some((row) => {
    const cell = `${row[column] ?? ''}`;
    // PostgreSQL prints a point as (x,y), and people write (lat,lon): only the user knows which this is.
    return !/^\([^ ]*\)$/.test(cell) && (parseGeometry(cell) || (mayBeEncoded && isEncodedPolyline(cell)));
  });
}

/** Gives a table of points the columns `lat` and `lon`, and the choices that select them. */
export async function withPointColumns(
  table: Table,
  fields: Fields,
  { column: choices = {}, crs }: { column?: ColumnChoices; crs?: string },
): Promise<{ table: Table; choices: ColumnChoices }> {
  const column = geometryColumn(table, fields, choices);
  if (column === undefined) return { table, choices };
  const read = await geometryReader(table, column, crs);
  const width = table.columns.length;
  const [lat, lon] = ['lat', 'lon'].map((name) => `${table.columns[column]}.${name}`);
  const extend = (row: Cell[]): Cell[] => {
    const geometry = read(row[column]);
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
      inWgs84: true,
      async *batches(tally, needed) {
        const own = needed && [column, ...needed.filter((index) => index < width)];
        for await (const { rows, lines } of table.batches(tally, own)) yield { rows: rows.map(extend), lines };
      },
    },
  };
}
