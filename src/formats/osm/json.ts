// What the Overpass API answers to [out:json]: https://wiki.openstreetmap.org/wiki/OSM_JSON
import { InputError } from '../../errors.ts';
import { isObject, readJsonItems } from '../json.ts';
import type { Source } from '../source.ts';
import { Tally } from '../tally.ts';
import { openText } from '../text.ts';
import { isOnEarth, NO_TAGS, OSM_TYPES, type OsmElement, type OsmNode, type OsmType, type Tags } from './element.ts';
import { gaveUpError } from './xml.ts';

type Item = Record<string, unknown>;

const TAIL_CHARS = 2000;

export async function* readOsmJson(source: Source, types: readonly OsmType[]): AsyncGenerator<OsmElement[]> {
  const text = await openText(source);
  let tail = '';
  async function* chunks(): AsyncGenerator<string> {
    for await (const chunk of text.chunks()) {
      tail = (tail + chunk.slice(-TAIL_CHARS)).slice(-TAIL_CHARS);
      yield chunk;
    }
  }
  const isList = (member: string, depth: number): boolean => depth === 1 && member === 'elements';
  for await (const items of readJsonItems(source, { ...text, chunks }, new Tally(), isList)) {
    yield items.flatMap(({ value, line }) => elementsOf(value, types, `${source.name}:${line}`));
  }
  if (/\]\s*,\s*"remark"\s*:\s*"runtime error/.test(tail)) throw gaveUpError(source.name);
}

function elementsOf(item: Item, types: readonly OsmType[], place: string): OsmElement[] {
  const type = OSM_TYPES.find((known) => known === item.type);
  if (!type) return [];
  const idOf = (value: unknown): number => {
    if (!Number.isSafeInteger(value)) throw new InputError(`${place}: this ${type} has an id that is not valid.`);
    return value as number;
  };
  const nodeOf = (id: unknown, { lon, lat }: Item): OsmNode => {
    if (typeof lon !== 'number' || typeof lat !== 'number' || !isOnEarth(lon, lat)) {
      throw new InputError(`${place}: this ${type} has no valid lat and lon.`);
    }
    return { type: 'node', id: idOf(id), lon, lat, tags: NO_TAGS };
  };
  const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
  const nodeIds = listOf(item.nodes);
  // `out geom` places a way's nodes inside the way.
  const placed = types.includes('node') && type === 'way' ? listOf(item.geometry).slice(0, nodeIds.length) : [];
  const elements: OsmElement[] = placed.flatMap((position, i) =>
    isObject(position) ? nodeOf(nodeIds[i], position) : [],
  );
  if (!types.includes(type)) return elements;

  const common = {
    id: idOf(item.id),
    version: typeof item.version === 'number' ? item.version : undefined,
    tags: tagsOf(item.tags),
  };
  if (type === 'node') return [{ ...nodeOf(item.id, item), ...common }];
  if (type === 'way') return [...elements, { type, nodeIds: nodeIds.map(idOf), ...common }];
  const members = listOf(item.members)
    .filter(isObject)
    .map(({ type: kind, ref, role }) => ({
      type: kind as OsmType,
      id: idOf(ref),
      role: typeof role === 'string' ? role : '',
    }));
  return [{ type, members, ...common }];
}

function tagsOf(tags: unknown): Tags {
  const entries = isObject(tags) ? Object.entries(tags).filter(([, value]) => typeof value === 'string') : [];
  return entries.length > 0 ? new Map(entries as [string, string][]) : NO_TAGS;
}
