// From our parts and passages to OSRM's matchings, which are the unbroken pieces of a trace's route.
import type { Matcher } from '../../src/matching/matcher.ts';
import type { Network } from '../../src/network/network.ts';
import type { Columns, OsrmRequest } from './osrm-request.ts';
import { Refusal } from './refusal.ts';
import type { Passage, Stop } from './route-walker.ts';

/** `gaps=split` cuts at a silence that is longer than both. */
const GAP = { intervals: 10, leastS: 60 };

export interface Tracepoint extends Stop {
  /** In the request. */
  index: number;
  distanceM: number;
  confidence: number;
}

export interface Matching {
  /** Those of the whole match, to which the points refer. */
  passages: (Passage & { part: number; confidence: number })[];
  /** Two at least. */
  points: Tracepoint[];
}

export function findMatchings(matcher: Matcher, network: Network, request: OsrmRequest): Matching[] {
  const { trace, waypoints } = request;
  const count = trace.lat.length;
  const starts = request.gaps === 'split' && trace.time ? afterSilences(trace.time) : [0];
  const found = starts.flatMap((start, i) =>
    partsOf(matcher, network, starts.length > 1 ? slice(trace, start, starts[i + 1] ?? count) : trace, start),
  );
  if (found.length === 0) throw new Refusal('NoSegment', 'No coordinate is near a road.');
  const matchings = found.filter(({ points }) => points.length > 1);
  if (matchings.length === 0) throw new Refusal('NoMatch', 'No two coordinates are joined by a route.');
  if (!waypoints) return matchings;
  if (matchings.length > 1) throw new Refusal('NoMatch', 'The route has a break, so it cannot be given by waypoints.');
  if (matchings[0].points.filter(({ index }) => waypoints.has(index)).length < waypoints.size) {
    throw new Refusal('NoMatch', 'One of the waypoints has no place on the route.');
  }
  return matchings;
}

function afterSilences(time: number[]): number[] {
  const stepsS = new Float64Array(time.length - 1).map((_, i) => time[i + 1] - time[i]);
  const starts = [0];
  if (stepsS.every((stepS) => stepS <= GAP.leastS)) return starts;
  const gapS = Math.max(GAP.leastS, GAP.intervals * stepsS.toSorted()[stepsS.length >> 1]);
  for (const [i, stepS] of stepsS.entries()) if (stepS > gapS) starts.push(i + 1);
  return starts;
}

function slice(trace: Columns, start: number, end: number): Columns {
  return Object.fromEntries(
    Object.entries(trace).map(([name, values]) => [name, values?.slice(start, end)]),
  ) as Columns;
}

function partsOf(matcher: Matcher, network: Network, trace: Columns, firstIndex: number): Matching[] {
  const match = matcher.match(trace);
  const passages = match.edges.map(({ edgeId, forward, fromM, lengthM, part, confidence }) => {
    return { edge: network.findEdge(edgeId)!, forward, fromM, lengthM, part, confidence };
  });
  const parts = Array.from({ length: match.parts }, (): Matching => ({ passages, points: [] }));
  match.points.forEach((point, i) => {
    if (point.status !== 'matched') return;
    const { routeIndex: passage, offsetM, lat, lon, distanceM, confidence } = point;
    parts[passages[passage].part].points.push({
      index: firstIndex + i,
      passage,
      offsetM,
      lat,
      lon,
      distanceM,
      confidence,
    });
  });
  return parts;
}
