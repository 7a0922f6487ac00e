import { col, cols, countRows, fn, when } from '../../src/connect/index.ts';
import { InputError } from '../../src/errors.ts';
import { diagnoseMismatch } from '../../src/matching/diagnose.ts';
import { DOUBTFUL_ROUTE, HIGH_NOISE_M } from '../../src/report/doubts.ts';
import type { Network } from '../../src/network/network.ts';
import type { JobContext } from '../../src/job/context.ts';
import type { RunContext } from '../../src/job/run-context.ts';
import { formatCount, formatCounts, formatPercent } from '../../src/job/wording.ts';
import { loadNetwork } from './load-network.ts';
import type { MatchedFrames } from './plan.ts';

/** With fewer pings matched than this, the pings and the map may not belong together. */
const SUSPECT_SHARE = 0.05;
export const SAMPLE = { pings: 200, edges: 500_000 };

export interface MatchOutcome {
  /** Trips and their pings, by status. */
  trips: Record<string, number>;
  points: Record<string, number>;
  lengthM: number;
  /** The expected share of that length that is right; null without a route. */
  routeConfidence: number | null;
  /** Trips with a route confidence under 0.9, with noisy positions, and with times that were not believed. */
  doubtfulTrips: number;
  noisyTrips: number;
  untrustedClocks: number;
}

export function nothingMatched(): MatchOutcome {
  return {
    trips: {},
    points: {},
    lengthM: 0,
    routeConfidence: null,
    doubtfulTrips: 0,
    noisyTrips: 0,
    untrustedClocks: 0,
  };
}

const { length_m, route_confidence, noise_m } = cols('length_m', 'route_confidence', 'noise_m');
const isNoisy = noise_m.gt(HIGH_NOISE_M);
const TOTALS = {
  trips: countRows(),
  lengthM: fn.sum(length_m),
  judgedM: fn.sum(when(route_confidence.isNotNull(), length_m)),
  rightM: fn.sum(length_m.times(route_confidence)),
  doubtful: fn.count_if(route_confidence.lt(DOUBTFUL_ROUTE).and(length_m.gt(0))),
  noisy: fn.count_if(isNoisy),
  noiseM: fn.sum(when(isNoisy, noise_m)),
  untrusted: fn.count_if(col('clock_trusted').not()),
};
export type Totals = Record<keyof typeof TOTALS, number>;

/** The totals of the trips of each status, and the pings by status, the most first. */
export interface MatchCounts {
  groups: (Totals & { status: string })[];
  points: Record<string, number>;
}

/** Says how the match went. Fails, so that the earlier tables stay, where the pings are not on this map at all. */
export async function assessMatch(context: JobContext, matched: MatchedFrames): Promise<MatchOutcome> {
  const byStatus = matched.trips.groupBy('status').agg(TOTALS);
  const [groups, points] = await Promise.all([
    context.collect<Totals & { status: string }>(byStatus),
    context.countBy(matched.points, 'status'),
  ]);
  const all = suspectPings(points);
  if (all) await refuseMismatch(context, all);
  return describeOutcome(context, { groups, points });
}

/** The number of all pings if so few were matched that they may not belong on this map, and otherwise 0. */
export function suspectPings(points: MatchCounts['points']): number {
  const all = Object.values(points).reduce((sum, count) => sum + count, 0);
  return (points.matched ?? 0) < SUSPECT_SHARE * all ? all : 0;
}

export function describeOutcome(context: RunContext, { groups, points }: MatchCounts): MatchOutcome {
  const trips = Object.fromEntries(
    groups.sort((a, b) => b.trips - a.trips).map((group) => [group.status, group.trips]),
  );
  const total = (name: keyof Totals): number => groups.reduce((sum, group) => sum + (group[name] ?? 0), 0);
  const lengthM = Math.round(total('lengthM'));
  const { matched: good = 0, ...others } = points;
  const all = Object.values(points).reduce((sum, count) => sum + count, 0);
  const rest = good < all ? `; the others: ${formatCounts(others)}` : '';
  context.say(`Matched ${formatCount(good)} of ${formatCount(all)} trip points (${formatPercent(good, all)})${rest}.`);
  if (all > 0) context.say(`Routes: ${formatCount(lengthM / 1000)} km. Trips: ${formatCounts(trips)}.`);
  else if (!context.explain)
    context.note('There is no trip to match. The flags that cut trips: tragitto segment --help');
  if (trips.failed) context.note(`The matcher failed on ${formatCount(trips.failed)} trips: see matched_trips.error.`);
  sayDoubts(context, total);
  return {
    trips,
    points,
    lengthM,
    routeConfidence: total('judgedM') > 0 ? Number((total('rightM') / total('judgedM')).toFixed(3)) : null,
    doubtfulTrips: total('doubtful'),
    noisyTrips: total('noisy'),
    untrustedClocks: total('untrusted'),
  };
}

/** Names the tracker where it is the cause, or the user would look for the fault in the map. */
function sayDoubts(context: RunContext, total: (name: keyof Totals) => number): void {
  const share = (name: keyof Totals): string => `${formatCount(total(name))} of ${formatCount(total('trips'))} trips`;
  if (total('judgedM') > 0) {
    const doubts = total('doubtful') > 0 ? `; route_confidence is under ${DOUBTFUL_ROUTE} in ${share('doubtful')}` : '';
    context.say(
      `About ${formatPercent(total('rightM'), total('judgedM'), 0)} of that length should be right${doubts}.`,
    );
  }
  if (total('noisy') > 0) {
    context.say(
      `The positions are noisy in ${share('noisy')}, by about ${formatCount(total('noiseM') / total('noisy'))} m, ` +
        'so their routes are less sure on any map: see matched_trips.noise_m.',
    );
  }
  if (total('untrusted') > 0) {
    context.say(
      `The clock was not believed in ${share('untrusted')}, which were matched without their times: ` +
        'see matched_trips.clock_trusted. Check the column, unit and format of the times.',
    );
  }
}

async function refuseMismatch(context: JobContext, points: number): Promise<void> {
  const oneIn = Math.ceil(points / SAMPLE.pings);
  const sample = await (
    await context.tables.read('trip_points')
  )
    .where(fn.pmod(fn.xxhash64(col('trip_id'), col('seq')), oneIn).eq(0))
    .select('lat', 'lon')
    .collect<{ lat: number; lon: number }>();
  checkFit(await loadNetwork(context, SAMPLE.edges), sample);
}

/** Fails, with the cause, where a sample of the pings is not on this map. */
export function checkFit(network: Network, sample: { lat: number; lon: number }[]): void {
  const pings = { lat: sample.map((ping) => ping.lat), lon: sample.map((ping) => ping.lon) };
  const diagnosis = diagnoseMismatch(network, pings);
  if (!diagnosis) return;
  const way =
    diagnosis.cause === 'swapped'
      ? 'Name the columns with --column lat=… --column lon=…'
      : 'Give the right map with --roads';
  throw new InputError(`${diagnosis.message} ${way}`);
}
