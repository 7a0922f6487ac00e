import { lineLengthM } from '../../../geo/distance.ts';
import type { RoadEdge } from '../../../network/road.ts';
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
export function edgesOf(way: Way, vertices: (Vertex | undefined)[], openOnly: boolean): WayEdge[] {
  const stretches = split(vertices, (vertex) => (way.closure ? vertex.uses : vertex.openUses) > 1);
  const speedKmh = timetabledKmh(way, vertices) ?? way.speedKmh;
  let unused = stretches.length;
  return stretches.flatMap((stretch, index) => {
    const pieces = split(stretch, (vertex) => (vertex.isBarrier && !way.closure) || (vertex.uses > 1 && !openOnly));
    return pieces.map((piece) => {
      const number = pieces.length === 1 ? index : unused++;
      if (way.direction === 'backward') piece.reverse();
      const [source, target] = [piece[0], piece[piece.length - 1]];
      const edge = {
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
      return { edge, ends: [source, target] };
    });
  });
}

/** A missing node ends a stretch: a line drawn across the gap would be a road that nobody mapped. */
function split(vertices: (Vertex | undefined)[], isEnd: (vertex: Vertex) => boolean): Vertex[][] {
  const stretches: Vertex[][] = [[]];
  for (const vertex of vertices) {
    if (vertex) stretches[stretches.length - 1].push(vertex);
    if (!vertex || isEnd(vertex)) stretches.push(vertex ? [vertex] : []);
  }
  return stretches.filter((stretch) => stretch.length > 1);
}

function lineOf(vertices: Vertex[]): number[] {
  const line: number[] = [];
  for (const { lon, lat } of vertices) line.push(lon, lat);
  return line;
}

function timetabledKmh({ durationS }: Way, vertices: (Vertex | undefined)[]): number | undefined {
  if (!durationS || vertices.includes(undefined)) return undefined;
  const kmh = (3.6 * lineLengthM(lineOf(vertices as Vertex[]))) / durationS;
  return kmh >= FERRY_KMH.least && kmh <= FERRY_KMH.most ? Math.round(10 * kmh) / 10 : undefined;
}
