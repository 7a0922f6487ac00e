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
}

export type LonLat = [lon: number, lat: number];

/** The result for one trip. */
export class Match {
  readonly status: TripStatus;
  readonly parts: number;
  readonly matchedPoints: number;
  readonly lengthM: number;
  /** The mean confidence of the pings that are not outliers, those off the network counting as 0. */
  readonly confidence: number;
  /** One for each ping of the trace, in its order. */
  readonly points: MatchedPoint[];
  /** The route, in the order of travel. */
  readonly edges: MatchedEdge[];
  declare private readonly draw: () => LonLat[][];

  /** @internal */
  constructor(points: MatchedPoint[], edges: MatchedEdge[], draw: () => LonLat[][]) {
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
    this.points = points;
    this.edges = edges;
    // Not enumerable, so that a match can be cloned, compared and sent to a worker as plain data.
    Object.defineProperty(this, 'draw', { value: draw });
  }

  /** One line for each part, of at least two positions: the coordinates of a GeoJSON MultiLineString. */
  geometry(): LonLat[][] {
    return this.draw();
  }
}
