import FlatQueue from 'flatqueue';
import { distanceM, lineLengthM, METRES_PER_DEGREE, metresPerLonDegree } from '../geo/distance.ts';
import type { RoadEdge } from '../network/road.ts';
import { Random } from './random.ts';
import type { Town } from './town.ts';

/** Monday 2 March 2026, 00:00 UTC. */
export const DEMO_START_S = Date.UTC(2026, 2, 2) / 1000;

export interface DemoPing {
  objectId: string;
  tripId?: string;
  timeS: number;
  lat: number;
  lon: number;
  accuracyM?: number;
}

export interface Passage {
  edge: RoadEdge;
  forward: boolean;
}

export interface Drive {
  tripId: string;
  route: Passage[];
  pings: DemoPing[];
}

const NOISE_M = 6;
const SHORTEST_ROUTE = 10;
const RUSH_HOURS = [8, 17.5];

/** Vans that take about the quickest route, wait at lights, slow down at rush hour, and report with drifting noise. */
export function* generateDrives(town: Town, count: number, seed = 2): Generator<Drive> {
  const random = new Random(seed);
  const leaving = new Map<string, Passage[]>();
  for (const edge of town.edges) {
    for (const forward of edge.oneway ? [true] : [true, false]) {
      const start = forward ? edge.source : edge.target;
      leaving.set(start, [...(leaving.get(start) ?? []), { edge, forward }]);
    }
  }
  const junctions = [...leaving.keys()];
  for (let trip = 1; trip <= count;) {
    const route = quickestRoute(leaving, random.pick(junctions), random.pick(junctions), random);
    if (route.length < SHORTEST_ROUTE) continue;
    const hour = random.chance(0.55) ? random.pick(RUSH_HOURS) + random.normal(0.8) : random.between(6, 23);
    const startS = DEMO_START_S + Math.floor(random.between(0, 7)) * 86_400 + Math.round(hour * 3600);
    const pace = RUSH_HOURS.some((rush) => Math.abs(hour - rush) < 1) ? 0.65 : 0.95;
    const tripId = `drive-${trip}`;
    const ids = { objectId: `van-${trip}`, tripId };
    yield {
      tripId,
      route,
      pings: report(timeline(route, pace, random), startS, random).map((ping) => ({ ...ids, ...ping })),
    };
    trip++;
  }
}

const endOf = ({ edge, forward }: Passage): string => (forward ? edge.target : edge.source);
const startOf = ({ edge, forward }: Passage): string => (forward ? edge.source : edge.target);

/** Empty where there is none. */
function quickestRoute(leaving: Map<string, Passage[]>, from: string, to: string, random: Random): Passage[] {
  const reachedBy = new Map<string, Passage | undefined>();
  const queue = new FlatQueue<Passage | undefined>();
  queue.push(undefined, 0);
  while (queue.length > 0 && !reachedBy.has(to)) {
    const cost = queue.peekValue()!;
    const passage = queue.pop();
    const junction = passage ? endOf(passage) : from;
    if (reachedBy.has(junction)) continue;
    reachedBy.set(junction, passage);
    for (const next of leaving.get(junction) ?? []) {
      queue.push(next, cost + (lineLengthM(next.edge.line) / next.edge.speedKmh!) * random.between(1, 1.4));
    }
  }
  const route: Passage[] = [];
  for (let last = reachedBy.get(to); last; last = reachedBy.get(startOf(last))) route.unshift(last);
  return route;
}

type Fix = Pick<DemoPing, 'timeS' | 'lat' | 'lon'>;

/** Where the van really is, at each vertex, from the middle of the first edge to the middle of the last. */
function timeline(route: Passage[], pace: number, random: Random): Fix[] {
  const fixes: Fix[] = [];
  route.forEach(({ edge, forward }, i) => {
    const vertices = Array.from({ length: edge.line.length / 2 }, (_, v) => ({
      lon: edge.line[2 * v],
      lat: edge.line[2 * v + 1],
    }));
    if (!forward) vertices.reverse();
    const middle = vertices.length >> 1;
    const speedMps = (edge.speedKmh! / 3.6) * pace * random.between(0.85, 1.15);
    for (const vertex of vertices.slice(i === 0 ? middle : 1, i === route.length - 1 ? middle + 1 : undefined)) {
      const last = fixes.at(-1) ?? { ...vertex, timeS: 0 };
      fixes.push({ ...vertex, timeS: last.timeS + distanceM(last.lat, last.lon, vertex.lat, vertex.lon) / speedMps });
    }
    const last = fixes.at(-1)!;
    if (i < route.length - 1 && random.chance(0.06))
      fixes.push({ ...last, timeS: last.timeS + random.between(10, 45) });
  });
  return fixes;
}

/** What its tracker says, every few seconds. One ping in 150 is far off. */
function report(truth: Fix[], startS: number, random: Random): Fix[] {
  const intervalS = random.pick([3, 5, 10, 15]);
  const endS = truth.at(-1)!.timeS;
  const pings: Fix[] = [];
  let drift = [random.normal(NOISE_M), random.normal(NOISE_M)];
  for (let timeS = 0, leg = 1; timeS < endS + intervalS; timeS += intervalS) {
    const atS = Math.min(timeS, endS);
    while (truth[leg].timeS < atS) leg++;
    const [from, to] = [truth[leg - 1], truth[leg]];
    const share = (atS - from.timeS) / (to.timeS - from.timeS);
    drift = drift.map((m) => 0.7 * m + random.normal(0.71 * NOISE_M));
    const [eastM, northM] = random.chance(1 / 150) ? drift.map(() => random.normal(90)) : drift;
    pings.push({
      timeS: startS + timeS,
      lat: from.lat + share * (to.lat - from.lat) + northM / METRES_PER_DEGREE,
      lon: from.lon + share * (to.lon - from.lon) + eastM / metresPerLonDegree(from.lat),
    });
  }
  return pings;
}
