import { centreOf } from '../../geo/area.ts';
import type { OsmRelation, OsmWay, Tags } from '../osm/element.ts';
import { readOsm } from '../osm/read-osm.ts';
import type { Source } from '../source.ts';
import type { Tally } from '../tally.ts';
import { classOfTags, type Poi } from './categories.ts';

type Unplaced = Omit<Poi, 'lat' | 'lon'>;

/** A way or a multipolygon, with the node ids of its outer ways. */
interface Outline {
  poi: Unplaced;
  ways: number[][];
}

export const OUTSIDE_EXTRACT = 'outline not in the file';

function poiOf({ type, id, tags }: { type: string; id: number; tags: Tags }): Unplaced | undefined {
  const found = classOfTags(tags);
  return found && { id: `${type}/${id}`, name: tags.get('name') ?? null, ...found };
}

/** Streams the POIs of an OSM file: its nodes, then the centres of its ways and multipolygons. */
export async function* readOsmPois(source: Source, tally: Tally): AsyncGenerator<Poi[]> {
  const outlines = await readOutlines(source);
  const positions = new Positions(outlines.flatMap(({ ways }) => ways.flat()));
  for await (const nodes of readOsm(source, ['node'])) {
    const pois: Poi[] = [];
    for (const node of nodes) {
      positions.offer(node.id, node.lon, node.lat);
      const poi = poiOf(node);
      if (poi) pois.push({ ...poi, lat: node.lat, lon: node.lon });
    }
    yield pois;
  }
  const areas: Poi[] = [];
  for (const { poi, ways } of outlines) {
    const rings = joinWays(ways).map((ids) => ids.flatMap((id) => positions.get(id)));
    const area = rings.filter((ring) => ring.length > 0).map((ring) => [ring]);
    if (area.length > 0) areas.push({ ...poi, ...centreOf(area) });
    else tally.dropMany(OUTSIDE_EXTRACT, 1, [poi.id]);
  }
  yield areas;
}

async function readOutlines(source: Source): Promise<Outline[]> {
  const outlines: Outline[] = [];
  const byMember = new Map<number, Outline[]>();
  const addRelation = (relation: OsmRelation): void => {
    const poi = relation.tags.get('type') === 'multipolygon' && poiOf(relation);
    if (!poi) return;
    const outline: Outline = { poi, ways: [] };
    outlines.push(outline);
    for (const { type, id, role } of relation.members) {
      if (type === 'way' && role !== 'inner') byMember.set(id, [...(byMember.get(id) ?? []), outline]);
    }
  };
  const addWay = (way: OsmWay): void => {
    for (const { ways } of byMember.get(way.id) ?? []) ways.push(way.nodeIds);
    const poi = poiOf(way);
    // A street that is tagged as a market or a sight is no spot.
    const isStreet = way.tags.has('highway') && way.nodeIds[0] !== way.nodeIds.at(-1);
    if (poi && !isStreet) outlines.push({ poi, ways: [way.nodeIds] });
  };
  for await (const relations of readOsm(source, ['relation'])) relations.forEach(addRelation);
  for await (const ways of readOsm(source, ['way'])) ways.forEach(addWay);
  return outlines;
}

/** Joins ways end to end into rings, as far as they go. */
function joinWays(ways: number[][]): number[][] {
  const left = [...ways];
  const rings: number[][] = [];
  for (let ring = left.pop(); ring; ring = left.pop()) {
    while (ring[0] !== ring.at(-1)) {
      const end = ring.at(-1);
      const next = left.findIndex((way) => way[0] === end || way.at(-1) === end);
      if (next < 0) break;
      const [way] = left.splice(next, 1);
      ring = ring.concat((way[0] === end ? way : way.toReversed()).slice(1));
    }
    rings.push(ring);
  }
  return rings;
}

/** The positions of some nodes, in sorted arrays: a Map holds too few entries for a country. */
class Positions {
  private readonly ids: Float64Array;
  private readonly lonLats: Float64Array;

  constructor(ids: number[]) {
    this.ids = Float64Array.from(ids).sort();
    this.lonLats = new Float64Array(2 * ids.length).fill(NaN);
  }

  offer(id: number, lon: number, lat: number): void {
    const at = this.find(id);
    if (this.ids[at] === id) this.lonLats.set([lon, lat], 2 * at);
  }

  /** lon, lat; nothing for a node that the file lacks. */
  get(id: number): number[] {
    const at = 2 * this.find(id);
    return Number.isNaN(this.lonLats[at]) ? [] : [this.lonLats[at], this.lonLats[at + 1]];
  }

  private find(id: number): number {
    let [low, high] = [0, this.ids.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.ids[middle] < id) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
