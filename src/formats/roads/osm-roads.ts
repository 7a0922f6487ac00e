import { InputError } from '../../errors.ts';
import type { Profile, RoadEdge } from '../../network/road.ts';
import { readOsm } from '../osm/read-osm.ts';
import type { Source } from '../source.ts';
import { Tally } from '../tally.ts';
import { NodeJoin, type Vertex } from './node-join.ts';
import { type WayUse, wayUse } from './profiles.ts';
import { RestrictionResolver } from './restrictions.ts';
import type { RoadStream } from './road-stream.ts';
import { Buckets, bucketOf, HASH_BUCKETS, SpillFile, Spool } from './spill.ts';

interface Way extends WayUse {
  id: number;
  nodeIds: number[];
}

const EDGES_A_BATCH = 2000;

/**
 * The roads of OpenStreetMap files, which may overlap and be in any order. One pass reads the ways and one their
 * nodes; both wait on disk, so memory grows with the turn restrictions alone.
 */
export function osmRoads(sources: Source[], format: string, profile: Profile): RoadStream {
  const name = sources.map((source) => source.name).join(', ');
  const tally = new Tally();
  const resolver = new RestrictionResolver(profile);
  const dropWay = (reason: string, id: number): void => tally.dropMany(reason, 1, [`way ${id}`]);

  async function readWays(file: SpillFile): Promise<DistinctWays> {
    const ways = new DistinctWays(file);
    for (const source of sources) {
      for await (const elements of readOsm(source, ['way', 'relation'])) {
        for (const element of elements) {
          if (element.type === 'relation') {
            resolver.addRelation(element);
            continue;
          }
          const use = wayUse(element.tags, profile);
          if (use === 'closed') dropWay('closed by access tags', element.id);
          else if (use) ways.add({ id: element.id, nodeIds: withoutStutter(element.nodeIds), ...use });
        }
      }
    }
    return ways;
  }

  async function placeNodes(ways: DistinctWays, file: SpillFile): Promise<NodeJoin> {
    const join = new NodeJoin(file);
    for (const way of ways) for (const nodeId of way.nodeIds) join.ask(nodeId);
    for (const source of sources) {
      for await (const nodes of readOsm(source, ['node']))
        for (const node of nodes) join.offer(node.id, node.lon, node.lat);
    }
    join.join();
    return join;
  }

  async function* edges(): AsyncGenerator<RoadEdge[]> {
    const file = new SpillFile();
    try {
      const ways = await readWays(file);
      const join = await placeNodes(ways, file);
      let batch: RoadEdge[] = [];
      let shortened = 0;
      for (const way of ways) {
        const vertices = way.nodeIds.map((nodeId) => join.next(nodeId));
        const stretches = splitAtJunctions(vertices);
        if (stretches.length === 0) {
          dropWay('with nodes missing from the file', way.id);
          continue;
        }
        tally.kept++;
        if (vertices.includes(undefined)) shortened++;
        stretches.forEach((stretch, index) => {
          const edge = toEdge(way, stretch, index);
          resolver.addEdge(edge);
          batch.push(edge);
        });
        if (batch.length >= EDGES_A_BATCH) {
          yield batch;
          batch = [];
        }
      }
      if (tally.kept === 0) {
        const cause = tally.dropped > 0 ? `: ${tally.describe().join('; ')}` : '';
        throw new InputError(
          `${name} has no roads for the ${profile} profile${cause}. It needs highways and their nodes.`,
        );
      }
      yield batch;
      stream.restrictions = resolver.resolve();
      if (shortened > 0) {
        stream.warnings.push(`Ways cut short where the file lacks their nodes: ${shortened.toLocaleString('en-US')}.`);
      }
    } finally {
      file.close();
    }
  }

  const description = `${name}: ${format}, ${profile} profile`;
  const tallies = { ways: tally, 'turn restrictions': resolver.tally };
  const stream: RoadStream = { description, edges: edges(), restrictions: [], tallies, warnings: [] };
  return stream;
}

/** Ways on disk, each id once: extracts overlap, and a second copy would make a junction of every node. */
class DistinctWays {
  private readonly ways: Spool<Way>;
  private readonly ids: Buckets;
  private isRepeat: Uint8Array | undefined;

  constructor(file: SpillFile) {
    this.ways = new Spool(file);
    this.ids = new Buckets(file, 2);
  }

  add(way: Way): void {
    this.ids.add(bucketOf(way.id), way.id, this.ways.length);
    this.ways.push(way);
  }

  *[Symbol.iterator](): Generator<Way> {
    const isRepeat = (this.isRepeat ??= this.findRepeats());
    let index = 0;
    for (const way of this.ways) if (!isRepeat[index++]) yield way;
  }

  private findRepeats(): Uint8Array {
    const isRepeat = new Uint8Array(this.ways.length);
    for (let bucket = 0; bucket < HASH_BUCKETS; bucket++) {
      const records = this.ids.take(bucket);
      const seen = new Set<number>();
      for (let i = 0; i < records.length; i += 2) {
        if (seen.has(records[i])) isRepeat[records[i + 1]] = 1;
        seen.add(records[i]);
      }
    }
    return isRepeat;
  }
}

const withoutStutter = (nodeIds: number[]): number[] => nodeIds.filter((id, i) => id !== nodeIds[i - 1]);

/** A missing node ends a stretch: a line drawn across the gap would be a road that nobody mapped. */
function splitAtJunctions(vertices: (Vertex | undefined)[]): Vertex[][] {
  const stretches: Vertex[][] = [[]];
  for (const vertex of vertices) {
    if (vertex) stretches[stretches.length - 1].push(vertex);
    if (!vertex || vertex.shared) stretches.push(vertex ? [vertex] : []);
  }
  return stretches.filter((stretch) => stretch.length > 1);
}

function toEdge(way: Way, stretch: Vertex[], index: number): RoadEdge {
  if (way.direction === 'backward') stretch.reverse();
  const line: number[] = [];
  for (const { lon, lat } of stretch) line.push(lon, lat);
  return {
    // The way's id and three digits, so that the same street has the same id in any extract around it.
    edgeId: index < 1000 ? `${way.id}${String(index).padStart(3, '0')}` : `${way.id}_${index}`,
    source: String(stretch[0].nodeId),
    target: String(stretch[stretch.length - 1].nodeId),
    oneway: way.direction !== 'both',
    osmWayId: way.id,
    highway: way.highway,
    name: way.name,
    speedKmh: way.speedKmh,
    line,
  };
}
