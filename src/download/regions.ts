// Geofabrik's index of extracts, after https://download.geofabrik.de/technical.html, and the choice of one.
import { z } from 'zod';
import { InputError, TragittoError } from '../errors.ts';
import { RADIANS_PER_DEGREE } from '../geo/distance.ts';
import type { Spot } from '../geo/footprint.ts';
import { type Area, PolygonIndex } from '../geo/polygon-index.ts';
import { shown } from './web.ts';

export const GEOFABRIK_INDEX = 'https://download.geofabrik.de/index-v1.json';
/** Among few pings, so many may be strays whatever the share to be covered: this number, or this share if less. */
const STRAYS = { count: 10, share: 0.1 };

const polygon = z.array(z.array(z.array(z.number())));
const feature = z.object({
  properties: z.object({
    id: z.string().min(1),
    parent: z.string().nullish(),
    name: z.string().nullish(),
    'iso3166-1:alpha2': z.array(z.string()).optional().catch(undefined),
    'iso3166-2': z.array(z.string()).optional().catch(undefined),
    urls: z.object({ pbf: z.string() }),
  }),
  geometry: z
    .union([
      z.object({ type: z.literal('MultiPolygon'), coordinates: z.array(polygon) }),
      z.object({ type: z.literal('Polygon'), coordinates: polygon.transform((rings) => [rings]) }),
    ])
    .nullish(),
});

export interface Region {
  id: string;
  name: string;
  /** None for a continent. */
  parent?: string;
  /** Of ISO 3166. */
  codes: string[];
  url: URL;
  area: Area;
}

/** A region without a PBF file is passed over. */
export function parseIndex(text: string, indexUrl: URL): Region[] {
  let features: unknown;
  try {
    features = JSON.parse(text).features;
  } catch {
    // Such as the login page of a network.
  }
  const regions = (Array.isArray(features) ? features : []).flatMap((item): Region[] => {
    const { properties: facts, geometry } = feature.safeParse(item).data ?? {};
    const url = facts && fileUrl(facts.urls.pbf, indexUrl);
    if (!facts || !url) return [];
    const area = (geometry?.coordinates ?? []).map((rings) => rings.map((ring) => ring.flatMap(([x, y]) => [x, y])));
    const name = (facts.name ?? facts.id).replace(/\s*<br\s*\/?>\s*/g, ' ');
    const codes = [...(facts['iso3166-1:alpha2'] ?? []), ...(facts['iso3166-2'] ?? [])];
    return [{ id: facts.id, name, parent: facts.parent ?? undefined, codes, url, area }];
  });
  if (regions.length > 0) return regions;
  throw new TragittoError(`${shown(indexUrl)} is no index of extracts like Geofabrik's index-v1.json.`);
}

/** A mirror's copy of the index still names Geofabrik's own server. Its files are sought beside the copy. */
function fileUrl(stated: string, indexUrl: URL): URL | undefined {
  if (!URL.canParse(stated, indexUrl.href)) return undefined;
  const url = new URL(stated, indexUrl);
  if (url.hostname === new URL(GEOFABRIK_INDEX).hostname) return new URL(`.${url.pathname}`, indexUrl);
  return ['https:', indexUrl.protocol].includes(url.protocol) ? url : undefined;
}

/** By its id, its path on the server, its name or its ISO code. */
export function regionNamed(regions: Region[], wanted: string): Region {
  const plain = (text: string): string =>
    text
      .normalize('NFD')
      .replace(/\p{M}/gu, '')
      .toLowerCase()
      .trim()
      .replace(/[\s_]+/g, '-');
  const key = plain(wanted);
  const pathOf = ({ url }: Region): string => url.pathname.replace(/(-latest)?\.osm\.pbf$/, '');
  const tests: ((region: Region) => boolean)[] = [
    ({ id }) => id === wanted,
    (region) => plain(region.name) === key || pathOf(region).endsWith(`/${key}`),
    ({ codes }) => codes.map(plain).includes(key),
  ];
  const found = tests.map((test) => regions.filter(test)).find((some) => some.length > 0) ?? [];
  if (found.length === 1) return found[0];
  const ids = (some: Region[]): string =>
    some
      .slice(0, 8)
      .map(({ id }) => id)
      .join(', ');
  if (found.length > 1) throw new InputError(`--region ${wanted} could be any of ${ids(found)}. Give one of these.`);
  const alike = regions.filter(({ id, name }) => plain(`${id} ${name}`).includes(key.slice(0, 4)));
  const advice = alike.length > 0 ? `Did you mean ${ids(alike)}?` : 'Use --pings or --bbox to have one chosen.';
  throw new InputError(`The index has no region ${wanted}. ${advice}`);
}

export interface Choice {
  region: Region;
  /** The positions that it does not hold. */
  outside: number;
  /** Smaller regions that hold much of the rest between them, with their shares. */
  parts: { region: Region; share: number }[];
}

/** The smallest region that holds a share of the positions; undefined if none holds even half. */
export function chooseRegion(regions: Region[], spots: Spot[], share: number): Choice | undefined {
  const bySize = regions.map((region) => ({ region, size: sizeOf(region.area) })).sort((a, b) => a.size - b.size);
  const index = new PolygonIndex(bySize.map(({ region }) => region.area));
  const placed = spots.map(({ lat, lon, count }) => ({ count, holders: index.areasAt(lat, lon) }));
  const total = (some: typeof placed): number => some.reduce((sum, { count }) => sum + count, 0);
  const heldBy = (some: typeof placed): number[] => {
    const counts = bySize.map(() => 0);
    for (const { count, holders } of some) for (const holder of holders) counts[holder] += count;
    return counts;
  };

  // What only a continent holds is at sea, where there are no roads to fetch.
  const anywhere = placed.filter(({ holders }) => holders.length > 0);
  const ashore = anywhere.filter(({ holders }) => holders.some((holder) => bySize[holder].region.parent));
  const counted = 2 * total(ashore) > total(anywhere) ? ashore : anywhere;
  const [count, held] = [total(counted), heldBy(counted)];
  const spared = share < 1 ? Math.max((1 - share) * count, Math.min(STRAYS.count, STRAYS.share * count)) : 0;
  const enough = Math.min(count - spared, Math.max(...held));
  const chosen = held.findIndex((own) => own > 0 && own >= enough);
  const outside = total(placed) - (heldBy(placed)[chosen] ?? 0);
  if (chosen < 0 || (2 * total(anywhere) < total(placed) && share > 0.5)) return undefined;

  const smallest = heldBy(counted.map(({ count: own, holders }) => ({ count: own, holders: holders.slice(0, 1) })));
  const parts = smallest
    .map((own, i) => ({ region: bySize[i].region, share: own / count }))
    .filter((part, i) => i < chosen && part.share >= 0.02)
    .sort((a, b) => b.share - a.share);
  return { region: bySize[chosen].region, outside, parts };
}

/** In proportion to its surface on the globe. */
function sizeOf(area: Area): number {
  const ringSize = (ring: ArrayLike<number>): number => {
    const height = (at: number): number => Math.sin(ring[at + 1] * RADIANS_PER_DEGREE);
    let twice = 0;
    for (let i = 0, j = ring.length - 2; i < ring.length; j = i, i += 2)
      twice += (ring[i] - ring[j]) * (height(i) + height(j));
    return Math.abs(twice);
  };
  return area.reduce(
    (sum, rings) => sum + rings.reduce((own, ring, i) => own + (i === 0 ? 1 : -1) * ringSize(ring), 0),
    0,
  );
}
