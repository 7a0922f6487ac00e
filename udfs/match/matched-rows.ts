// The rows that every plan's UDF takes and gives for a trip.
import type { Match } from '../../src/matching/match.ts';
import type { Trace } from '../../src/matching/trace.ts';
import type { Given, Received } from '../../src/pipe/udf.ts';

/** Columns of `trip_points`. */
export const POINT_CELLS = {
  seq: 'int',
  ts: 'timestamp',
  lat: 'fixed7',
  lon: 'fixed7',
  accuracy_m: 'fixed2',
  speed_mps: 'fixed2',
  heading_deg: 'fixed2',
} as const;

/** Columns of the three matched tables. Spark works out the others, so that they need not cross the pipe. */
export const MATCHED_CELLS = {
  trips: {
    status: 'ascii',
    parts: 'int',
    matched_points: 'int',
    length_m: 'fixed2',
    confidence: 'fixed3',
    error: 'string',
    wkt: 'lines',
    route_confidence: 'fixed3',
    noise_m: 'fixed2',
    clock_trusted: 'boolean',
  },
  edges: {
    part: 'int',
    seq: 'int',
    edge_id: 'string',
    osm_way_id: 'bigint',
    entered_at: 'timestamp',
    duration_s: 'fixed3',
    length_m: 'fixed2',
    flags: 'int',
    confidence: 'fixed3',
  },
  points: {
    seq: 'int',
    ts: 'timestamp',
    status: 'ascii',
    edge_id: 'string',
    forward: 'boolean',
    offset_m: 'fixed2',
    lat: 'fixed7',
    lon: 'fixed7',
    distance_m: 'fixed2',
    confidence: 'fixed3',
    part: 'int',
  },
} as const;

export const EDGE_FLAGS = { forward: 1, whole: 2, wrong_way: 4, forbidden_turn: 8, closed_road: 16 } as const;

export type TripPoints = Received<typeof POINT_CELLS>;
export type MatchedRows = { [Name in keyof typeof MATCHED_CELLS]?: Given<(typeof MATCHED_CELLS)[Name]> };

export function traceOf({ ts, lat, lon, accuracy_m, speed_mps, heading_deg }: TripPoints): Trace {
  return { time: ts, lat, lon, accuracyM: accuracy_m, speedMps: speed_mps, headingDeg: heading_deg };
}

/** The rows of one trip. A trip that makes the matcher throw gets a status, and spoils no other. */
export function matchedRows(pings: Pick<TripPoints, 'seq' | 'ts'>, match: () => Match): MatchedRows {
  try {
    return rowsOf(pings, match());
  } catch (error) {
    return failedRows(pings, error instanceof Error ? error.message : String(error));
  }
}

function rowsOf({ seq, ts }: Pick<TripPoints, 'seq' | 'ts'>, match: Match): MatchedRows {
  const { points, edges } = match;
  // Rounded before they are subtracted, so that an edge is left just when the next is entered.
  const inMs = (timeS: number | null): number => Math.round((timeS ?? NaN) * 1000);
  return {
    trips: {
      status: [match.status],
      parts: [match.parts],
      matched_points: [match.matchedPoints],
      length_m: [match.lengthM],
      confidence: [match.confidence],
      error: [null],
      wkt: [match.parts > 0 ? match.geometry() : null],
      route_confidence: [match.routeConfidence],
      noise_m: [match.noiseM],
      clock_trusted: [match.clockTrusted],
    },
    edges: {
      part: edges.map((edge) => edge.part),
      seq: edges.map((_, i) => i),
      edge_id: edges.map((edge) => edge.edgeId),
      osm_way_id: edges.map((edge) => edge.osmWayId),
      entered_at: edges.map((edge) => inMs(edge.enteredAt) / 1000),
      duration_s: edges.map((edge) => (inMs(edge.leftAt) - inMs(edge.enteredAt)) / 1000),
      length_m: edges.map((edge) => edge.lengthM),
      flags: edges.map(
        (edge) =>
          +edge.forward * EDGE_FLAGS.forward +
          +edge.whole * EDGE_FLAGS.whole +
          +edge.wrongWay * EDGE_FLAGS.wrong_way +
          +edge.forbiddenTurn * EDGE_FLAGS.forbidden_turn +
          +edge.closedRoad * EDGE_FLAGS.closed_road,
      ),
      confidence: edges.map((edge) => edge.confidence),
    },
    points: {
      seq,
      ts,
      status: points.map((point) => point.status),
      edge_id: points.map((point) => point.edgeId),
      forward: points.map((point) => point.forward),
      offset_m: points.map((point) => point.offsetM),
      lat: points.map((point) => point.lat),
      lon: points.map((point) => point.lon),
      distance_m: points.map((point) => point.distanceM),
      confidence: points.map((point) => point.confidence),
      part: points.map(({ routeIndex }) => (routeIndex === null ? null : edges[routeIndex].part)),
    },
  };
}

function failedRows({ seq, ts }: Pick<TripPoints, 'seq' | 'ts'>, error: string): MatchedRows {
  const none = Array.from(seq, () => null);
  const place = {
    edge_id: none,
    forward: none,
    offset_m: none,
    lat: none,
    lon: none,
    distance_m: none,
    confidence: none,
    part: none,
  };
  return {
    trips: {
      status: ['failed'],
      parts: [0],
      matched_points: [0],
      length_m: [0],
      confidence: [0],
      error: [error],
      wkt: [null],
      route_confidence: [0],
      noise_m: [null],
      clock_trusted: [null],
    },
    points: { seq, ts, status: none.map(() => 'failed'), ...place },
  };
}
