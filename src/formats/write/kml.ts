import type { Geometry, Position } from '../features/feature.ts';
import { type RowFeature, rowFeatures } from './features.ts';
import { inChunks } from './json.ts';
import { type Batches, plainText } from './values.ts';

/** The first of these columns that has a value names a placemark. */
const NAME_COLUMNS = ['name', 'zone', 'trip_id', 'site_id', 'object_id', 'edge_id'];
const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

export const nameOf = (properties: RowFeature['properties']): unknown =>
  NAME_COLUMNS.map((column) => properties[column]).find((value) => value != null);

/** Text for an element or an attribute. Characters that XML cannot hold at all become U+FFFD. */
export function escapeXml(text: string): string {
  return text.replace(/[&<>"\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, (character) => {
    return ENTITIES[character] ?? ('\t\n\r'.includes(character) ? `&#${character.charCodeAt(0)};` : '\uFFFD');
  });
}

/** Wraps placemarks, folders and styles into a document. */
export async function* kmlDocument(
  name: string,
  content: AsyncIterable<string> | Iterable<string>,
): AsyncGenerator<string> {
  yield '<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2">\n';
  yield `<Document><name>${escapeXml(name)}</name>\n`;
  yield* content;
  yield '</Document>\n</kml>\n';
}

export function kmlFolder(name: string, content: Iterable<string>): string {
  return `<Folder><name>${escapeXml(name)}</name>\n${[...content].join('')}</Folder>\n`;
}

/** Properties go to ExtendedData, and never to a description, which viewers show as HTML. */
export function kmlPlacemark({ properties, geometry }: RowFeature, styleId?: string): string {
  const name = nameOf(properties);
  const data = Object.entries(properties)
    .filter(([key, value]) => value != null && key !== 'name')
    .map(([key, value]) => `<Data name="${escapeXml(key)}"><value>${escapeXml(plainText(value))}</value></Data>`);
  return [
    '<Placemark>',
    name == null ? '' : `<name>${escapeXml(plainText(name))}</name>`,
    typeof properties.ts === 'string' ? `<TimeStamp><when>${escapeXml(properties.ts)}</when></TimeStamp>` : '',
    styleId ? `<styleUrl>#${escapeXml(styleId)}</styleUrl>` : '',
    `<ExtendedData>${data.join('')}</ExtendedData>`,
    geometry ? kmlGeometry(geometry) : '',
    '</Placemark>\n',
  ].join('');
}

export async function* kmlChunks(batches: Batches, name: string): AsyncGenerator<string> {
  async function* folder(): AsyncGenerator<string> {
    // GDAL makes a layer of each folder, and so finds one even in an empty table.
    yield `<Folder><name>${escapeXml(name)}</name>\n`;
    yield* inChunks(batches, function* (batch) {
      for (const feature of rowFeatures(batch)) yield kmlPlacemark(feature);
    });
    yield '</Folder>\n';
  }
  yield* kmlDocument(name, folder());
}

function kmlGeometry(geometry: Geometry): string {
  const several = (parts: string[]): string => `<MultiGeometry>${parts.join('')}</MultiGeometry>`;
  switch (geometry.type) {
    case 'Point':
      return point(geometry.coordinates);
    case 'MultiPoint':
      return several(geometry.coordinates.map(point));
    case 'LineString':
      return line(geometry.coordinates);
    case 'MultiLineString':
      return several(geometry.coordinates.map(line));
    case 'Polygon':
      return polygon(geometry.coordinates);
    case 'MultiPolygon':
      return several(geometry.coordinates.map(polygon));
    case 'GeometryCollection':
      return several(geometry.geometries.map(kmlGeometry));
  }
}

const coordinates = (positions: Position[]): string =>
  `<coordinates>${positions.map(([lon, lat]) => `${lon},${lat}`).join(' ')}</coordinates>`;

const point = (position: Position): string => `<Point>${coordinates([position])}</Point>`;

const line = (positions: Position[]): string =>
  `<LineString><tessellate>1</tessellate>${coordinates(positions)}</LineString>`;

function polygon(rings: Position[][]): string {
  const boundaries = rings.map((ring, i) => {
    const element = i === 0 ? 'outerBoundaryIs' : 'innerBoundaryIs';
    return `<${element}><LinearRing>${coordinates(ring)}</LinearRing></${element}>`;
  });
  return `<Polygon>${boundaries.join('')}</Polygon>`;
}
