import { col, cols, type Column, type DataFrame, fn, when, type WindowSpec } from '../../../src/connect/index.ts';
import { manoeuvreS, metresFromPlace, micros, type StopRule, upTo, withStops } from '../stops.ts';

export const MOVING_MPS = 1;

// Each of these is about the step to a ping, or with `_next`, the step from it.
const { stands, stands_next, drives, drives_next } = cols('stands', 'stands_next', 'drives', 'drives_next');
const { at, last_at, next_at, starts } = cols('at', 'last_at', 'next_at', 'starts');

/**
 * Takes pings with `starts`, which is true after a silence. Where `applies`, a stop also `starts` a trip,
 * and its pings are `parked`, but for those with which the trips on either side pull in and out.
 */
export function withParking(pings: DataFrame, track: WindowSpec, rule: StopRule, applies: Column): DataFrame {
  const manoeuvreUs = micros(manoeuvreS(rule.maxStopS));
  const last = (name: string): Column => fn.lag(col(name)).over(track);
  const next = (name: string): Column => fn.lead(col(name)).over(track);
  const moves = (side: 'last' | 'next'): Column =>
    metresFromPlace(col(`${side}_lat`), col(`${side}_lon`)).gt(
      fn.abs(col(`${side}_at`).minus(at)).times(MOVING_MPS / 1e6),
    );
  const justArrived = (time: Column): Column => time.minus(col('arrived_at')).le(manoeuvreUs);
  const pullsIn = justArrived(at).and(moves('last'));
  const pullsOut = col('leaves_at').ge(at).and(moves('next'));
  const inTrip = fn.coalesce(drives.or(drives_next).or(pullsIn).or(pullsOut), false);

  return withStops(pings, track, rule)
    .withColumns({ starts: fn.coalesce(starts, false) })
    .withColumns({
      last_at: last('at'),
      last_lat: last('place_lat'),
      last_lon: last('place_lon'),
      next_at: next('at'),
      next_lat: next('place_lat'),
      next_lon: next('place_lon'),
      stands_next: next('stands'),
      starts_next: next('starts'),
    })
    .withColumns({
      drives: last_at.isNotNull().and(stands.or(starts).not()),
      drives_next: next_at.isNotNull().and(stands_next.or(col('starts_next')).not()),
    })
    .withColumns({
      arrived_at: fn.max(when(drives, at)).over(upTo(track, 0)),
      leaves_at: fn.max(when(drives_next, at)).over(upTo(track, manoeuvreUs)),
    })
    .withColumns({
      starts: starts.or(applies.and(stands).and(justArrived(last_at)).and(justArrived(at).not())),
      parked: applies.and(stands.or(stands_next)).and(inTrip.not()),
      place_lat: when(applies, col('place_lat'), col('lat')),
      place_lon: when(applies, col('place_lon'), col('lon')),
    });
}
