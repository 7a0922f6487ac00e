import { type Column, fn } from '../connect/index.ts';
import { DAY_S, HOUR_S } from '../places/labels/diary.ts';
import type { JobContext } from '../job/context.ts';

/** What later jobs need to know of `visits`. */
export interface VisitFacts {
  timeZone: string;
  imported: boolean;
}

/** The local clock in seconds from 1970: by the row's own offset where it has one, else by the zone. */
export function localSeconds(ts: Column, offsetS: Column, timeZone: string): Column {
  return fn.coalesce(fn.unix_seconds(ts).plus(offsetS), fn.unix_seconds(fn.from_utc_timestamp(ts, timeZone)));
}

export function localHour(localS: Column): Column {
  return fn.pmod(fn.floor(localS.dividedBy(HOUR_S)), 24);
}

/** From 1, Monday, to 7. */
export function localWeekday(localS: Column): Column {
  return fn.pmod(fn.floor(localS.dividedBy(DAY_S)).plus(3), 7).plus(1);
}

/** The zone of --time-zone; without that flag, the one that the visits were made with. */
export async function zoneOfVisits(context: JobContext): Promise<string> {
  if (context.timeZone !== 'UTC') return context.timeZone;
  return (await context.tables.info<VisitFacts>('visits'))?.facts.timeZone ?? 'UTC';
}
