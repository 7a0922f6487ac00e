/** Who travels: it decides which OpenStreetMap ways count as roads, and how fast one moves on them. */
export const PROFILES = ['car', 'bicycle', 'foot', 'bus', 'taxi'] as const;
export type Profile = (typeof PROFILES)[number];

/** Why the traveller may not use a road. `bus` is one kept for buses or taxis; `no` is any other ban. */
export const CLOSURES = ['private', 'bus', 'track', 'construction', 'no'] as const;
export type Closure = (typeof CLOSURES)[number];

/** The values of `highway` on which the traveller is carried. */
export const FERRY_CLASSES = ['ferry', 'shuttle_train'];

/** A stretch of road between two junctions: one row of `road_edges`. */
export interface RoadEdge {
  edgeId: string;
  source: string;
  target: string;
  /** True when it may be travelled only from source to target. */
  oneway: boolean;
  osmWayId: number | null;
  highway: string | null;
  name: string | null;
  speedKmh: number | null;
  /** lon, lat, lon, lat… in WGS 84, from source to target. At least two vertices. */
  line: ArrayLike<number>;
  /** Absent or null on an open road. */
  closure?: Closure | null;
  tunnel?: boolean;
  /** OpenStreetMap's id of each vertex, where the reader was asked for them. */
  nodeIds?: number[];
}

export interface DirectedEdge {
  edgeId: string;
  forward: boolean;
}

/** A forbidden move from one directed edge onto another: one row of `turn_restrictions`. */
export interface TurnRestriction {
  fromEdge: string;
  fromForward: boolean;
  toEdge: string;
  toForward: boolean;
  /** The edges between the two, where the move is forbidden only along them. */
  via?: DirectedEdge[];
  /** The sign, such as `no_left_turn`, or `barrier`. */
  kind?: string;
  /** The relation of the sign, or the node of the barrier. */
  osmId?: number;
}

/** The restriction that forbids a route of two edges or more. */
export function forbid(route: DirectedEdge[]): TurnRestriction {
  const [from, to] = [route[0], route[route.length - 1]];
  const via = route.slice(1, -1).map(({ edgeId, forward }) => ({ edgeId, forward }));
  const ends = { fromEdge: from.edgeId, fromForward: from.forward, toEdge: to.edgeId, toForward: to.forward };
  return via.length > 0 ? { ...ends, via } : ends;
}

/** From the columns `via` and `via_forward`. */
export function viaOf(edgeIds: ArrayLike<string> | null, forward: ArrayLike<boolean> | null): DirectedEdge[] {
  return Array.from(edgeIds ?? [], (edgeId, i) => ({ edgeId, forward: forward![i] }));
}
