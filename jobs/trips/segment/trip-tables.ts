// From pings to the rows of `trips` and `trip_points`. A `zone` is given where they are kept by day.
import { col, cols, countRows, type DataFrame, fn, lit, when } from '../../../src/connect/index.ts';
import { dayColumn, utcStamp } from '../../../src/columns/time.ts';
import { LIMITS, tripTooLong } from '../../../src/formats/limits.ts';
import { readBoundary } from '../../../src/formats/zones/read-areas.ts';
import type { JobContext } from '../../../src/job/context.ts';
import { daysOf } from '../../../src/tables/info.ts';
import type { Replacement } from '../../../src/tables/tables.ts';
import { withInside } from '../../places/shared/zones-of-points.ts';
import { cutTrips, REASONS } from './cut.ts';
import type { SegmentParameters } from './parameters.ts';

const { trip_id, given_id, object_id, reason, ts, rank, name } = cols(
  'trip_id',
  'given_id',
  'object_id',
  'reason',
  'ts',
  'rank',
  'name',
);
/** In the cut pings, `trip_id` is still the id that they came with, if any. */
export const TRIP_KEY = ['object_id', 'trip_id', 'number'];
/** In tables by day, rows that agree in these are of one trip with the same pings. */
export const SAME_TRIP = ['trip_id', 'points_hash', 'day'];
const POINT = ['position', 'ts', 'lat', 'lon', 'accuracy_m', 'speed_mps', 'heading_deg'];
/**
 * Each trip is stored in one piece, in files of a single Parquet row group, which Spark never splits:
 * `match` then reads whole trips without a shuffle.
 */
const POINTS_A_FILE = { least: 20_000, most: 2_200_000 };

async function filesFor({ spark }: JobContext, points: number): Promise<number> {
  const cores = await spark.parallelism();
  const enough = Math.min(
    Math.ceil(points / POINTS_A_FILE.least),
    cores * Math.ceil(points / cores / POINTS_A_FILE.most),
  );
  return Math.max(1, enough);
}

/**
 * Every ping with its trip's key and its place in it, or with a `reason`; and their number. Named trips are small and
 * spread evenly, so they come out `inFiles` as `trip_points` wants them.
 */
export async function cutPings(
  context: JobContext,
  pings: DataFrame,
  parameters: SegmentParameters,
  zone: string | undefined,
): Promise<{ cut: DataFrame; pings: number; inFiles: boolean }> {
  const seen = await context.measure(pings, { all: countRows(), inTrips: fn.count(trip_id), timed: fn.count(ts) });
  const marked = parameters.within
    ? (await withInside(context, pings, await readBoundary(parameters.within))).withColumns({
        reason: when(col('inside').not(), REASONS.outside),
      })
    : pings.withColumns({ reason: lit(null).cast('string') });
  const needs = { anyToCut: context.explain || seen.inTrips < seen.all, anyUntimed: seen.timed < seen.all };
  const inFiles = !needs.anyToCut && !parameters.maxStop && zone === undefined;
  const partitions = inFiles ? await filesFor(context, seen.all) : undefined;
  const cut = cutTrips(marked, parameters, { ...needs, gapByDay: zone !== undefined, partitions }).select(
    ...TRIP_KEY,
    'reason',
    ...POINT,
    'step_m',
  );
  return { cut: await context.tables.materialize(cut, 'trips cut from pings'), pings: seen.all, inFiles };
}

