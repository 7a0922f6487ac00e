// Trips after Vitali (2019). No row leaves the plan: one that is dropped gets a `reason`, and since the
// windows are partitioned by it too, the later steps see only the pings that are still in.
// jobs/match/no-spark/cutter.ts is the twin of this plan: change the two together.
import {
  col,
  cols,
  type Column,
  countRows,
  type DataFrame,
  fn,
  lit,
  when,
  type WindowSpec,
} from '../../../src/connect/index.ts';
import { distanceColumn } from '../../../src/columns/distance.ts';
import { secondsBetween } from '../../../src/columns/time.ts';
import { DEFAULT_MAX_STOP_S, LONGEST_GAP_S, manoeuvreS, type StopRule, stopReachS } from '../stops.ts';
import { withParking } from './parking.ts';
import { DEFAULTS, type SegmentParameters } from './parameters.ts';

export const WALKING_MPS = 1.4;
export const GAP = { intervals: 5, leastS: 60, mostS: LONGEST_GAP_S };
/** A spike goes out and comes back: skipping it leaves less than this share of the way. A right angle leaves 0.71. */
export const SPIKE_SHORTCUT = 0.6;
export const REASONS = {
  outside: 'outside the boundary',
  inaccurate: 'poor accuracy',
  parked: 'parked',
  spike: 'outlier',
  few: 'in a trip with too few pings',
  nowhere: 'in a trip that goes nowhere',
  slow: 'in a trip that is too slow',
};

const { lat, lon, ts, reason, step_m, step_s, step_mps } = cols(
  'lat',
  'lon',
  'ts',
  'reason',
  'step_m',
  'step_s',
  'step_mps',
);
const { place_lat, place_lon } = cols('place_lat', 'place_lon');
const isCut = col('trip_id').isNull();
const orderBy = ['at', 'seq', 'lat', 'lon'];
const track: WindowSpec = { partitionBy: ['object_id', 'trip_id', 'reason'], orderBy };
const trip: WindowSpec = { partitionBy: [...track.partitionBy, 'number'], orderBy };
const wholeOf = ({ partitionBy }: WindowSpec): WindowSpec => ({ partitionBy });

export interface CutOptions {
  /** Whether any ping lacks a trip id, and whether any lacks a time. Steps with nothing to do are skipped. */
  anyToCut: boolean;
  anyUntimed: boolean;
  /** Takes the default gap for each value of the column `day`, from the steps within that day. */
  gapByDay?: boolean;
  /** How many parts the pings are dealt into, each object or named trip into one. By default Spark chooses. */
  partitions?: number;
}

/**
 * Whether a ping is parked, and whether a trip starts at it, depends on no ping further from it than
 * this, apart from the default gap.
 */
export function reachS(parameters: SegmentParameters): number {
  const rule = stopRule(parameters);
  return rule.maxStopS === 0 ? rule.silenceS : stopReachS(rule) + manoeuvreS(rule.maxStopS) + rule.silenceS;
}

export function stopRule({ maxStop = DEFAULT_MAX_STOP_S, maxGap = 0 }: SegmentParameters): StopRule {
  return { maxStopS: maxStop, silenceS: Math.max(maxGap, GAP.mostS) };
}

/**
 * Gives each ping, which has a `reason` already, its trip's `number`, its `position` in the trip and
 * its `step_m` from the ping before; or a reason. The pings of a poor trip keep their number.
 */
export function cutTrips(
  pings: DataFrame,
  parameters: SegmentParameters,
  { anyToCut, anyUntimed, gapByDay = false, partitions }: CutOptions,
): DataFrame {
  const { maxAccuracy, maxStop, window, minPoints, minRadius, minSpeed } = parameters;
  // A ping without a time stays behind the one that it follows in its file.
  const latest = fn.max(ts).over({ partitionBy: ['object_id', 'trip_id'], orderBy: ['seq'], rows: [-Infinity, 0] });
  const accurate = drop(
    pings
      .repartition(['object_id', 'trip_id'], partitions)
      .withColumns({ at: fn.unix_micros(anyUntimed ? fn.coalesce(ts, latest) : ts) }),
    col('accuracy_m').gt(setting(maxAccuracy, DEFAULTS.maxAccuracyM)),
    REASONS.inaccurate,
  );
  const same = (column: Column): Column => fn.lag(column).over(track).eq(column);
  let rows = drop(accurate, same(ts).and(same(lat)).and(same(lon)), 'repeated');
  rows = rows.withColumns({ place_lat: lat, place_lon: lon });
  rows = anyToCut || maxStop ? numberTrips(rows, parameters, gapByDay) : rows.withColumns({ number: 1 });
  if (anyToCut || window) rows = dropSpikes(rows, window);
  rows = withSteps(rows).withColumns({ position: fn.row_number().over(trip).minus(1) });
  return anyToCut || minPoints || minRadius || minSpeed ? dropPoorTrips(rows, parameters) : rows;
}

