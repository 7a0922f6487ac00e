import { InputError } from '../../errors.ts';
import { readHead, type Source } from '../source.ts';
import { openText } from '../text.ts';
import type { OsmElement, OsmType } from './element.ts';
import { readOsmJson } from './json.ts';
import { readOsmPbf } from './pbf.ts';
import { readOsmXml } from './xml.ts';

/** What to pick out of a folder or a zip. */
export const OSM_EXTENSIONS = ['pbf', 'osm'];

const READERS = { 'OSM PBF': readOsmPbf, 'OSM XML': readOsmXml, 'Overpass JSON': readOsmJson };
export type OsmFormat = keyof typeof READERS;

/** Its `elements` begin with one of ours, or there are none after its `osm3s`. */
const OVERPASS_JSON = /"osm3s"\s*:|"elements"\s*:\s*\[\s*\{[^{}]{0,200}"type"\s*:\s*"(node|way|relation)"/;

/** Tells OpenStreetMap data by its content; undefined for any other file. */
export async function detectOsm(source: Source): Promise<OsmFormat | undefined> {
  if ((await readHead(source, 32)).includes('\tOSMHeader', 4)) return 'OSM PBF';
  const head = (await openText(source)).head.replace(/<!--[^]*?-->/g, '');
  if (/^\s*\{/.test(head)) return /"elements"\s*:/.test(head) && OVERPASS_JSON.test(head) ? 'Overpass JSON' : undefined;
  return /^\s*</.test(head) && /<(?:\w+:)?(\w+)/.exec(head)?.[1] === 'osm' ? 'OSM XML' : undefined;
}

/**
 * Streams the elements of the given types from OSM PBF, OSM XML or Overpass JSON, in batches and in the file's order.
 * Other types cost little, so read once for the ways and again for their nodes.
 */
export async function* readOsm<Type extends OsmType>(
  source: Source,
  types: readonly Type[],
): AsyncGenerator<Extract<OsmElement, { type: Type }>[]> {
  const format = await detectOsm(source);
  if (!format) throw new InputError(`${source.name} is neither OSM PBF nor OSM XML.`);
  yield* READERS[format](source, types) as AsyncIterable<Extract<OsmElement, { type: Type }>[]>;
}
