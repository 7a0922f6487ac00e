// Trips that the pings name are not cut at stops, so a passage may hold hours of parking. Its duration
// alone cannot tell that from a jam on a long edge; the pings can.
import { secondsBetween } from '../../src/columns/time.ts';
import { col, cols, type Column, type DataFrame, fn, lambda, struct } from '../../src/connect/index.ts';
import type { JobContext } from '../../src/job/context.ts';
import { LONGEST_GAP_S, manoeuvreS, metresFromPlace, micros, withStops } from './stops.ts';

/** A silence is taken for driving as far as this speed explains it. */
const CRAWL_MPS = 1;
const { at, last_at, entered_at, left_at } = cols('at', 'last_at', 'entered_at', 'left_at');

/** Adds `parked` to rows of `matched_edges`: true where the passage overlaps a stop. */
export async function withParked(context: JobContext, passages: DataFrame, maxStopS: number): Promise<DataFrame> {
  if (maxStopS === 0) return passages.withColumns({ parked: false });
  const durationS = secondsBetween(entered_at, left_at);
  const slowTrips = passages
    .where(durationS.gt(manoeuvreS(maxStopS)))
    .groupBy('trip_id')
    .agg({ slow_s: fn.sum(durationS) })
    .where(col('slow_s').ge(maxStopS / 2));
  const points = (await context.tables.read('matched_points'))
    .where(col('status').eq('matched').and(col('ts').isNotNull()))
    .join(slowTrips, ['trip_id'], 'semi');
  const stops = await context.tables.materialize(stopsByTrip(points, maxStopS), 'stops within trips');
  const overlaps = (stop: Column): Column =>
    fn
      .unix_micros(entered_at)
      .lt(stop.get('until'))
      .and(fn.unix_micros(left_at).gt(stop.get('since')));
  return passages.join(stops, ['trip_id'], 'left').withColumns({ parked: fn.exists(col('stops'), lambda(overlaps)) });
}

/** The `stops` of each trip, less the time for pulling in and out, in which the edges beside them are passed. */
function stopsByTrip(points: DataFrame, maxStopS: number): DataFrame {
  const trip = { partitionBy: ['trip_id'], orderBy: ['at', 'seq'] };
  const last = (name: string): Column => fn.lag(col(name)).over(trip);
  const idleS = at
    .minus(last_at)
    .dividedBy(1e6)
    .minus(metresFromPlace(col('last_lat'), col('last_lon')).dividedBy(CRAWL_MPS));
  const timed = points.withColumns({ at: fn.unix_micros(col('ts')) });
  const manoeuvreUs = micros(manoeuvreS(maxStopS));
  return withStops(timed, trip, { maxStopS, silenceS: LONGEST_GAP_S })
    .withColumns({ last_at: last('at'), last_lat: last('place_lat'), last_lon: last('place_lon') })
    .withColumns({ stands: fn.coalesce(col('stands').or(idleS.ge(maxStopS)), false) })
    .withColumns({ stop: fn.count_if(col('stands').not()).over({ ...trip, rows: [-Infinity, 0] }) })
    .where(col('stands'))
    .groupBy('trip_id', 'stop')
    .agg({ since: fn.min(last_at).plus(manoeuvreUs), until: fn.max(at).minus(manoeuvreUs) })
    .groupBy('trip_id')
    .agg({ stops: fn.collect_list(struct({ since: col('since'), until: col('until') })) });
}
