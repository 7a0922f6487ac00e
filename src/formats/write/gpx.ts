import type { Geometry, Position } from '../features/feature.ts';
import { type RowFeature, rowFeatures } from './features.ts';
import { inChunks } from './json.ts';
import { escapeXml, nameOf } from './kml.ts';
import { type Batches, plainText } from './values.ts';

/** The columns that `import pings` takes back from the extensions of a track, and of its points. */
const TRACK_COLUMNS = ['object_id', 'trip_id'];
const POINT_COLUMNS = ['accuracy_m', 'speed_mps', 'heading_deg', 'utc_offset_s'];

const isPing = (columns: readonly string[]): boolean =>
  !columns.includes('wkt') &&
  TRACK_COLUMNS.some((name) => columns.includes(name)) &&
  (columns.includes('ts') || columns.includes('seq'));

/** The order in which rows make tracks; undefined for rows that do not. */
export const trackOrder = (columns: readonly string[]): string[] | undefined =>
  isPing(columns) ? [...TRACK_COLUMNS, 'ts', 'seq'].filter((name) => columns.includes(name)) : undefined;

/**
 * Pings, which come in `trackOrder`, make a track for each object and trip. Other points are waypoints, and lines and
 * the rings of areas are the segments of a track. Rows without a geometry are left out.
 */
export async function* gpxChunks(batches: Batches): AsyncGenerator<string> {
  yield '<?xml version="1.0" encoding="UTF-8"?>\n';
  yield '<gpx version="1.1" creator="tragitto" xmlns="http://www.topografix.com/GPX/1/1" xmlns:t="urn:tragitto">\n';
  let openTrack: string | undefined;
  yield* inChunks(batches, function* (batch) {
    const arePings = isPing(batch.names as string[]);
    for (const { properties, geometry } of rowFeatures(batch)) {
      if (!geometry) continue;
      if (geometry.type !== 'Point') {
        const segments = linesOf(geometry).map(
          (line) => `<trkseg>${line.map((at) => `<trkpt ${place(at)}/>`).join('')}</trkseg>`,
        );
        yield `${trackStart(properties)}${segments.join('')}</trk>\n`;
      } else if (arePings) {
        const start = trackStart(properties);
        if (start !== openTrack) yield `${openTrack ? '</trkseg></trk>\n' : ''}${(openTrack = start)}<trkseg>\n`;
        yield `<trkpt ${place(geometry.coordinates)}>${time(properties)}${extensions(properties, POINT_COLUMNS)}</trkpt>\n`;
      } else yield `<wpt ${place(geometry.coordinates)}>${time(properties)}${name(nameOf(properties))}</wpt>\n`;
    }
  });
  yield `${openTrack ? '</trkseg></trk>\n' : ''}</gpx>\n`;
}

type Properties = RowFeature['properties'];

/** XML Schema's decimals have no exponent. */
const decimal = (value: number): string => (`${value}`.includes('e') ? value.toFixed(12) : `${value}`);
const place = ([lon, lat]: Position): string => `lat="${decimal(lat)}" lon="${decimal(lon)}"`;
const name = (value: unknown): string => (value == null ? '' : `<name>${escapeXml(plainText(value))}</name>`);
const time = ({ ts }: Properties): string => (typeof ts === 'string' ? `<time>${escapeXml(ts)}</time>` : '');
const trackStart = (properties: Properties): string =>
  `<trk>${name(properties.trip_id ?? properties.object_id ?? nameOf(properties))}${extensions(properties, TRACK_COLUMNS)}`;

function extensions(properties: Properties, columns: string[]): string {
  const given = columns.filter((column) => properties[column] != null);
  const elements = given.map((column) => `<t:${column}>${escapeXml(plainText(properties[column]))}</t:${column}>`);
  return given.length > 0 ? `<extensions>${elements.join('')}</extensions>` : '';
}

function linesOf(geometry: Geometry): Position[][] {
  if (geometry.type === 'GeometryCollection') return geometry.geometries.flatMap(linesOf);
  if (geometry.type === 'Point') return [[geometry.coordinates]];
  if (geometry.type === 'MultiPolygon') return geometry.coordinates.flat();
  return geometry.type === 'LineString' || geometry.type === 'MultiPoint'
    ? [geometry.coordinates]
    : (geometry.coordinates as Position[][]);
}
