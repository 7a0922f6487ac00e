// Cuts again only what some days' pings can have changed, with the result of cutting everything. New pings move the ends
// of trips only within the cutter's reach, so a trip that stays twice as far from those days is as it was.
import { col, cols, type Column, type DataFrame, fn, lambda, when } from '../../../src/connect/index.ts';
import { dayColumn, NO_DAY } from '../../../src/columns/time.ts';
import type { JobContext } from '../../../src/job/context.ts';
import { formatCount } from '../../../src/job/wording.ts';
import { daysOf } from '../../../src/tables/info.ts';
import { columnsOf } from '../../../src/tables/stage.ts';
import { reachS } from './cut.ts';
import type { SegmentFacts } from './settings.ts';
import { cutPings, pointsOf, SAME_TRIP, storeTrips, TRIP_KEY, tripsOf } from './trip-tables.ts';

const DAY_S = 86_400;
const { trip_id, given_id, reason, ts, day, started_at, ended_at } = cols(
  'trip_id',
  'given_id',
  'reason',
  'ts',
  'day',
  'started_at',
  'ended_at',
);

/** What one update works on. */
interface Change {
  days: string[];
  zone: string;
  facts: SegmentFacts;
  /** True for a span of time that the changed days can affect. */
  isNear(from: Column, to: Column): Column;
  /** The ids that pings of those days carry, as `given_id`, and all days with pings of these trips. */
  named?: { ids: DataFrame; days: string[] };
}

export async function recutDays(context: JobContext, days: string[], zone: string, facts: SegmentFacts): Promise<void> {
  const { tables } = context;
  if (days.length === 0) return context.say('The trips are up to date.');
  const marginS = 2 * reachS(facts);
  const isNear = (from: Column, to: Column): Column =>
    fn.exists(
      fn.array(...days),
      lambda((changed) => changed.between(dayColumn(from, zone, -marginS), dayColumn(to, zone, marginS))),
    );
  const change: Change = { days, zone, facts, isNear, named: await namedTrips(context, days) };
  const { cut, window, pings } = await cutAround(context, change);
  await account(context, cut, change);

  const fresh = await tables.materialize(
    tripsOf(cut, zone).where(given_id.isNotNull().or(isNear(started_at, ended_at))),
    'trips near the changed days',
  );
  const stored = await tables.readDays('trips', [...window, ...(change.named?.days ?? [])]);
  const outdated = stored.where(given_id.isNull().and(isNear(started_at, ended_at)));
  const replaced = change.named ? outdated.union(stored.join(change.named.ids, ['given_id'], 'semi')) : outdated;
  const differing = fresh
    .select(...SAME_TRIP, { is_new: true })
    .join(replaced.select(...SAME_TRIP, { is_old: true }), SAME_TRIP, 'full');
  const newByDay = await context.countBy(
    differing.where(col('is_new').isNull().or(col('is_old').isNull())),
    'day',
    fn.count(col('is_new')),
  );

  const rewritten = Object.keys(newByDay).sort();
  const added = fresh.where(day.isIn(rewritten));
  const merged = async (table: string, rows: DataFrame): Promise<DataFrame> =>
    (await tables.readDays(table, rewritten))
      .join(replaced.select('trip_id'), ['trip_id'], 'anti')
      .union(rows.select(...columnsOf(table, true).map(({ name }) => name)));
  const [trips, points] = [await merged('trips', added), await merged('trip_points', pointsOf(cut, added))];
  await storeTrips(context, { trips, points, mostPoints: pings }, { facts, byDayIn: zone, days: rewritten });
  const changed = Object.values(newByDay).reduce((sum, count) => sum + count, 0);
  context.say(`${formatCount(changed)} of the ${formatCount(tables.written.trips ?? 0)} trips are new or changed.`);
}

/** A trip that its pings name may have others on any day, so one column of all days is read. */
async function namedTrips(context: JobContext, days: string[]): Promise<Change['named']> {
  const { tables } = context;
  const ids = (await tables.readDays('pings', days))
    .where(trip_id.isNotNull())
    .select({ given_id: trip_id })
    .distinct();
  if ((await context.collect(ids.limit(1))).length === 0) return undefined;
  const theirs = (await tables.readDays('pings'))
    .select({ given_id: trip_id }, 'day')
    .join(ids.hint('broadcast'), ['given_id'], 'semi');
  return { ids, days: Object.keys(await context.countBy(theirs, 'day')) };
}

/** Cuts the days around the changed ones, and more of them until no trip that matters comes near the window's edge. */
async function cutAround(
  context: JobContext,
  change: Change,
): Promise<{ cut: DataFrame; window: string[]; pings: number }> {
  const { tables } = context;
  const { days, zone, facts, isNear, named } = change;
  const reach = reachS(facts);
  const all = [...new Set([...daysOf(await tables.info('pings')), ...days])].filter((date) => date !== NO_DAY);
  const isWithin = (date: string, span: number): boolean =>
    days.some((changed) => Math.abs(Date.parse(date) - Date.parse(changed)) <= span * DAY_S * 1000);
  const inTrips =
    named &&
    (await tables.readDays('pings', named.days)).join(named.ids.select({ trip_id: given_id }), ['trip_id'], 'semi');

  for (let span = Math.ceil((3 * reach) / DAY_S); ; span *= 4) {
    const window = all.filter((date) => isWithin(date, span));
    const loose = (await tables.readDays('pings', window)).where(trip_id.isNull());
    const { cut, pings } = await cutPings(context, inTrips ? loose.union(inTrips) : loose, facts, zone);
    // A run that is too poor to be a trip counts too: more pings may make it one.
    const runs = cut
      .where(trip_id.isNull().and(reason.isNull().or(fn.startswith(reason, 'in a trip'))))
      .groupBy(...TRIP_KEY)
      .agg({ started_at: fn.min(ts), ended_at: fn.max(ts) })
      .where(isNear(started_at, ended_at))
      .select({ first: dayColumn(started_at, zone, -reach), last: dayColumn(ended_at, zone, reach) });
    const outside = all.filter((date) => !isWithin(date, span));
    const needed = outside.length > 0 ? await context.collect<{ first: string; last: string }>(runs.distinct()) : [];
    if (!needed.some(({ first, last }) => outside.some((date) => first <= date && date <= last)))
      return { cut, window, pings };
  }
}

/** Counts the pings of the changed days. */
async function account(context: JobContext, cut: DataFrame, { days, zone }: Change): Promise<void> {
  const { kept = 0, ...dropped } = await context.countBy(
    cut,
    when(dayColumn(ts, zone).isIn(days), fn.coalesce(reason, 'kept')),
  );
  const pings = Object.values(dropped).reduce((sum, count) => sum + count, kept);
  context.countInput('pings', pings);
  context.countDropped('pings', dropped);
  context.say(
    `${formatCount(kept)} of the ${formatCount(pings)} pings of ${days.length === 1 ? days[0] : `${days.length} changed days`} are in trips.`,
  );
}
