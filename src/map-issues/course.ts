import { METRES_PER_DEGREE, metresPerLonDegree, quickDistanceM, wrapDegrees } from '../geo/distance.ts';
import type { LonLat, Match, MatchedEdge } from '../matching/match.ts';
import type { Trace } from '../matching/trace.ts';
import type { DirectedEdge } from '../network/road.ts';

/** A trip, or the piece of one that crosses the area in question. */
export interface Drive {
  tripId: string;
  vehicle: string;
  trace: Trace & Record<'time' | 'lat' | 'lon', ArrayLike<number>>;
}

/** No tracker is trusted further: a lane lies some metres from the line of its road. */
const LEAST_NOISE_M = 6;
/** How far along the route a matched ping may lie from the place that it was given. */
const SLACK_M = 15;
const BEYOND_M = 200;

/** An edge in one direction, as text. */
export const arcKey = ({ edgeId, forward }: DirectedEdge): string => (forward ? '+' : '-') + edgeId;

/** A drive laid along its matched route: how far along it each ping is, and how far to its side. */
export class Course {
  readonly passages: MatchedEdge[];
  readonly arcs: string[];
  /** By ping: its passage, or -1 if it was not matched. */
  readonly passageOf: Int32Array;
  /** By ping, outliers too. NaN before, between and after the parts of the route. */
  readonly alongM: Float64Array;
  /** Positive to the right. */
  readonly sideM: Float64Array;
  readonly noiseM: number;
  /** NaN where the clock was not believed. */
  readonly time: ArrayLike<number>;
  private readonly breaks: Uint8Array;

  constructor(
    readonly drive: Drive,
    match: Match,
    lengthOf: (edgeId: string) => number,
  ) {
    const { points, edges } = match;
    this.passages = edges;
    this.arcs = edges.map(arcKey);
    this.noiseM = Math.max(LEAST_NOISE_M, match.noiseM ?? 0);
    this.time = match.clockTrusted ? drive.trace.time : points.map(() => NaN);
    const startsM = [0];
    edges.forEach((edge, i) => startsM.push(startsM[i] + edge.lengthM));
    this.passageOf = Int32Array.from(points, (point) => point.routeIndex ?? -1);
    this.alongM = new Float64Array(points.length).fill(NaN);
    this.sideM = new Float64Array(points.length).fill(NaN);
    this.breaks = new Uint8Array(points.length);

    const line = new RouteLine(match.geometry());
    let [last, lastM] = [-1, 0];
    points.forEach((point, ping) => {
      if (point.status !== 'matched') return;
      const { part, fromM } = edges[point.routeIndex];
      const travelledM = point.forward ? point.offsetM : lengthOf(point.edgeId) - point.offsetM;
      const atM = startsM[point.routeIndex] + travelledM - fromM;
      this.place(ping, line, atM - SLACK_M, atM + SLACK_M);
      if (last >= 0 && edges[this.passageOf[last]].part === part) {
        for (let stray = last + 1; stray < ping; stray++) this.place(stray, line, lastM, atM);
      } else if (last >= 0) {
        this.breaks.fill(1, last, ping);
      }
      [last, lastM] = [ping, atM];
    });
    if (last < 0) return;
    this.markBeyond(last, 1);
    this.markBeyond(
      this.passageOf.findIndex((passage) => passage >= 0),
      -1,
    );
  }

  /** Whether the step from this ping to the next lies between two parts of the route, or leads far from its end. */
  isOffNetwork(ping: number): boolean {
    return this.breaks[ping] === 1;
  }

  /** A drive that goes on where the route ends marks the way that it left by. A few steps into a yard do not. */
  private markBeyond(end: number, step: 1 | -1): void {
    const { lat, lon } = this.drive.trace;
    for (let ping = end + step; ping >= 0 && ping < lat.length; ping += step) {
      if (quickDistanceM(lat[end], lon[end], lat[ping], lon[ping]) < BEYOND_M) continue;
      // One position may be a stray one.
      if (Math.abs(ping - end) > 1) return void this.breaks.fill(1, Math.min(end, ping), Math.max(end, ping));
    }
  }

  private place(ping: number, line: RouteLine, fromM: number, toM: number): void {
    const { lat, lon } = this.drive.trace;
    [this.alongM[ping], this.sideM[ping]] = line.project(lat[ping], lon[ping], fromM, toM);
  }
}

/** The parts of a route, measured end to end. */
class RouteLine {
  private readonly vertices: LonLat[];
  private readonly atM: number[] = [];

  constructor(parts: LonLat[][]) {
    this.vertices = parts.flat();
    let atM = 0;
    for (const part of parts) {
      part.forEach(([lon, lat], i) => {
        if (i > 0) atM += quickDistanceM(part[i - 1][1], part[i - 1][0], lat, lon);
        this.atM.push(atM);
      });
    }
  }

  /** The nearest place within a stretch, and the signed distance from it. */
  project(lat: number, lon: number, fromM: number, toM: number): [alongM: number, sideM: number] {
    const { vertices, atM } = this;
    const perLon = metresPerLonDegree(lat);
    let [low, high] = [0, atM.length - 1];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (atM[middle] < fromM) low = middle;
      else high = middle;
    }
    let best: [number, number] = [NaN, NaN];
    for (let i = low; i + 1 < atM.length && atM[i] <= toM; i++) {
      const spanM = atM[i + 1] - atM[i];
      if (spanM === 0) continue;
      const [[lonA, latA], [lonB, latB]] = [vertices[i], vertices[i + 1]];
      const [x, y] = [wrapDegrees(lon - lonA) * perLon, (lat - latA) * METRES_PER_DEGREE];
      const east = (wrapDegrees(lonB - lonA) * perLon) / spanM;
      const north = ((latB - latA) * METRES_PER_DEGREE) / spanM;
      const inM = Math.max(0, Math.min(spanM, x * east + y * north));
      const awayM = Math.hypot(x - inM * east, y - inM * north);
      if (!(Math.abs(best[1]) <= awayM)) best = [atM[i] + inM, x * north >= y * east ? awayM : -awayM];
    }
    return best;
  }
}
