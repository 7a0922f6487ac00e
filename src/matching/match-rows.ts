/**
 * - `outlier`: a stray position, which the route passes by.
 * - `off_network`: taken away from the roads, before, between or after the parts of the route.
 * - `no_position`: its latitude or longitude is unknown.
 */
export const POINT_STATUSES = ['matched', 'outlier', 'off_network', 'no_position'] as const;
export type PointStatus = (typeof POINT_STATUSES)[number];

/** A ping's place on the route. */
export interface SnappedPoint {
  status: 'matched';
  edgeId: string;
  /** True when travelling from the edge's source to its target. */
  forward: boolean;
  /** From the edge's source, whichever the direction of travel. */
  offsetM: number;
  lat: number;
  lon: number;
  /** From the ping to this place. */
  distanceM: number;
  /** The probability, from 0 to 1, that the route is right at this ping. */
  confidence: number;
  /** The index of its edge in `Match.edges`. */
  routeIndex: number;
}

export type UnsnappedPoint = { status: Exclude<PointStatus, 'matched'> } & {
  [Field in Exclude<keyof SnappedPoint, 'status'>]: null;
};

export type MatchedPoint = SnappedPoint | UnsnappedPoint;

/** One passage along an edge. Within a part, each begins where the one before it ends. */
export interface MatchedEdge {
  /** Counted from 0. A break in the route starts a new part. */
  part: number;
  edgeId: string;
  forward: boolean;
  osmWayId: number | null;
  /** Unix seconds, interpolated between the pings; null without times. */
  enteredAt: number | null;
  leftAt: number | null;
  /** Where on the edge the passage begins, measured in the direction of travel. */
  fromM: number;
  /** The length really travelled. */
  lengthM: number;
  /** False where a part begins, ends or turns round within the edge. */
  whole: boolean;
  /** Travelled against a one-way street. */
  wrongWay: boolean;
  /** Entered by a forbidden turn. */
  forbiddenTurn: boolean;
  /** On a road that is closed to the network's profile: private, for buses, a track or being built. */
  closedRoad: boolean;
  /** The probability, from 0 to 1, that this passage was made. */
  confidence: number;
}

/** @internal What a model made of the tracker. */
export interface Assumptions {
  /** By ping, NaN where it has no position, and for a model without a notion of noise. */
  noiseM: ArrayLike<number>;
  clockTrusted: boolean;
  /** The share of the trip that comes after its last true position. */
  blindShare: number;
  /** The length that there was time to drive unseen between the first two pings. */
  unseenM: number;
}
