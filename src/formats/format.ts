import { InputError } from '../errors.ts';
import { readHead, type Source } from './source.ts';
import { contentHead, openText } from './text.ts';

export type Format = 'delimited' | 'json' | 'geojson' | 'parquet' | 'gpx' | 'kml' | 'plt' | 'shapefile';

/** What to pick out of a folder or a zip. */
export const FEATURE_EXTENSIONS = ['geojson', 'json', 'geojsonl', 'geojsons', 'kml', 'shp'];
export const TABLE_EXTENSIONS = [
  ...['csv', 'tsv', 'tab', 'psv', 'txt', 'dat', 'jsonl', 'ndjson', 'parquet', 'gpx', 'plt'],
  ...FEATURE_EXTENSIONS,
];

const REFUSED: [RegExp, string][] = [
  [/^d0cf11e0/, 'is an Excel workbook. Save it as CSV.'],
  [/^(425a683.3141|fd377a58|28b52ffd|377abcaf|52617221)/, 'is packed with neither gzip nor zip. Unpack it first.'],
  [/^(504b0304|1f8b)/, 'is an archive inside an archive. Unpack it first.'],
];

/** Tells the format from the content, since extensions lie. */
export async function detectFormat(source: Source, encoding?: string): Promise<Format> {
  const magic = (await readHead(source, 8)).toString('hex');
  if (magic.startsWith('50415231')) return 'parquet';
  if (magic.startsWith('0000270a')) return 'shapefile';
  for (const [pattern, advice] of REFUSED) if (pattern.test(magic)) throw new InputError(`${source.name} ${advice}`);

  const binary = source.extension === 'pbf' || source.extension === 'parquet';
  const head = binary ? '' : contentHead(await openText(source, encoding));
  if (binary || (head.match(/[^\P{Cc}\s\0]/gu)?.length ?? 0) > 2 + head.length / 20 || head.startsWith('\0')) {
    throw new InputError(`${source.name} is corrupt, or in a format that this command does not read.`);
  }
  if (/^<(\?xml|!|[\w:]+(\s+[\w:]+\s*=|>\s*<))/.test(head)) {
    const root = /<(?:\w+:)?(\w+)/.exec(head.replace(/<!--[^]*?-->|<!DOCTYPE[^[>]*(\[[^]*?\])?/g, ''))?.[1];
    if (root === 'gpx' || (!root && source.extension === 'gpx')) return 'gpx';
    if (['kml', 'Document', 'Folder', 'Placemark'].includes(root ?? source.extension)) return 'kml';
    throw new InputError(`${source.name} is XML${root ? ` with the root <${root}>` : ''}, but neither GPX nor KML.`);
  }
  if (/^(\{|\[\s*([{[\]]|$))/.test(head[0] === '\x1e' ? head.slice(1) : head)) {
    const geo = /"type"\s*:\s*"Feature(Collection)?"|"features"\s*:\s*\[|^\{\s*"(type"\s*:\s*"\w+",\s*")?coordinates"/;
    return geo.test(head) || source.extension.startsWith('geojson') ? 'geojson' : 'json';
  }
  return source.extension === 'plt' || head.startsWith('Geolife trajectory') ? 'plt' : 'delimited';
}
