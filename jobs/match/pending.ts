// In a database that is kept by day: which trips are still to be matched.
import { isDeepStrictEqual } from 'node:util';
import { col, countRows, type DataFrame, fn } from '../../src/connect/index.ts';
import type { JobContext } from '../../src/job/context.ts';
import { formatCount } from '../../src/job/wording.ts';
import { SAME_TRIP } from '../trips/segment/trip-tables.ts';

const MATCHED_TABLES = ['matched_trips', 'matched_edges', 'matched_points'];

/** What the matched tables record. Routes depend on all but the plan and the zone. */
export interface MatchFacts {
  plan?: string;
  timeZone?: string;
  [setting: string]: unknown;
}

export interface Pending {
  /** The days whose trips have changed. */
  days: string[];
  /** Their trips that are new or changed, as rows of `trips`, and the number of their pings. */
  trips: DataFrame;
  points: number;
  /** The ids of their other trips, whose routes are kept. */
  unchanged: DataFrame;
}

/** Undefined when all trips must be matched, which a database by day is told with the reason. */
export async function pendingTrips(context: JobContext, facts: MatchFacts): Promise<Pending | undefined> {
  const { tables } = context;
  if (!(await tables.info('trip_points'))?.daily || !MATCHED_TABLES.every((table) => tables.has(table)))
    return undefined;
  const days = await tables.changedDays('matched_trips', 'trip_points');
  const reason = (await reasonToRedo(context, facts)) ?? (days ? undefined : 'The trips were cut anew');
  if (reason) return void context.note(`${reason}: matching all days again.`);

  const [now, before] = [
    await tables.readDays('trips', days),
    (await tables.readDays('matched_trips', days)).select(...SAME_TRIP),
  ];
  const trips =
    days!.length > 0 ? await tables.materialize(now.join(before, SAME_TRIP, 'anti'), 'trips to match') : now;
  const { count, points } = await context.measure(trips, { count: countRows(), points: fn.sum(col('points')) });
  const kept = (await tables.info('trips'))!.rows - count;
  context.say(
    count > 0
      ? `Matching ${formatCount(count)} trips; ${formatCount(kept)} keep their routes.`
      : 'No trip is new: the routes are up to date.',
  );
  return { days: days!, trips, points, unchanged: now.join(before, SAME_TRIP, 'semi').select('trip_id') };
}

async function reasonToRedo({ tables }: JobContext, facts: MatchFacts): Promise<string | undefined> {
  const settingsOf = ({ plan: _plan, timeZone: _zone, ...settings }: MatchFacts): unknown =>
    JSON.parse(JSON.stringify(settings));
  const earlier = (await tables.info<MatchFacts>('matched_trips'))!.facts;
  if (await tables.isRenumbered('matched_trips', 'road_edges')) return 'The roads are new';
  if (earlier.release !== facts.release) return 'Another release of tragitto made the earlier routes';
  if (!isDeepStrictEqual(settingsOf(earlier), settingsOf(facts))) return 'The settings have changed';
  if (facts.plan === 'join') return 'The join plan works on whole tables';
  return undefined;
}

/** Runs `work` with only the pending trips in `trip_points`. */
export async function onPending<T>({ tables }: JobContext, pending: Pending, work: () => Promise<T>): Promise<T> {
  const points = (await tables.readDays('trip_points', pending.days)).join(
    pending.trips.select('trip_id'),
    ['trip_id'],
    'semi',
  );
  return tables.narrowed('trip_points', points, pending.points, work);
}
