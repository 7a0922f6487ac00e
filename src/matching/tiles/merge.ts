import { distanceM, lineLengthM, wrapDegrees } from '../../geo/distance.ts';
import { tableOf } from '../match-columns.ts';
import {
  type Assumptions,
  type LonLat,
  Match,
  type MatchedEdge,
  type MatchedPoint,
  type SnappedPoint,
} from '../match.ts';

/** Less than this of an edge is none of it. Lengths come here rounded to millimetres. */
const ROUNDING_M = 0.01;

/** A passage with the line of its edge, as lon, lat, lon, lat… from source to target: the merge has no network. */
export type DrawnEdge = MatchedEdge & { line: ArrayLike<number> };

/** The match of the pings from `from` on. Indices and parts count within the piece. */
export interface MatchedPiece extends Assumptions {
  from: number;
  coreFrom: number;
  time: ArrayLike<number>;
  points: MatchedPoint[];
  edges: DrawnEdge[];
}

/**
 * Joins the pieces of a trip, given in order, and uses them up. Two are sewn at the ping nearest their border that
 * both put on the same edge. Where they agree on none, a new part begins: no route is made up.
 */
export function mergePieces(pieces: MatchedPiece[]): Match {
  const [{ points, edges, clockTrusted, blindShare, unseenM }] = pieces;
  for (let i = 1; i < pieces.length; i++) {
    const piece = pieces[i];
    const seam = findSeam(points, edges, piece);
    if (seam === undefined) breakAt(piece.coreFrom, points, edges, pieces[i - 1], piece);
    else sewAt(seam, points, edges, piece);
  }
  const noiseM = pieces.flatMap((piece, i) =>
    Array.from(piece.noiseM).slice(piece.coreFrom - piece.from, (pieces[i + 1]?.coreFrom ?? Infinity) - piece.from),
  );
  const { table, names } = tableOf(points, edges, { noiseM, clockTrusted, blindShare, unseenM });
  return new Match(table, { ...names, draw: () => draw(edges) });
}

function findSeam(points: MatchedPoint[], edges: DrawnEdge[], piece: MatchedPiece): number | undefined {
  const agree = (ping: number): boolean => {
    const [a, b] = [points[ping], piece.points[ping - piece.from]];
    if (a?.status !== 'matched' || b?.status !== 'matched') return false;
    return (
      a.edgeId === b.edgeId && a.forward === b.forward && edges[a.routeIndex].fromM <= toM(piece.edges[b.routeIndex])
    );
  };
  const furthest = Math.max(piece.coreFrom - piece.from, points.length - piece.coreFrom);
  for (let away = 0; away <= furthest; away++) {
    for (const ping of [piece.coreFrom - away, piece.coreFrom + away]) if (agree(ping)) return ping;
  }
  return undefined;
}

function sewAt(seam: number, points: MatchedPoint[], edges: DrawnEdge[], piece: MatchedPiece): void {
  const last = (points[seam] as SnappedPoint).routeIndex;
  const first = (piece.points[seam - piece.from] as SnappedPoint).routeIndex;
  const [before, after] = [edges[last], piece.edges[first]];
  setStretch(after, before.fromM, toM(after));
  after.enteredAt = before.enteredAt;
  after.forbiddenTurn = before.forbiddenTurn;
  points.length = seam + 1;
  edges.length = last;
  append(points, edges, piece, first, before.part);
}

