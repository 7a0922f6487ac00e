import { type Assumptions, type Match, type MatchedPoint, NO_ASSUMPTIONS, POINT_STATUSES } from '../match.ts';
import type { Tracker } from '../screening/tracker.ts';
import type { Network } from '../../network/network.ts';
import type { DrawnEdge, MatchedPiece } from './merge.ts';
import { Packer, Unpacker } from './packing.ts';
import type { Piece } from './pieces.ts';

const [WHOLE, HUNDREDTHS, THOUSANDTHS, MILLIONTHS, DEGREES] = [1, 1e2, 1e3, 1e6, 1e7];
const [FORWARD, ALL_OF_IT, WRONG_WAY, FORBIDDEN_TURN, CLOSED_ROAD] = [1, 2, 4, 8, 16];
const FLAG_BITS = 5;

/** As fine as these values reach any plan's matcher, so that all plans see the same pings. */
const PING_SCALES = Object.entries({
  seq: WHOLE,
  time: MILLIONTHS,
  lat: DEGREES,
  lon: DEGREES,
  accuracyM: HUNDREDTHS,
  speedMps: HUNDREDTHS,
  headingDeg: HUNDREDTHS,
}) as [keyof PingColumns<never>, number][];

const TRACKER_NUMBERS = ['renewalS', 'blindShare', 'intervalS', 'leastNoiseM', 'mostNoiseM', 'stepM'] as const;

const POINT_SCALES = [
  ['routeIndex', WHOLE],
  ['offsetM', HUNDREDTHS],
  ['lat', DEGREES],
  ['lon', DEGREES],
  ['distanceM', HUNDREDTHS],
  ['confidence', THOUSANDTHS],
] as const;

export type PingColumns<Values> = Record<
  'seq' | 'time' | 'lat' | 'lon' | 'accuracyM' | 'speedMps' | 'headingDeg',
  Values
>;

/** A piece on its way to its tile. */
export type PiecePings = Pick<Piece, 'from' | 'coreFrom'> & PingColumns<Float64Array> & { tracker: Tracker };

/** A piece on its way back. `error` is empty unless the matcher threw, and then it has no points. */
export type PieceResult = MatchedPiece & { seq: Float64Array; error: string };

const packer = new Packer();

export function packPings(trip: PingColumns<Float64Array>, { from, coreFrom, to }: Piece, tracker: Tracker): string {
  for (const count of [from, coreFrom, to - from]) packer.count(count);
  for (const [name, scale] of PING_SCALES) packer.column(trip[name].subarray(from, to), scale);
  packer.count(+tracker.clockTrusted);
  for (const name of TRACKER_NUMBERS) packer.number(tracker[name]);
  return packer.take();
}

export function unpackPings(packed: string): PiecePings {
  const read = new Unpacker(packed);
  const piece = { from: read.count(), coreFrom: read.count() } as PiecePings;
  const length = read.count();
  for (const [name, scale] of PING_SCALES) piece[name] = read.column(length, scale);
  piece.tracker = { clockTrusted: read.count() === 1 } as Tracker;
  for (const name of TRACKER_NUMBERS) piece.tracker[name] = read.number();
  return piece;
}

/** Gives the function that packs the results of one network's matcher. */
export function resultPacker(network: Network): (piece: PiecePings, outcome: Match | Error) => string {
  const lines = new Map<string, number[]>();
  const lineOf = (id: string): number[] => lines.get(id) ?? lines.set(id, network.line(network.findEdge(id)!)).get(id)!;
  return (piece, outcome) => {
    for (const count of [piece.from, piece.coreFrom, piece.seq.length]) packer.count(count);
    packer.column(piece.seq, WHOLE);
    packer.column(piece.time, MILLIONTHS);
    packer.text(outcome instanceof Error ? outcome.message || outcome.name : '');
    if (!(outcome instanceof Error)) {
      packEdges(outcome.edges, lineOf);
      packPoints(outcome.points);
      packAssumptions(outcome.assumptions);
    }
    return packer.take();
  };
}

export function unpackResult(packed: string): PieceResult {
  const read = new Unpacker(packed);
  const [from, coreFrom, length] = [read.count(), read.count(), read.count()];
  const [seq, time, error] = [read.column(length, WHOLE), read.column(length, MILLIONTHS), read.text()];
  const piece = { from, coreFrom, seq, time, error };
  if (error) return { ...piece, edges: [], points: [], ...NO_ASSUMPTIONS };
  const edges = unpackEdges(read);
  return { ...piece, edges, points: unpackPoints(read, length, edges), ...unpackAssumptions(read) };
}

