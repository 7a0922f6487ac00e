import { type Column, fn, lit } from '../connect/index.ts';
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

/** The day of rows without a time, in tables that are kept by day. */
export const NO_DAY = '0001-01-01';

/** The date in a zone, as 2024-05-02, whatever the session's zone; of so many seconds later if asked. */
export function dayColumn(ts: Column, timeZone: string, laterS = 0): Column {
  const instant = laterS === 0 ? ts : fn.timestamp_seconds(fn.unix_seconds(ts).plus(Math.round(laterS)));
  const days = fn.floor(localSeconds(instant, lit(null), timeZone).dividedBy(DAY_S));
  return fn.coalesce(fn.date_from_unix_date(days.cast('int')).cast('string'), NO_DAY);
}

/** As 20240502T081500Z. */
export function utcStamp(ts: Column): Column {
  const part = (unitS: number, units: number): Column => fn.pmod(fn.floor(fn.unix_seconds(ts).dividedBy(unitS)), units);
  const date = fn.translate(dayColumn(ts, 'UTC'), '-', '');
  return fn.format_string('%sT%02d%02d%02dZ', date, part(HOUR_S, 24), part(60, 60), part(1, 60));
}
