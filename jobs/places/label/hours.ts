// Campana's labels: the busiest place in a band of the night is the home, and in a band of the day the workplace.
import { col, cols, type Column, type DataFrame, fn, when } from '../../../src/connect/index.ts';
import { type Band, type Calendar, HOUR_S } from '../../../src/places/labels/diary.ts';
import { localHour, localWeekday } from '../../../src/columns/time.ts';

const { hour, weekday, pings } = cols('hour', 'weekday', 'pings');
const PLACE = ['object_id', 'place_id'];

export function labelByHours(hours: DataFrame, visits: DataFrame, calendar: Calendar): DataFrame {
  const within = ([from, to]: Band): Column =>
    from < to ? hour.ge(from).and(hour.lt(to)) : hour.ge(from).or(hour.lt(to));
  const leads = (band: string): Column => {
    const rank = fn
      .row_number()
      .over({ partitionBy: ['object_id'], orderBy: [col(band).desc(), col('all').desc(), 'place_id'] });
    return rank.eq(1).and(col(band).gt(0));
  };
  const periods = visits
    .groupBy(...PLACE)
    .agg({ valid_from: fn.min(col('arrived_at')), valid_to: fn.max(col('left_at')) });
  return hours
    .groupBy(...PLACE)
    .agg({
      all: fn.sum(pings),
      night: fn.sum(when(within(calendar.nightHours), pings, 0)),
      day: fn.sum(when(within(calendar.workHours).and(weekday.isIn(calendar.workdays)), pings, 0)),
    })
    .select(...PLACE, { label: when(leads('night'), 'home', leads('day'), 'work', 'frequented') })
    .join(periods, PLACE, 'left');
}

/**
 * Cuts visits with `from_s` and `to_s` into hours, each with the time spent and the columns `kept`. With its ping a
 * minute, it stands in for `staypoint_hours` where there are no pings.
 */
export function hoursOfVisits(visits: DataFrame, ...kept: string[]): DataFrame {
  const { from_s, to_s, start_s } = cols('from_s', 'to_s', 'start_s');
  const hourOf = (localS: Column): Column => fn.floor(localS.dividedBy(HOUR_S)).times(HOUR_S);
  const starts = fn.sequence(hourOf(from_s), hourOf(fn.greatest(from_s, to_s.minus(1))), BigInt(HOUR_S));
  const spentS = fn.least(to_s, start_s.plus(HOUR_S)).minus(fn.greatest(from_s, start_s));
  return visits.select('*', fn.explode(starts).as('start_s')).select(...PLACE, ...kept, {
    spent_s: spentS,
    weekday: localWeekday(start_s),
    hour: localHour(start_s),
    pings: fn.greatest(fn.ceil(spentS.dividedBy(60)), 1),
  });
}
