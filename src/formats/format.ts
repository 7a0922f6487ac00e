import { InputError } from '../errors.ts';
import { otherFormat, otherXml } from './other-formats.ts';
import { readHead, type Source } from './source.ts';
import { contentHead, openText } from './text.ts';

/** Those that hold pings and nothing else. */
export type DeviceFormat = 'gpx' | 'tcx' | 'fit' | 'nmea' | 'plt';
export type Format =
  | DeviceFormat
  | ('delimited' | 'json' | 'parquet' | 'xlsx' | 'geopackage' | 'timeline' | 'gtfs-realtime' | 'recorder')
  | ('geojson' | 'kml' | 'shapefile');

/** What to pick out of a folder or an archive. */
export const FEATURE_EXTENSIONS = ['geojson', 'json', 'geojsonl', 'geojsons', 'kml', 'shp', 'gpkg', 'geoparquet'];
/** A file with one of these, in a folder of data, must be readable. Any other may hold something else. */
export const PLAIN_EXTENSIONS = [
  ...['csv', 'tsv', 'tab', 'psv', 'txt', 'dat', 'jsonl', 'ndjson', 'parquet', 'gpx', 'plt'],
  ...['geojson', 'json', 'geojsonl', 'geojsons', 'kml', 'shp', 'pbf', 'osm'],
];
export const TABLE_EXTENSIONS = [
  ...['csv', 'tsv', 'tab', 'psv', 'txt', 'dat', 'jsonl', 'ndjson', 'parquet', 'gpx', 'plt'],
  ...['xlsx', 'xlsm', 'pq', 'fit', 'tcx', 'nmea', 'nma', 'log', 'rec', 'pb'],
  ...FEATURE_EXTENSIONS,
];

const NMEA_LINE = /^(NMEA,|[^,;|$]{0,40})\$[A-Z]{4,6},/;
const TIMELINE =
  /^\{\s*"(semanticSegments|rawSignals|timelineObjects|timelineEdits)"\s*:|^\[[^]*"(timelinePath|topCandidate)"\s*:/;

export const isGeoPackage = (head: Buffer): boolean => head.toString('latin1', 0, 16) === 'SQLite format 3\0';

/** Tells the format from the content, since extensions lie. */
export async function detectFormat(source: Source, encoding?: string): Promise<Format> {
  const start = await readHead(source, 512);
  const magic = start.toString('hex', 0, 8);
  if (magic.startsWith('50415231')) return 'parquet';
  if (magic.startsWith('0000270a')) return 'shapefile';
  if (isGeoPackage(start)) return 'geopackage';
  if (magic.startsWith('504b0304') && (source.path || /^xls[xm]$/.test(source.extension))) return 'xlsx';
  if (/^0[ce]/.test(magic) && start.toString('latin1', 8, 12) === '.FIT') return 'fit';
  // A feed starts with its header, and that with its version, such as "2.0".
  if (/^0a..0a0[1-5]3[0-2]/.test(magic)) return 'gtfs-realtime';
  if (start.includes('$') && (await isNmea(source, encoding))) return 'nmea';
  const other = otherFormat(start);
  if (other) throw new InputError(`${source.name} ${other}`);

  const binary = source.extension === 'pbf' || source.extension === 'parquet';
  const head = binary ? '' : contentHead(await openText(source, encoding));
  // oxlint-disable-next-line no-control-regex -- Hive separates cells by Ctrl-A.
  if (binary || (head.match(/[^\P{Cc}\s\0\x01]/gu)?.length ?? 0) > 2 + head.length / 20 || head.startsWith('\0')) {
    throw new InputError(`${source.name} is corrupt, or in a format that this command does not read.`);
  }
  if (/^<(\?xml|!|[\w:]+(\s+[\w:]+\s*=|>\s*<))/.test(head)) {
    const root = /<(?:\w+:)?(\w[\w-]*)/.exec(head.replace(/<!--[^]*?-->|<!DOCTYPE[^[>]*(\[[^]*?\])?/g, ''))?.[1];
    if (root === 'gpx' || (!root && source.extension === 'gpx')) return 'gpx';
    if (root === 'TrainingCenterDatabase') return 'tcx';
    if (['kml', 'Document', 'Folder', 'Placemark'].includes(root ?? source.extension)) return 'kml';
    throw new InputError(`${source.name} ${otherXml(root)}`);
  }
  if (TIMELINE.test(head)) return 'timeline';
  if (/^\d{4}-[\d:T-]+Z\t[^\t\n]*\t\{.*"_type"/.test(head)) return 'recorder';
  if (/^(\{|\[\s*([{[\]]|$))/.test(head[0] === '\x1e' ? head.slice(1) : head)) {
    const geo = /"type"\s*:\s*"Feature(Collection)?"|"features"\s*:\s*\[|^\{\s*"(type"\s*:\s*"\w+",\s*")?coordinates"/;
    return geo.test(head) || source.extension.startsWith('geojson') ? 'geojson' : 'json';
  }
  return source.extension === 'plt' || head.startsWith('Geolife trajectory') ? 'plt' : 'delimited';
}

/** Loggers put their own lines between the sentences, and receivers their binary messages. */
async function isNmea(source: Source, encoding = 'latin1'): Promise<boolean> {
  const lines = (await openText(source, encoding)).head.split('\n').filter((line) => line.trim() !== '');
  const sentences = lines.filter((line) => NMEA_LINE.test(line));
  return sentences.length > lines.length / 4 && sentences.some((line) => /\$(?!P)[A-Z]{5},/.test(line));
}