function breakAt(
  border: number,
  points: MatchedPoint[],
  edges: DrawnEdge[],
  earlier: MatchedPiece,
  piece: MatchedPiece,
): void {
  const end = points.findLastIndex((point, ping) => ping < border && point.status === 'matched');
  points.length = border;
  const lastPoint = points[end] as SnappedPoint | undefined;
  edges.length = (lastPoint?.routeIndex ?? -1) + 1;
  if (lastPoint) {
    const edge = edges[lastPoint.routeIndex];
    setStretch(edge, edge.fromM, travelledM(lastPoint, edge));
    edge.leftAt = timeAt(earlier, end) ?? edge.leftAt;
  }

  const start = piece.points.findIndex((point, i) => piece.from + i >= border && point.status === 'matched');
  const firstPoint = piece.points[start] as SnappedPoint | undefined;
  if (firstPoint) {
    const edge = piece.edges[firstPoint.routeIndex];
    setStretch(edge, travelledM(firstPoint, edge), toM(edge));
    edge.enteredAt = timeAt(piece, piece.from + start) ?? edge.enteredAt;
    edge.forbiddenTurn = false;
  }
  append(points, edges, piece, firstPoint?.routeIndex ?? piece.edges.length, (edges.at(-1)?.part ?? -1) + 1);
}

/** Adds the piece's pings after the last of `points`, and its edges from `firstEdge` on, which begins `part`. */
function append(
  points: MatchedPoint[],
  edges: DrawnEdge[],
  piece: MatchedPiece,
  firstEdge: number,
  part: number,
): void {
  const [indexShift, partShift] = [edges.length - firstEdge, part - piece.edges[firstEdge]?.part];
  for (const point of piece.points.slice(points.length - piece.from)) {
    if (point.status === 'matched') point.routeIndex += indexShift;
    points.push(point);
  }
  for (const edge of piece.edges.slice(firstEdge)) {
    edge.part += partShift;
    edges.push(edge);
  }
}

const toM = (edge: MatchedEdge): number => edge.fromM + edge.lengthM;

const travelledM = ({ forward, offsetM }: SnappedPoint, { line }: DrawnEdge): number =>
  forward ? offsetM : lineLengthM(line) - offsetM;

function timeAt(piece: MatchedPiece, ping: number): number | undefined {
  const time = piece.time[ping - piece.from];
  return piece.clockTrusted && Number.isFinite(time) ? time : undefined;
}

function setStretch(edge: DrawnEdge, fromM: number, endM: number): void {
  edge.fromM = Math.max(0, fromM);
  edge.lengthM = Math.max(0, endM - edge.fromM);
  edge.whole = edge.lengthM > lineLengthM(edge.line) - ROUNDING_M;
}

function draw(edges: DrawnEdge[]): LonLat[][] {
  const lines: LonLat[][] = [];
  for (const edge of edges) {
    const { line, forward } = edge;
    const vertices: LonLat[] = [];
    for (let i = 0; i < line.length; i += 2) vertices.push([line[i], line[i + 1]]);
    if (!forward) vertices.reverse();
    const stretch = edge.whole ? vertices : cut(vertices, edge.fromM, toM(edge));
    const drawn = (lines[edge.part] ??= [stretch[0]]);
    for (let i = 1; i < stretch.length; i++) drawn.push(stretch[i]);
  }
  return lines;
}

/** The stretch of a line between two distances along it: two positions at least. */
function cut(vertices: LonLat[], fromM: number, endM: number): LonLat[] {
  const stretch: LonLat[] = [];
  for (let i = 1, startM = 0; ; i++) {
    const [[lon, lat], [nextLon, nextLat]] = [vertices[i - 1], vertices[i]];
    const spanM = distanceM(lat, lon, nextLat, nextLon);
    const isLast = i === vertices.length - 1;
    const at = (alongM: number): LonLat => {
      const share = spanM > 0 ? Math.min(1, Math.max(0, (alongM - startM) / spanM)) : 0;
      return [wrapDegrees(lon + share * wrapDegrees(nextLon - lon)), lat + share * (nextLat - lat)];
    };
    if (stretch.length === 0 && (isLast || fromM < startM + spanM - ROUNDING_M)) stretch.push(at(fromM));
    if (stretch.length > 0) {
      if (isLast || endM < startM + spanM + ROUNDING_M) return [...stretch, at(endM)];
      stretch.push(vertices[i]);
    }
    startM += spanM;
  }
}
