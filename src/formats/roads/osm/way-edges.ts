import { lineLengthM } from '../../../geo/distance.ts';
import type { RoadEdge } from '../../../network/road.ts';
import type { Selection } from '../road-stream.ts';
import type { Way } from './latest-ways.ts';
import type { Vertex } from './node-join.ts';

/** Beyond these, `duration` was written in another unit than it should be. */
const FERRY_KMH = { least: 2, most: 150 };

export interface WayEdge {
  edge: RoadEdge;
  ends: [source: Vertex, target: Vertex];
}

/**
 * Cuts a way at its junctions and barriers. An edge's id is the way's and three digits, so that the same street has
 * the same id in any extract around it. The digits count the stretches between the junctions of open roads. A stretch
 * that closed roads or barriers cut further gives up its number, and its pieces take new ones after the last: so no id
 * of a network without them comes to mean another line.
 */
export function edgesOf(way: Way, vertices: (Vertex | undefined)[], { openOnly, withNodeIds }: Selection): WayEdge[] {
  const stretches = split(vertices, (vertex) => (way.closure ? vertex.uses : vertex.openUses) > 1);
  const speedKmh = timetabledKmh(way, vertices) ?? way.speedKmh;
  let unused = stretches.length;
  const isCut = (vertex: Vertex): boolean => (vertex.isBarrier && !way.closure) || (vertex.uses > 1 && !openOnly);
  const edges: WayEdge[] = [];
  for (const [index, stretch] of stretches.entries()) {
    const pieces = split(stretch, isCut);
    for (const piece of pieces) {
      const number = pieces.length === 1 ? index : unused++;
      if (way.direction === 'backward') piece.reverse();
      const [source, target] = [piece[0], piece[piece.length - 1]];
      const edge: RoadEdge = {
        edgeId: number < 1000 ? `${way.id}${String(number).padStart(3, '0')}` : `${way.id}_${number}`,
        source: String(source.nodeId),
        target: String(target.nodeId),
        oneway: way.direction !== 'both',
        osmWayId: way.id,
        highway: way.highway,
        name: way.name,
        speedKmh,
        line: lineOf(piece),
        closure: way.closure,
        tunnel: way.tunnel,
      };
      if (withNodeIds) edge.nodeIds = piece.map(({ nodeId }) => nodeId);
      edges.push({ edge, ends: [source, target] });
    }
  }
  return edges;
}

/** A missing node ends a stretch: a line drawn across the gap would be a road that nobody mapped. */
function split(vertices: (Vertex | undefined)[], isEnd: (vertex: Vertex) => boolean): Vertex[][] {
  const stretches: Vertex[][] = [];
  for (let from = 0, at = 0; at <= vertices.length; at++) {
    const vertex = at < vertices.length ? vertices[at] : undefined;
    if (vertex && !isEnd(vertex)) continue;
    const end = vertex ? at + 1 : at;
    if (end - from > 1) stretches.push(vertices.slice(from, end) as Vertex[]);
    from = vertex ? at : at + 1;
  }
  return stretches;
}

function lineOf(vertices: Vertex[]): number[] {
  const line = Array<number>(2 * vertices.length);
  for (let i = 0; i < vertices.length; i++) {
    line[2 * i] = vertices[i].lon;
    line[2 * i + 1] = vertices[i].lat;
  }
  return line;
}

function timetabledKmh({ durationS }: Way, vertices: (Vertex | undefined)[]): number | undefined {
  if (!durationS || vertices.includes(undefined)) return undefined;
  const kmh = (3.6 * lineLengthM(lineOf(vertices as Vertex[]))) / durationS;
  return kmh >= FERRY_KMH.least && kmh <= FERRY_KMH.most ? Math.round(10 * kmh) / 10 : undefined;
}
