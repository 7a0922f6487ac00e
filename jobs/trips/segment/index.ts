import { resolve } from 'node:path';
import { col, cols, countRows, type DataFrame, fn, lit, when } from '../../../src/connect/index.ts';
import { LIMITS, limitError } from '../../../src/formats/limits.ts';
import { readBoundary } from '../../../src/formats/zones/read-areas.ts';
import { withInside } from '../../places/shared/zones-of-points.ts';
import type { JobContext } from '../../../src/job/context.ts';
import { defineJob } from '../../../src/job/job.ts';
import { formatCount } from '../../../src/job/wording.ts';
import { cutTrips } from './cut.ts';
import { type SegmentParameters, segmentParameters } from './parameters.ts';

const { trip_id, object_id, reason, ts } = cols('trip_id', 'object_id', 'reason', 'ts');
const TRIP_KEY = ['object_id', 'trip_id', 'number'];
/**
 * Each trip is stored in one piece, in files of a single Parquet row group, which Spark never splits:
 * `match` then reads whole trips without a shuffle.
 */
const POINTS_A_FILE = { least: 20_000, most: 2_200_000 };

export default defineJob({
  command: 'segment',
  describe: 'Cut pings into trips, leaving out outliers and standstills',
  parameters: segmentParameters,
  examples: ['tragitto segment --max-gap 60s --min-points 20 --min-speed 20km/h'],
  check: async ({ within }) => void (within && (await readBoundary(within))),
  run: (context, parameters) => context.step('cut trips', () => segment(context, parameters)),
});

async function segment(context: JobContext, parameters: SegmentParameters): Promise<{ trips: number }> {
  const { tables } = context;
  const pings = await tables.read('pings');
  const seen = await context.measure(pings, { all: countRows(), inTrips: fn.count(trip_id), timed: fn.count(ts) });
  context.countInput('pings', seen.all);

  const marked = parameters.within
    ? (await withInside(context, pings, await readBoundary(parameters.within))).withColumns({
        reason: when(col('inside').not(), 'outside the boundary'),
      })
    : pings.withColumns({ reason: lit(null).cast('string') });
  const needs = { anyToCut: context.explain || seen.inTrips < seen.all, anyUntimed: seen.timed < seen.all };
  const measures = ['position', 'ts', 'lat', 'lon', 'accuracy_m', 'speed_mps', 'heading_deg', 'step_m'];
  const cut = await tables.materialize(
    cutTrips(marked, parameters, needs).select(...TRIP_KEY, 'reason', ...measures),
    'trips cut from pings',
  );
  context.countDropped('pings', await context.countBy(cut, 'reason'));

  const kept = cut.where(reason.isNull());
  const origin = { from: ['pings'], facts: { ...parameters, within: parameters.within && resolve(parameters.within) } };
  const named = nameTrips(
    kept.groupBy(...TRIP_KEY).agg({
      started_at: fn.min(ts),
      ended_at: fn.max(ts),
      points: countRows(),
      length_m: fn.coalesce(fn.sum(col('step_m')), 0),
    }),
  );
  const trips = await tables.replace('trips', named.withColumns({ trip_id: col('name') }), origin);
  const [long] = await context.collect<{ trip_id: string }>(trips.where(col('points').gt(LIMITS.tripPings)).limit(1));
  if (long) {
    const advice = 'Cut it in the source, or with a shorter --max-gap.';
    throw limitError(`The trip ${JSON.stringify(long.trip_id)}`, 'the number of pings', LIMITS.tripPings, advice);
  }

  const names = named.select({ of_object: object_id, of_trip: trip_id, of_number: col('number') }, 'name');
  const isIts = object_id
    .same(col('of_object'))
    .and(trip_id.same(col('of_trip')))
    .and(col('number').eq(col('of_number')));
  const cores = await context.spark.parallelism();
  const files = Math.min(
    Math.ceil(seen.all / POINTS_A_FILE.least),
    cores * Math.ceil(seen.all / cores / POINTS_A_FILE.most),
  );
  const tripPoints = kept
    .join(names, isIts)
    .withColumns({ trip_id: col('name'), seq: col('position') })
    .repartition(['trip_id'], Math.max(1, files))
    .sortWithinPartitions(fn.xxhash64(trip_id), 'seq');
  await tables.replace('trip_points', tripPoints, origin);

  const { trips: count = 0, trip_points: points = 0 } = tables.written;
  context.say(`${formatCount(points)} of ${formatCount(seen.all)} pings are in ${formatCount(count)} trips.`);
  return { trips: count };
}

/**
 * A trip keeps the id that its pings carry, and a cut one is numbered within its object. Where two
 * objects use one id, as when each counts its trips from 1, the object's id goes before it.
 */
function nameTrips(trips: DataFrame): DataFrame {
  const rank = fn.row_number().over({ partitionBy: ['object_id', 'trip_id'], orderBy: ['number'] });
  const shared = countRows()
    .over({ partitionBy: ['name'] })
    .gt(1);
  return trips
    .withColumns({ name: fn.coalesce(trip_id, fn.concat_ws('-', object_id, rank.cast('string'))) })
    .withColumns({ name: when(shared.and(trip_id.isNotNull()), fn.concat_ws('/', object_id, trip_id), col('name')) });
}