/** The rows of `trips`, with `given_id` and `number`. */
export function tripsOf(cut: DataFrame, zone: string | undefined): DataFrame {
  const digest = fn.bit_xor(fn.xxhash64(object_id, ...POINT.map(col)));
  const trips = cut
    .where(reason.isNull())
    .groupBy('object_id', { given_id: trip_id }, 'number')
    .agg({
      started_at: fn.min(ts),
      ended_at: fn.max(ts),
      points: countRows(),
      length_m: fn.coalesce(fn.sum(col('step_m')), 0),
      ...(zone && { points_hash: digest }),
    });
  const named = zone ? nameByStart(trips).withColumns({ day: dayColumn(col('started_at'), zone) }) : nameByRank(trips);
  const owned = when(col('is_shared').and(given_id.isNotNull()), fn.concat_ws('/', object_id, name), name);
  const piece = when(col('piece').gt(1), col('piece').cast('string'));
  return named.withColumns({ trip_id: fn.concat_ws('#', owned, piece) }).drop('name', 'rank', 'piece', 'is_shared');
}

/**
 * A trip keeps the id that its pings carry, and a cut one is numbered within its object. Where two
 * objects use one id, as when each counts its trips from 1, the object's id goes before it.
 */
function nameByRank(trips: DataFrame): DataFrame {
  const owners = fn.count_if(col('piece').eq(1)).over({ partitionBy: ['name'] });
  return trips
    .withColumns({ rank: fn.row_number().over({ partitionBy: ['object_id', 'given_id'], orderBy: ['number'] }) })
    .withColumns({
      name: fn.coalesce(given_id, fn.concat_ws('-', object_id, rank.cast('string'))),
      piece: when(given_id.isNull(), 1, rank),
    })
    .withColumns({ is_shared: owners.gt(1) });
}

/** Names that no later ping changes: a cut trip's is its start, and the first object to use an id keeps it bare. */
function nameByStart(trips: DataFrame): DataFrame {
  const firstOwner = fn.first(object_id).over({ partitionBy: ['name'], orderBy: ['started_at', 'object_id'] });
  return trips
    .withColumns({ name: fn.coalesce(given_id, fn.concat_ws('-', object_id, utcStamp(col('started_at')))) })
    .withColumns({
      piece: fn.row_number().over({ partitionBy: ['name', 'object_id'], orderBy: ['number'] }),
      is_shared: object_id.ne(firstOwner),
    });
}

/** The rows of `trip_points` for these trips. */
export function pointsOf(cut: DataFrame, trips: DataFrame): DataFrame {
  const points = cut
    .where(reason.isNull())
    .select(
      { of_object: object_id, of_id: trip_id, of_number: col('number'), seq: col('position') },
      ...POINT.slice(1),
    );
  const isIts = object_id
    .same(col('of_object'))
    .and(given_id.same(col('of_id')))
    .and(col('number').eq(col('of_number')));
  return points.join(trips, isIts);
}

export async function storeTrips(
  context: JobContext,
  {
    trips,
    points,
    mostPoints,
    inFiles,
  }: { trips: DataFrame; points: DataFrame; mostPoints: number; inFiles?: boolean },
  replacement: Replacement,
): Promise<void> {
  const { tables } = context;
  const origin = { from: ['pings'], ...replacement };
  const byDay = replacement.byDayIn !== undefined;
  const stored = await tables.replace('trips', byDay ? trips.repartition(['day']) : trips, origin);
  const written = replacement.days ? await tables.readDays('trips', replacement.days) : stored;
  const tooLong = written.where(col('points').gt(LIMITS.tripPings)).limit(1);
  const [long] = mostPoints > LIMITS.tripPings ? await context.collect<{ trip_id: string }>(tooLong) : [];
  if (long) throw tripTooLong(long.trip_id);

  if (inFiles) return void (await tables.replace('trip_points', points, origin));
  const files = await filesFor(context, mostPoints);
  const order = [fn.xxhash64(trip_id), col('seq')];
  const days = (replacement.days ?? daysOf(await tables.info('trips'))).length;
  const dealt = byDay
    ? points
        .repartition(['day', fn.pmod(order[0], Math.ceil(files / Math.max(1, days)))], 4 * files)
        .sortWithinPartitions('day', ...order)
    : points.repartition(['trip_id'], files).sortWithinPartitions(...order);
  await tables.replace('trip_points', dealt, origin);
}
