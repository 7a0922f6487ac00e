import { centreOf } from '../../geo/area.ts';
import type { Feature, Geometry } from '../features/feature.ts';
import { isFeatureFormat } from '../features/feature-formats.ts';
import { readFeatures } from '../features/read-features.ts';
import { findSources } from '../find-sources.ts';
import { detectFormat, TABLE_EXTENSIONS } from '../format.ts';
import { detectOsm, OSM_EXTENSIONS } from '../osm/read-osm.ts';
import { OUT_OF_RANGE } from '../records/convert.ts';
import { type Field, LATITUDE, LONGITUDE, names } from '../records/fields.ts';
import type { ReadOptions } from '../records/layout.ts';
import type { ReadLog } from '../records/read-log.ts';
import { readRecords } from '../records/read-records.ts';
import type { Source } from '../source.ts';
import { openTable } from '../table/open-table.ts';
import { areaOf } from '../zones/read-areas.ts';
import { classOfRow, type Poi, POI_KEYS } from './categories.ts';
import { readOsmPois } from './osm-pois.ts';

const TEXT_FIELDS: Record<string, Field> = {
  poi_id: { type: 'text', names: names('osm id, @id'), weakNames: names('id') },
  name: { type: 'text', names: names('nome, nom, nombre, naam, nazwa'), weakNames: names('title, label') },
  category: { type: 'text', names: names('categoria, kategorie, catégorie') },
  kind: { type: 'text', weakNames: names('type, class, tipo, subcategory') },
  ...Object.fromEntries(['fclass', 'code', ...POI_KEYS].map((name) => [name, { type: 'text' }])),
};

/** The files to read. Of a whole Geofabrik download, those are its two POI layers. */
export async function findPoiSources(inputs: readonly string[], skipped: string[] = []): Promise<Source[]> {
  const sources = await findSources(inputs, [...OSM_EXTENSIONS, ...TABLE_EXTENSIONS], skipped);
  const isOtherLayer = ({ stem }: Source): boolean => /^gis[._]osm_(?!pois)/.test(stem);
  const layers = sources.filter(
    (source) => !isOtherLayer(source) && source.shape !== 'line' && source.shape !== 'none',
  );
  const plain = layers.filter(({ mayBeOther }) => !mayBeOther);
  const chosen = new Set([plain, layers].find((some) => some.length > 0) ?? sources);
  for (const source of sources) if (!chosen.has(source)) skipped.push(source.name);
  return [...chosen];
}

/** Streams the POIs of a file in any format. An area is placed at its centre. */
export async function* readPois(source: Source, options: ReadOptions, log: ReadLog): AsyncGenerator<Poi[]> {
  const osm = await detectOsm(source);
  const format = osm ?? (await detectFormat(source, options.encoding));
  if (!osm && !isFeatureFormat(format) && !(await hasShapes(source, format, options)))
    return yield* readTable(source, options, log);
  for await (const pois of osm ? readOsmPois(source, log.tally) : readShapes(source, options, log)) {
    log.tally.kept += pois.length;
    yield pois;
  }
  log.read(source.name, format);
}

/** Whether a table declares a geometry, which may be an area. */
async function hasShapes(source: Source, format: string, options: ReadOptions): Promise<boolean> {
  if ((format !== 'geopackage' && format !== 'parquet') || options.column?.lat) return false;
  return (await openTable(source, () => false, options)).geometry !== undefined;
}

function describe(field: (name: string) => string | null, source: Source, line: number): Omit<Poi, 'lat' | 'lon'> {
  return { id: field('poi_id') ?? `${source.stem}:${line}`, name: field('name'), ...classOfRow(field) };
}

async function* readTable(source: Source, options: ReadOptions, log: ReadLog): AsyncGenerator<Poi[]> {
  const fields = { ...TEXT_FIELDS, lat: LATITUDE, lon: LONGITUDE };
  for await (const { columns, lines } of readRecords([source], fields, options, log)) {
    const texts = columns as unknown as Record<string, (string | null)[]>;
    yield lines.map((line, row) => ({
      ...describe((name) => texts[name][row], source, line),
      lat: columns.lat[row],
      lon: columns.lon[row],
    }));
  }
}

async function* readShapes(source: Source, options: ReadOptions, log: ReadLog): AsyncGenerator<Poi[]> {
  const pois: Poi[] = [];
  let number = 0;
  for await (const feature of readFeatures(source, log.tally, options)) {
    const position = feature.geometry && positionOf(feature.geometry);
    number++;
    if (!position) log.tally.drop('neither a point nor an area', source.name, feature.line);
    else if (Math.abs(position.lat) > 90 || Math.abs(position.lon) > 180)
      log.tally.drop(OUT_OF_RANGE, source.name, feature.line);
    else pois.push({ ...describe(fieldsOf(feature, options), source, number), ...position });
    if (pois.length === 4096) yield pois.splice(0);
  }
  yield pois;
}

function positionOf(geometry: Geometry): { lat: number; lon: number } | undefined {
  const point =
    geometry.type === 'Point' ? geometry.coordinates : geometry.type === 'MultiPoint' && geometry.coordinates[0];
  if (point) return { lon: point[0], lat: point[1] };
  const area = areaOf(geometry);
  return area.length > 0 ? centreOf(area) : undefined;
}

/** Looks our fields up among a feature's properties, in any letter case. */
function fieldsOf({ id, properties }: Feature, { column = {} }: ReadOptions): (name: string) => string | null {
  const entries = Object.entries({ id, ...properties });
  const values = new Map(
    entries.map(([key, value]) => [key.toLowerCase().replaceAll('_', ' '), String(value ?? '').trim()]),
  );
  return (name) => {
    const { names: usual = [], weakNames = [] } = TEXT_FIELDS[name];
    const keys = column[name] ? [column[name]] : [name, ...usual, ...weakNames];
    return keys.map((key) => values.get(key.toLowerCase().replaceAll('_', ' '))).find(Boolean) ?? null;
  };
}
