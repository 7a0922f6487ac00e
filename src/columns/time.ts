import { type Column, fn } from '../connect/index.ts';
import { DAY_S, HOUR_S } from '../places/labels/diary.ts';

export function secondsBetween(from: Column, to: Column): Column {
  return fn.unix_micros(to).minus(fn.unix_micros(from)).dividedBy(1e6);
}

/** From 1, Monday, to 7, in the session's time zone. */
export function weekdayOf(ts: Column): Column {
  return fn.weekday(ts).plus(1);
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
