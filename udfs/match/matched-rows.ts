// The rows that every plan's UDF takes and gives for a trip.
import type { MatchColumns } from '../../src/matching/match-columns.ts';
import { POINT_STATUSES, type Match } from '../../src/matching/match.ts';
import { CLOSED_ROAD, FORBIDDEN_TURN, FORWARD, WHOLE, WRONG_WAY } from '../../src/matching/table.ts';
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

export const EDGE_FLAGS = {
  forward: FORWARD,
  whole: WHOLE,
  wrong_way: WRONG_WAY,
  forbidden_turn: FORBIDDEN_TURN,
  closed_road: CLOSED_ROAD,
} as const;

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
  const edges = edgeRows(match.columns);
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
    edges,
    points: { seq, ts, ...pointRows(match.columns, edges.edge_id) },
  };
}

function edgeRows({ edges, names }: MatchColumns): Given<typeof MATCHED_CELLS.edges> {
  const [seq, wayIds, enteredAt, durationS]: number[][] = [[], [], [], []];
  const edgeIds: string[] = [];
  for (let i = 0; i < edges.edge.length; i++) {
    // Rounded before they are subtracted, so that an edge is left just when the next is entered.
    const enteredMs = Math.round(edges.enteredAt[i] * 1000);
    seq.push(i);
    edgeIds.push(names.edgeId(edges.edge[i] | 0));
    wayIds.push(names.osmWayId(edges.edge[i] | 0) ?? NaN);
    enteredAt.push(enteredMs / 1000);
    durationS.push((Math.round(edges.leftAt[i] * 1000) - enteredMs) / 1000);
  }
  return {
    part: edges.part,
    seq,
    edge_id: edgeIds,
    osm_way_id: wayIds,
    entered_at: enteredAt,
    duration_s: durationS,
    length_m: edges.lengthM,
    flags: edges.flags,
    confidence: edges.confidence,
  };
}

function pointRows(
  { points, edges }: MatchColumns,
  routeIds: ArrayLike<string | null>,
): Omit<Given<typeof MATCHED_CELLS.points>, 'seq' | 'ts'> {
  const [status, edgeIds]: (string | null)[][] = [[], []];
  const forward: (boolean | null)[] = [];
  const part: number[] = [];
  for (let ping = 0; ping < points.status.length; ping++) {
    const isSnapped = points.routeIndex[ping] >= 0;
    const index = points.routeIndex[ping] | 0;
    status.push(POINT_STATUSES[points.status[ping]]);
    edgeIds.push(isSnapped ? routeIds[index] : null);
    forward.push(isSnapped ? (edges.flags[index] & FORWARD) !== 0 : null);
    part.push(isSnapped ? edges.part[index] : NaN);
  }
  return {
    status,
    edge_id: edgeIds,
    forward,
    offset_m: points.offsetM,
    lat: points.lat,
    lon: points.lon,
    distance_m: points.distanceM,
    confidence: points.confidence,
    part,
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
