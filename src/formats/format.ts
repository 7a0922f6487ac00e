import { InputError } from '../errors.ts';
import { NOT_A_WORKBOOK, otherFormat, otherXml } from './other-formats.ts';
import { readHead, type Source } from './source.ts';
import { contentHead, openText } from './text.ts';

export type Format = 'delimited' | 'json' | 'geojson' | 'parquet' | 'gpx' | 'kml' | 'plt' | 'shapefile' | 'geopackage';

/** What to pick out of a folder or an archive. */
export const FEATURE_EXTENSIONS = ['geojson', 'json', 'geojsonl', 'geojsons', 'kml', 'shp', 'gpkg', 'geoparquet'];
/** A file with one of these, in a folder of data, must be readable. Any other may hold something else. */
export const PLAIN_EXTENSIONS = [
  ...['csv', 'tsv', 'tab', 'psv', 'txt', 'dat', 'jsonl', 'ndjson', 'parquet', 'gpx', 'plt'],
  ...['geojson', 'json', 'geojsonl', 'geojsons', 'kml', 'shp', 'pbf', 'osm'],
];
export const TABLE_EXTENSIONS = [
  ...['csv', 'tsv', 'tab', 'psv', 'txt', 'dat', 'jsonl', 'ndjson', 'parquet', 'gpx', 'plt'],
  ...FEATURE_EXTENSIONS,
];

export const isGeoPackage = (head: Buffer): boolean => head.toString('latin1', 0, 16) === 'SQLite format 3\0';

/** Tells the format from the content, since extensions lie. */
export async function detectFormat(source: Source, encoding?: string): Promise<Format> {
  const start = await readHead(source, 512);
  const magic = start.toString('hex', 0, 8);
  if (magic.startsWith('50415231')) return 'parquet';
  if (magic.startsWith('0000270a')) return 'shapefile';
  if (isGeoPackage(start)) return 'geopackage';
  const other = magic.startsWith('504b') && source.path ? NOT_A_WORKBOOK : otherFormat(start);
  if (other) throw new InputError(`${source.name} ${other}`);

  const binary = source.extension === 'pbf' || source.extension === 'parquet';
  const head = binary ? '' : contentHead(await openText(source, encoding));
  if (binary || (head.match(/[^\P{Cc}\s\0]/gu)?.length ?? 0) > 2 + head.length / 20 || head.startsWith('\0')) {
    throw new InputError(`${source.name} is corrupt, or in a format that this command does not read.`);
  }
  if (/^<(\?xml|!|[\w:]+(\s+[\w:]+\s*=|>\s*<))/.test(head)) {
    const root = /<(?:\w+:)?(\w[\w-]*)/.exec(head.replace(/<!--[^]*?-->|<!DOCTYPE[^[>]*(\[[^]*?\])?/g, ''))?.[1];
    if (root === 'gpx' || (!root && source.extension === 'gpx')) return 'gpx';
    if (['kml', 'Document', 'Folder', 'Placemark'].includes(root ?? source.extension)) return 'kml';
    throw new InputError(`${source.name} ${otherXml(root)}`);
  }
  if (/^(\{|\[\s*([{[\]]|$))/.test(head[0] === '\x1e' ? head.slice(1) : head)) {
    const geo = /"type"\s*:\s*"Feature(Collection)?"|"features"\s*:\s*\[|^\{\s*"(type"\s*:\s*"\w+",\s*")?coordinates"/;
    return geo.test(head) || source.extension.startsWith('geojson') ? 'geojson' : 'json';
  }
  return source.extension === 'plt' || head.startsWith('Geolife trajectory') ? 'plt' : 'delimited';
}
