import { col, type DataFrame, fn } from '../../../src/connect/index.ts';
import { dayColumn } from '../../../src/columns/time.ts';
import type { JobContext } from '../../../src/job/context.ts';
import { formatCount } from '../../../src/job/wording.ts';
import { notYetIn } from './repeats.ts';

const PINGS_A_FILE = 5_000_000;

export interface Storing {
  append?: boolean;
  byDay?: boolean;
  facts?: object;
}

/** Makes these the table's rows, or adds those that it lacks. Gives how many it took. */
export async function storePings(context: JobContext, pings: DataFrame, storing: Storing): Promise<number> {
  const { tables } = context;
  const { append, byDay, facts } = storing;
  const kept = await tables.dayZone();
  const stored = append ? await tables.readToExtend('pings') : undefined;
  if (stored && kept) {
    if (byDay && context.timeZone !== kept) context.note(`The days of this database stay those of ${kept}.`);
    return addToDays(context, withDay(pings, kept), kept, facts);
  }
  const all = stored ? stored.union(notYetIn(stored, pings)) : pings;
  const zone = byDay ? context.timeZone : kept;
  await (zone ? keepByDay(context, all, zone, facts) : tables.replace('pings', all, { facts }));
  return context.explain ? 0 : tables.written.pings - ((await stored?.count()) ?? 0);
}

/** Makes these the table's rows, in partitions by day. */
export async function keepByDay(context: JobContext, pings: DataFrame, zone: string, facts?: object): Promise<void> {
  if (zone !== (await context.tables.dayZone()))
    context.note(`This database now keeps its pings and trips by day, in ${zone}.`);
  const rows = withDay(pings, zone);
  await context.tables.replace('pings', inFiles(rows, await context.countBy(rows, 'day')), { byDayIn: zone, facts });
}

/** Reads and writes only the days that the pings are of. */
async function addToDays(context: JobContext, pings: DataFrame, zone: string, facts?: object): Promise<number> {
  const { tables } = context;
  const given = await context.countBy(pings, 'day');
  const fresh = notYetIn(await tables.readDays('pings', Object.keys(given)), pings);
  const { days: storedDays } = (await tables.info('pings'))!.daily!;
  const added = Object.keys(given).some((day) => storedDays[day]?.rows) ? await context.countBy(fresh, 'day') : given;
  const days = Object.keys(added).sort();
  if (days.length === 0 && !context.explain) return 0;
  const rows = (await tables.readDays('pings', days)).union(fresh);
  await tables.replace('pings', inFiles(rows, given), { byDayIn: zone, days, facts });
  const count = Object.values(added).reduce((sum, more) => sum + more, 0);
  context.say(
    `Added ${formatCount(count)} pings to ${days.length === 1 ? days[0] : `${days.length} days, from ${days[0]} to ${days.at(-1)}`}.`,
  );
  return count;
}

function withDay(pings: DataFrame, zone: string): DataFrame {
  return pings.withColumns({ day: dayColumn(col('ts'), zone) });
}

function inFiles(rows: DataFrame, countByDay: Record<string, number>): DataFrame {
  const files = Math.ceil(Math.max(1, ...Object.values(countByDay)) / PINGS_A_FILE);
  return rows.repartition(['day', fn.pmod(fn.xxhash64(col('object_id')), files)]);
}
