import { distanceColumn } from '../../../src/columns/distance.ts';
import { col, cols, type Column, type DataFrame, fn, lambda, struct, when } from '../../../src/connect/index.ts';

/** A ping is off its road when it is further from it than both of these: metres, and multiples of its trip's noise. */
const OFF_ROAD = { leastM: 30, noises: 3 };
/** A longer jump with no ping on the way is a silence, and says nothing of the roads. */
const LONGEST_JUMP_M = 1000;

const { seq, fits, strays, lat, lon } = cols('seq', 'fits', 'strays', 'lat', 'lon');

/**
 * An excursion lies between two pings that fit their roads, and has pings that do not, or a break in the route.
 * Gives its trip and object, `from_edge` and `to_edge`, the number of `strays`, whether the matcher `left` the
 * network, its raw `vertices`, and `lat` and `lon`: the middle of the strays, or of the break.
 */
export function findExcursions(matched: DataFrame, raw: DataFrame, trips: DataFrame): DataFrame {
  const offM = fn.greatest(col('noise_m').times(OFF_ROAD.noises), OFF_ROAD.leastM);
  const trip = { partitionBy: ['trip_id'], orderBy: ['seq'] };
  const last = (name: string): Column => fn.lag(col(name)).over(trip);
  const spans = matched
    .join(trips, ['trip_id'])
    .withColumns({ fits: col('status').eq('matched').and(col('distance_m').le(offM)) })
    .withColumns({ off_so_far: fn.count_if(col('status').eq('off_network')).over({ ...trip, rows: [-Infinity, 0] }) })
    .where(fits)
    .select('trip_id', 'object_id', {
      from_seq: last('seq'),
      to_seq: seq,
      from_edge: last('edge_id'),
      to_edge: col('edge_id'),
      left: fn.coalesce(col('part').ne(last('part')), false).or(col('off_so_far').gt(last('off_so_far'))),
    })
    .withColumns({ strays: col('to_seq').minus(col('from_seq')).minus(1) })
    .where(strays.gt(0).or(col('left')));

  const isMiddle = strays.eq(0).or(seq.gt(col('from_seq')).and(seq.lt(col('to_seq'))));
  const end = (index: number, axis: string): Column => fn.element_at(col('pings'), index).get(axis);
  const textOf = (ping: Column): Column =>
    fn.concat_ws(' ', ...['lon', 'lat'].map((axis) => ping.get(axis).cast('decimal(10,6)').cast('string')));
  return spans
    .withColumns({ seq: fn.explode(fn.sequence(col('from_seq'), col('to_seq'))) })
    .join(raw.select('trip_id', 'seq', 'lat', 'lon'), ['trip_id', 'seq'])
    .groupBy('trip_id', 'object_id', 'from_seq', 'from_edge', 'to_edge', 'strays', 'left')
    .agg({
      lat: fn.median(when(isMiddle, lat)),
      lon: fn.median(when(isMiddle, lon)),
      pings: fn.sort_array(fn.collect_list(struct({ seq, lat, lon }))),
    })
    .withColumns({ span_m: distanceColumn(end(1, 'lat'), end(1, 'lon'), end(-1, 'lat'), end(-1, 'lon')) })
    .where(strays.gt(0).or(col('span_m').le(LONGEST_JUMP_M)))
    .withColumns({ vertices: fn.transform(col('pings'), lambda(textOf)) })
    .drop('pings');
}
