import { InputError } from '../../../errors.ts';
import { insideTest, type Surroundings } from '../../../geo/footprint.ts';
import { FERRY_CLASSES, type Profile, type RoadEdge } from '../../../network/road.ts';
import type { OsmWay } from '../../osm/element.ts';
import { readOsm } from '../../osm/read-osm.ts';
import type { Source } from '../../source.ts';
import { Tally } from '../../tally.ts';
import { CohesionMeter, describePieces, isScattered } from '../cohesion.ts';
import { wayUse } from '../profiles.ts';
import { distinctRestrictions, EDGES_A_BATCH, type RoadStream, type Selection } from '../road-stream.ts';
import { parseDurationS } from '../speed.ts';
import { SpillFile } from '../../spill.ts';
import { Barriers, isBarrier } from './barriers.ts';
import { LatestWays, type Way } from './latest-ways.ts';
import { NodeJoin } from './node-join.ts';
import { RestrictionResolver } from './restrictions.ts';
import { edgesOf } from './way-edges.ts';

/**
 * The roads of OpenStreetMap files, which may overlap and be in any order. One pass reads the ways and one their
 * nodes; both wait on disk, so memory grows with the turn restrictions and barriers alone.
 */
export function osmRoads(sources: Source[], format: string, selection: Selection, near?: Surroundings): RoadStream {
  const { profile, openOnly } = selection;
  const name = sources.map((source) => source.name).join(', ');
  const tally = new Tally();
  const resolver = new RestrictionResolver(profile);
  const barriers = new Barriers();
  const isNear = near && insideTest(near);
  const dropWay = (reason: string, id: number): void => tally.dropMany(reason, 1, [`way ${id}`]);

  async function readWays(file: SpillFile): Promise<LatestWays> {
    const ways = new LatestWays(file);
    for (const source of sources) {
      for await (const elements of readOsm(source, ['way', 'relation'])) {
        for (const element of elements) {
          if (element.type === 'relation') resolver.addRelation(element);
          else ways.add(element.id, element.version ?? 0, roadOf(element, profile));
        }
      }
    }
    return ways;
  }

  async function placeNodes(ways: LatestWays, file: SpillFile): Promise<NodeJoin> {
    const join = new NodeJoin(file);
    for (const { id, nodeIds, closure } of ways) {
      resolver.addWay(id, nodeIds);
      for (const nodeId of nodeIds) join.ask(nodeId, !closure);
    }
    for (const source of sources) {
      for await (const nodes of readOsm(source, ['node'])) {
        for (const node of nodes) join.offer(node, isBarrier(node.tags, profile));
      }
    }
    join.join();
    return join;
  }

  async function* edges(): AsyncGenerator<RoadEdge[]> {
    const file = new SpillFile();
    try {
      const ways = await readWays(file);
      const join = await placeNodes(ways, file);
      const batch: RoadEdge[] = [];
      const meter = new CohesionMeter(file);
      let shortened = 0;
      for (const way of ways) {
        const vertices = way.nodeIds.map((nodeId) => join.next(nodeId));
        // Ways stay whole, and all count in finding junctions, so that an edge has the id that the whole file gives it.
        if (isNear && !vertices.some((vertex) => vertex && isNear(vertex.lat, vertex.lon))) {
          dropWay('far from the pings', way.id);
          continue;
        }
        const pieces = edgesOf(way, vertices, selection);
        for (const { edge, ends } of pieces) {
          if (ends[0].isBarrier) barriers.add(edge.source, false, edge);
          if (ends[1].isBarrier) barriers.add(edge.target, true, edge);
        }
        if (pieces.length === 0 || (openOnly && way.closure)) {
          dropWay(pieces.length === 0 ? 'with nodes missing from the file' : 'closed', way.id);
          continue;
        }
        tally.kept++;
        if (vertices.includes(undefined)) shortened++;
        for (const { edge } of pieces) {
          resolver.addEdge(edge);
          meter.add(edge);
          batch.push(edge);
        }
        if (batch.length >= EDGES_A_BATCH) yield batch.splice(0);
      }
      if (tally.kept === 0) {
        const cause = tally.dropped > 0 ? `: ${tally.describe().join('; ')}` : '';
        throw new InputError(
          `${name} has no roads for the ${profile} profile${cause}. It needs highways and their nodes.`,
        );
      }
      yield batch;
      stream.restrictions = distinctRestrictions([...barriers.resolve(), ...resolver.resolve()]);
      const cohesion = meter.measure();
      if (!near && isScattered(cohesion)) {
        stream.warnings.push(
          `The roads are in ${describePieces(cohesion)}. Were ways or nodes filtered out of the extract?`,
        );
      }
      if (shortened > 0) {
        stream.warnings.push(`Ways cut short where the file lacks their nodes: ${shortened.toLocaleString('en-US')}.`);
      }
    } finally {
      file.close();
    }
  }

  const description = `${name}: ${format}, ${profile} profile`;
  const tallies = { ways: tally, 'turn restrictions': resolver.tally, barriers: barriers.tally };
  const stream: RoadStream = { description, edges: edges(), restrictions: [], tallies, warnings: [] };
  return stream;
}

function roadOf({ id, nodeIds, tags }: OsmWay, profile: Profile): Way | undefined {
  const use = wayUse(tags, profile);
  if (!use) return undefined;
  const durationS = FERRY_CLASSES.includes(use.highway) ? parseDurationS(tags.get('duration') ?? '') : undefined;
  const distinct = nodeIds.filter((nodeId, i) => i === 0 || nodeId !== nodeIds[i - 1]);
  const { direction, highway, name, speedKmh, closure, tunnel } = use;
  return { id, nodeIds: distinct, durationS, direction, highway, name, speedKmh, closure, tunnel };
}
