import { distanceM } from '../geo/distance.ts';

/** `partial`: the route has several parts, or some pings are off the network. */
export type TripStatus = 'matched' | 'partial' | 'unmatched';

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

export type LonLat = [lon: number, lat: number];

/** @internal What a model made of the tracker. */
export interface Assumptions {
  /** By ping, NaN where it has no position; empty for a model without a notion of noise. */
  noiseM: ArrayLike<number>;
  clockTrusted: boolean;
  /** The share of the trip that comes after its last true position. */
  blindShare: number;
}

/** @internal */
export const NO_ASSUMPTIONS: Assumptions = { noiseM: [], clockTrusted: true, blindShare: 0 };

/** The result for one trip. */
export class Match {
  readonly status: TripStatus;
  readonly parts: number;
  readonly matchedPoints: number;
  readonly lengthM: number;
  /** The mean confidence of the pings that are not outliers, those off the network counting as 0. */
  readonly confidence: number;
  /** The expected share of the route that is right, from 0 to 1. What the route leaves out counts as wrong. */
  readonly routeConfidence: number;
  /** The mean position error on each axis that `hmm` was told or found, in metres. Null for the other models. */
  readonly noiseM: number | null;
  /** False when no traveller could have kept the trip's times. The route then has none. */
  readonly clockTrusted: boolean;
  /** One for each ping of the trace, in its order. */
  readonly points: MatchedPoint[];
  /** The route, in the order of travel. */
  readonly edges: MatchedEdge[];
  declare private readonly hidden: { assumptions: Assumptions; draw: () => LonLat[][] };

  /** @internal */
  constructor(points: MatchedPoint[], edges: MatchedEdge[], assumptions: Assumptions, draw: () => LonLat[][]) {
    let matched = 0;
    let offNetwork = 0;
    let confidence = 0;
    for (const point of points) {
      if (point.status === 'off_network') offNetwork++;
      if (point.status !== 'matched') continue;
      matched++;
      confidence += point.confidence;
    }
    const parts = (edges.at(-1)?.part ?? -1) + 1;
    this.status = parts === 0 ? 'unmatched' : parts > 1 || offNetwork > 0 ? 'partial' : 'matched';
    this.parts = parts;
    this.matchedPoints = matched;
    this.lengthM = edges.reduce((sum, edge) => sum + edge.lengthM, 0);
    this.confidence = matched > 0 ? confidence / (matched + offNetwork) : 0;
    const isWhole = parts === 1 && matched === points.length;
    const seenShare = (1 - assumptions.blindShare) * (isWhole ? 1 : coveredShare(points, edges, this.lengthM));
    this.routeConfidence = matched > 0 ? meanConfidence(edges) * seenShare : 0;
    this.noiseM = meanNoiseM(assumptions);
    this.clockTrusted = assumptions.clockTrusted;
    this.points = points;
    this.edges = edges;
    // Not enumerable, so that a match can be cloned, compared and sent to a worker as plain data.
    Object.defineProperty(this, 'hidden', { value: { assumptions, draw } });
  }

  /** @internal */
  get assumptions(): Assumptions {
    return this.hidden.assumptions;
  }

  /** One line for each part, of at least two positions: the coordinates of a GeoJSON MultiLineString. */
  geometry(): LonLat[][] {
    return this.hidden.draw();
  }
}

/** By length, with a metre added to each passage so that a route of no length has one too. */
function meanConfidence(edges: MatchedEdge[]): number {
  let rightM = 0;
  let totalM = 0;
  for (const { confidence, lengthM } of edges) {
    rightM += confidence * (lengthM + 1);
    totalM += lengthM + 1;
  }
  return rightM / totalM;
}

/** How much of the trip the route covers: by its pings or by the gaps between its parts, whichever says less. */
function coveredShare(points: MatchedPoint[], edges: MatchedEdge[], lengthM: number): number {
  let placed = 0;
  let covered = 0;
  let gapsM = 0;
  let last: SnappedPoint | undefined;
  let placedAtLast = 0;
  for (const point of points) {
    if (point.status !== 'no_position') placed++;
    if (point.status !== 'matched') continue;
    const goesOn = last !== undefined && edges[last.routeIndex].part === edges[point.routeIndex].part;
    covered += goesOn ? placed - placedAtLast : 1;
    if (last && !goesOn) gapsM += distanceM(last.lat, last.lon, point.lat, point.lon);
    last = point;
    placedAtLast = placed;
  }
  return Math.min(covered / placed, gapsM > 0 ? lengthM / (lengthM + gapsM) : 1);
}

function meanNoiseM({ noiseM }: Assumptions): number | null {
  let sumM = 0;
  let count = 0;
  for (let ping = 0; ping < noiseM.length; ping++) {
    if (Number.isNaN(noiseM[ping])) continue;
    sumM += noiseM[ping];
    count++;
  }
  return count > 0 ? Math.round((10 * sumM) / count) / 10 : null;
}