function packAssumptions({ noiseM, clockTrusted, blindShare, unseenM }: Assumptions): void {
  packer.number(blindShare);
  packer.number(unseenM);
  for (const count of [+clockTrusted, noiseM.length]) packer.count(count);
  packer.column(noiseM, HUNDREDTHS);
}

function unpackAssumptions(read: Unpacker): Assumptions {
  return {
    blindShare: read.number(),
    unseenM: read.number(),
    clockTrusted: read.count() === 1,
    noiseM: read.column(read.count(), HUNDREDTHS),
  };
}

function packEdges(edges: Match['edges'], lineOf: (id: string) => number[]): void {
  packer.count(edges.length);
  packer.column(
    edges.map((edge) => edge.osmWayId),
    WHOLE,
  );
  const [times, coordinates]: (number | null)[][] = [[], []];
  for (const edge of edges) {
    const line = lineOf(edge.edgeId);
    for (const degrees of line) coordinates.push(degrees);
    times.push(edge.enteredAt, edge.leftAt);
    const flags =
      +edge.forward * FORWARD +
      +edge.whole * ALL_OF_IT +
      +edge.wrongWay * WRONG_WAY +
      +edge.forbiddenTurn * FORBIDDEN_TURN +
      +edge.closedRoad * CLOSED_ROAD;
    packer.text(edge.edgeId);
    packer.count((edge.part << FLAG_BITS) + flags);
    packer.count(Math.round(edge.confidence * THOUSANDTHS));
    packer.count(Math.round(edge.fromM * THOUSANDTHS));
    packer.count(Math.round(edge.lengthM * THOUSANDTHS));
    packer.count(line.length);
  }
  packer.column(times, THOUSANDTHS);
  packer.column(coordinates, DEGREES, 2);
}

function unpackEdges(read: Unpacker): DrawnEdge[] {
  const lineStarts = [0];
  const edges = Array.from(read.column(read.count(), WHOLE), (wayId, i): DrawnEdge => {
    const edgeId = read.text();
    const flags = read.count();
    const confidence = read.count() / THOUSANDTHS;
    const fromM = read.count() / THOUSANDTHS;
    const lengthM = read.count() / THOUSANDTHS;
    lineStarts.push(lineStarts[i] + read.count());
    return {
      part: flags >> FLAG_BITS,
      edgeId,
      forward: (flags & FORWARD) > 0,
      osmWayId: orNull(wayId),
      enteredAt: null,
      leftAt: null,
      fromM,
      lengthM,
      whole: (flags & ALL_OF_IT) > 0,
      wrongWay: (flags & WRONG_WAY) > 0,
      forbiddenTurn: (flags & FORBIDDEN_TURN) > 0,
      closedRoad: (flags & CLOSED_ROAD) > 0,
      confidence,
      line: [],
    };
  });
  const times = read.column(2 * edges.length, THOUSANDTHS);
  const coordinates = read.column(lineStarts[edges.length], DEGREES, 2);
  edges.forEach((edge, i) => {
    edge.enteredAt = orNull(times[2 * i]);
    edge.leftAt = orNull(times[2 * i + 1]);
    edge.line = coordinates.subarray(lineStarts[i], lineStarts[i + 1]);
  });
  return edges;
}

function packPoints(points: MatchedPoint[]): void {
  for (const point of points) packer.count(POINT_STATUSES.indexOf(point.status));
  for (const [name, scale] of POINT_SCALES) {
    const values = points.map((point) => point[name]);
    packer.column(values, scale);
  }
}

function unpackPoints(read: Unpacker, length: number, edges: DrawnEdge[]): MatchedPoint[] {
  const statuses: MatchedPoint['status'][] = [];
  while (statuses.length < length) statuses.push(POINT_STATUSES[read.count()]);
  const [routeIndex, offsetM, lat, lon, distanceM, confidence] = POINT_SCALES.map(([, scale]) =>
    read.column(length, scale),
  );
  return statuses.map((status, i) => {
    const edge = status === 'matched' ? edges[routeIndex[i]] : undefined;
    return {
      status,
      edgeId: edge?.edgeId ?? null,
      forward: edge?.forward ?? null,
      offsetM: orNull(offsetM[i]),
      lat: orNull(lat[i]),
      lon: orNull(lon[i]),
      distanceM: orNull(distanceM[i]),
      confidence: orNull(confidence[i]),
      routeIndex: orNull(routeIndex[i]),
    } as MatchedPoint;
  });
}

const orNull = (value: number): number | null => (Number.isNaN(value) ? null : value);
