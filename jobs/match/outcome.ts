import { col, countRows, fn } from '../../src/connect/index.ts';
import { InputError } from '../../src/errors.ts';
import { diagnoseMismatch } from '../../src/matching/diagnose.ts';
import type { JobContext } from '../../src/job/context.ts';
import { formatCount, formatCounts, formatPercent } from '../../src/job/wording.ts';
import { loadNetwork } from './load-network.ts';
import type { MatchedFrames } from './plan.ts';

/** With fewer pings matched than this, the pings and the map may not belong together. */
const SUSPECT_SHARE = 0.05;
const SAMPLE = { pings: 200, edges: 500_000 };

export interface MatchOutcome {
  /** Trips and their pings, by status. */
  trips: Record<string, number>;
  points: Record<string, number>;
  lengthM: number;
}

/** Says how the match went. Fails, so that the earlier tables stay, where the pings are not on this map at all. */
export async function assessMatch(context: JobContext, matched: MatchedFrames): Promise<MatchOutcome> {
  const byStatus = matched.trips.groupBy('status').agg({ trips: countRows(), lengthM: fn.sum(col('length_m')) });
  const [groups, points] = await Promise.all([
    context.collect<{ status: string; trips: number; lengthM: number }>(byStatus),
    context.countBy(matched.points, 'status'),
  ]);
  const trips = Object.fromEntries(
    groups.sort((a, b) => b.trips - a.trips).map((group) => [group.status, group.trips]),
  );
  const lengthM = Math.round(groups.reduce((sum, group) => sum + group.lengthM, 0));
  const { matched: good = 0, ...others } = points;
  const all = Object.values(points).reduce((sum, count) => sum + count, 0);
  if (good < SUSPECT_SHARE * all) await refuseMismatch(context, all);

  const rest = good < all ? `; the others: ${formatCounts(others)}` : '';
  context.say(`Matched ${formatCount(good)} of ${formatCount(all)} trip points (${formatPercent(good, all)})${rest}.`);
  if (all > 0) context.say(`Routes: ${formatCount(lengthM / 1000)} km. Trips: ${formatCounts(trips)}.`);
  else if (!context.explain)
    context.note('There is no trip to match. The flags that cut trips: tragitto segment --help');
  if (trips.failed) context.note(`The matcher failed on ${formatCount(trips.failed)} trips: see matched_trips.error.`);
  return { trips, points, lengthM };
}

async function refuseMismatch(context: JobContext, points: number): Promise<void> {
  const oneIn = Math.ceil(points / SAMPLE.pings);
  const sample = await (
    await context.tables.read('trip_points')
  )
    .where(fn.pmod(fn.xxhash64(col('trip_id'), col('seq')), oneIn).eq(0))
    .select('lat', 'lon')
    .collect<{ lat: number; lon: number }>();
  const pings = { lat: sample.map((ping) => ping.lat), lon: sample.map((ping) => ping.lon) };
  const diagnosis = diagnoseMismatch(await loadNetwork(context, SAMPLE.edges), pings);
  if (!diagnosis) return;
  const way =
    diagnosis.cause === 'swapped'
      ? 'Name the columns with --column lat=… --column lon=…'
      : 'Give the right map with --roads';
  throw new InputError(`${diagnosis.message} ${way}`);
}