/** A flag holds for every trip; a default, only for those cut here. Null drops nothing. */
function setting(given: number | undefined, byDefault: number): Column {
  return given === undefined ? when(isCut, byDefault) : lit(given);
}

function drop(rows: DataFrame, condition: Column, why: string): DataFrame {
  return rows.withColumns({ reason: fn.coalesce(reason, when(condition, why)) });
}

function withSteps(rows: DataFrame): DataFrame {
  const previous = (column: Column): Column => fn.lag(column).over(trip);
  return rows
    .withColumns({ last_lat: previous(lat), last_lon: previous(lon), step_s: secondsBetween(previous(ts), ts) })
    .withColumns({ step_m: distanceColumn(col('last_lat'), col('last_lon'), lat, lon) });
}

function numberTrips(pings: DataFrame, parameters: SegmentParameters, gapByDay: boolean): DataFrame {
  const { maxGap, maxStop } = parameters;
  const sameDay = gapByDay ? fn.lag(col('day')).over(track).same(col('day')) : true;
  let rows = pings
    .withColumns({ step_s: secondsBetween(fn.lag(ts).over(track), ts), same_day: sameDay })
    .withColumns({ starts: isCut.and(step_s.gt(maxGap ?? defaultGapS(gapByDay))) });
  if (maxStop !== 0) rows = withParking(rows, track, stopRule(parameters), maxStop ? lit(true) : isCut);
  const earlierStarts = fn.count_if(col('starts')).over({ ...track, rows: [-Infinity, 0] });
  rows = rows.withColumns({ number: earlierStarts.plus(1) });
  return maxStop === 0 ? rows : drop(rows, col('parked'), REASONS.parked);
}

/** The one thing that is taken from all of an object's pings, or from all of a day's. */
function defaultGapS(byDay: boolean): Column {
  const steps = { partitionBy: byDay ? [...track.partitionBy, 'day'] : track.partitionBy };
  const medianS = fn.percentile(when(col('same_day'), fn.nullif(step_s, 0)), 0.5).over(steps);
  return fn.least(fn.greatest(medianS.times(GAP.intervals), GAP.leastS), GAP.mostS);
}

/**
 * A spike spoils the speed to it and the speed from it. It goes when each exceeds the mean on its
 * own side by the published tolerance, which pulling away or braking never does on both sides.
 */
function dropSpikes(rows: DataFrame, size: number | undefined): DataFrame {
  const half = ((size ?? DEFAULTS.window) - 1) / 2;
  if (half === 0) return rows;
  const next = (column: Column): Column => fn.lead(column).over(trip);
  const mean = (from: number, to: number): Column => fn.avg(step_mps).over({ ...trip, rows: [from, to] });
  const around = withSteps(rows)
    .withColumns({ step_mps: step_m.dividedBy(step_s) })
    .withColumns({
      out_m: next(step_m),
      out_s: next(step_s),
      skip_m: distanceColumn(col('last_lat'), col('last_lon'), next(lat), next(lon)),
      before_mps: mean(-half, -1),
      after_mps: mean(2, half + 1),
    });
  const { out_m, out_s, skip_m, before_mps, after_mps } = cols('out_m', 'out_s', 'skip_m', 'before_mps', 'after_mps');
  const exceeds = (speed: Column, usual: Column): Column =>
    speed.minus(fn.coalesce(usual, skip_m.dividedBy(step_s.plus(out_s)))).gt(speed.dividedBy(3).plus(WALKING_MPS));
  const isSpike = exceeds(step_mps, before_mps)
    .and(exceeds(out_m.dividedBy(out_s), after_mps))
    .and(skip_m.lt(step_m.plus(out_m).times(SPIKE_SHORTCUT)));
  return drop(around, size === undefined ? isCut.and(isSpike) : isSpike, REASONS.spike);
}

function dropPoorTrips(rows: DataFrame, { minPoints, minRadius, minSpeed }: SegmentParameters): DataFrame {
  const first = (column: Column): Column => fn.first(column).over({ ...trip, rows: [-Infinity, 0] });
  const all = wholeOf(trip);
  const points = countRows().over(all);
  const reachM = fn.max(col('from_start_m')).over(all);
  const meanMps = fn.sum(step_m).over(all).dividedBy(fn.sum(step_s).over(all));
  const why = when(
    points.lt(setting(minPoints, DEFAULTS.minPoints)),
    REASONS.few,
    reachM.lt(setting(minRadius, DEFAULTS.minRadiusM)),
    REASONS.nowhere,
    meanMps.lt(minSpeed ?? null),
    REASONS.slow,
  );
  return rows
    .withColumns({ from_start_m: distanceColumn(first(place_lat), first(place_lon), place_lat, place_lon) })
    .withColumns({ reason: fn.coalesce(reason, why) });
}
