import { arcOf } from './arc.ts';
import { BEGINS_SEQUENCE, CLOSED, FERRY, RESTRICTED, TUNNEL, WRONG_WAY } from './graph-arrays.ts';
import type { NetworkArrays } from './layout.ts';
import { FERRY_CLASSES, type RoadEdge, type TurnRestriction } from './road.ts';

type Rules = Pick<NetworkArrays, 'arcFlags' | `forbidden${'From' | 'To' | 'Sequences'}`>;

/** Those of the edge's backward arc. The forward one is never the wrong way. */
export function flagsOf({ oneway, closure, tunnel, highway }: RoadEdge): number {
  const isFerry = highway != null && FERRY_CLASSES.includes(highway);
  return (oneway ? WRONG_WAY : 0) | (closure ? CLOSED : 0) | (tunnel ? TUNNEL : 0) | (isFerry ? FERRY : 0);
}

/** `ids` and `flags` are by edge. A restriction that names an absent edge is passed over. */
export function compileRules(ids: string[], flags: Float64Array, restrictions: TurnRestriction[]): Rules {
  const arcFlags = new Uint8Array(2 * ids.length);
  for (let edge = 0; edge < ids.length; edge++) {
    arcFlags[arcOf(edge, true)] = flags[edge] & ~WRONG_WAY;
    arcFlags[arcOf(edge, false)] = flags[edge];
  }

  const routes = restrictions.map(({ fromEdge, fromForward, via = [], toEdge, toForward }) => [
    { edgeId: fromEdge, forward: fromForward },
    ...via,
    { edgeId: toEdge, forward: toForward },
  ]);
  const named = new Set(routes.flatMap((route) => route.map(({ edgeId }) => edgeId)));
  const edges = new Map<string, number>();
  ids.forEach((id, edge) => named.has(id) && edges.set(id, edge));
  const forbidden = routes
    .filter((route) => route.every(({ edgeId }) => edges.has(edgeId)))
    .map((route) => route.map(({ edgeId, forward }) => arcOf(edges.get(edgeId)!, forward)))
    .sort(compareArcs);
  const turns = forbidden.filter((arcs) => arcs.length === 2);
  const sequences = forbidden.filter((arcs) => arcs.length > 2);
  for (const [from] of turns) arcFlags[from] |= RESTRICTED;
  for (const [from] of sequences) arcFlags[from] |= BEGINS_SEQUENCE;
  return {
    arcFlags,
    forbiddenFrom: Int32Array.from(turns, ([from]) => from),
    forbiddenTo: Int32Array.from(turns, ([, to]) => to),
    forbiddenSequences: Int32Array.from(sequences.flatMap((arcs) => [arcs.length, ...arcs])),
  };
}

function compareArcs(a: number[], b: number[]): number {
  for (let i = 0; i < a.length && i < b.length; i++) if (a[i] !== b[i]) return a[i] - b[i];
  return a.length - b.length;
}
