import { col, cols, type Column, type DataFrame, fn, lit, when, type WindowSpec } from '../../../src/connect/index.ts';
import { METRES_PER_DEGREE, RADIANS_PER_DEGREE } from '../../../src/geo/distance.ts';
import { STEPS_A_DEGREE } from '../../../src/places/cell-grid.ts';
import { cellColumn, toSteps } from '../../../src/columns/cells.ts';
import type { StaypointParameters } from './parameters.ts';

/** A gap this long is a silence: the pings on its two sides are not neighbours. */
const SILENCE_S = 1800;

const { object_id, ts, lat, lon, accuracy_m, speed_mps } = cols(
  'object_id',
  'ts',
  'lat',
  'lon',
  'accuracy_m',
  'speed_mps',
);
const { micros, lat_steps, lon_steps, cell } = cols('micros', 'lat_steps', 'lon_steps', 'cell');

/** The reasons to leave a ping out, each with its test. The first that holds counts. */
export function faultsOf({ from, until, maxAccuracy }: StaypointParameters): [reason: string, holds: Column][] {
  const early = from === undefined ? lit(false) : ts.lt(lit(from).cast('timestamp'));
  const late = until === undefined ? lit(false) : ts.ge(lit(until).cast('timestamp'));
  return [
    ['no object id', object_id.isNull()],
    ['no time', ts.isNull()],
    ['no position', fn.coalesce(lat.between(-90, 90).and(lon.between(-180, 180)), false).not()],
    ['outside the period', early.or(late)],
    ['inaccurate', fn.coalesce(accuracy_m.gt(maxAccuracy), false)],
  ];
}

/**
 * Thins sound pings, which have a `person`, and says of each whether it is `still`, whether it `lingers`, and in which
 * `cell` it and its neighbours in time lie. This is the only step that sorts all the pings.
 *
 * Vague pings, which can never be still, have no cell. They form a sequence of their own, so they neither displace
 * a precise ping nor blur its speed.
 */
export function markPings(pings: DataFrame, parameters: StaypointParameters): DataFrame {
  const { interval, stillAccuracy, stillSpeed, cellSize, minStay } = parameters;
  const inOrder = { partitionBy: ['person', 'precise'], orderBy: ['micros'] };
  // Before thinning, two pings may have one time.
  const untied = { ...inOrder, orderBy: ['micros', 'lat_steps', 'lon_steps'] };
  const shifted = (column: Column, rows: number): Column =>
    (rows < 0 ? fn.lag(column, -rows) : fn.lead(column, rows)).over(inOrder);
  const slot = (time: Column): Column => fn.floor(time.dividedBy(interval * 1e6));

  const thinned = pings
    .where(faultsOf(parameters).reduce((sound, [, holds]) => sound.and(holds.not()), lit(true)))
    .select('person', 'utc_offset_s', {
      precise: fn.coalesce(accuracy_m.le(stillAccuracy), true),
      micros: fn.unix_micros(ts),
      lat_steps: toSteps(lat),
      lon_steps: toSteps(lon),
      accuracy_m: fn.ceil(accuracy_m).cast('int'),
      // Phones write −1 for a speed that they do not know.
      slow: when(speed_mps.ge(0), speed_mps.le(stillSpeed)),
    })
    .withColumns({ previous: fn.lag(micros).over(untied) })
    .where(
      col('previous')
        .isNull()
        .or(slot(col('previous')).ne(slot(micros))),
    )
    .withColumns({
      cell: when(
        col('precise'),
        cellColumn(lat_steps.dividedBy(STEPS_A_DEGREE), lon_steps.dividedBy(STEPS_A_DEGREE), cellSize),
      ),
    });

  // Where the person was `minStay` ago: at the last ping by then, however many have come since.
  const untilThen: WindowSpec = { ...inOrder, range: [-Infinity, -Math.round(minStay * 1e6)] };
  const beside = (side: string, rows: number, ...names: string[]): Record<string, Column> =>
    Object.fromEntries(names.map((name) => [`${name}_${side}`, shifted(col(name), rows)]));
  const gapS = (side: string): Column => fn.abs(col(`micros_${side}`).minus(micros)).dividedBy(1e6);
  const isSlow = (side: string): Column => squareM(side).le(fn.pow(gapS(side).times(stillSpeed), 2));
  const isNear = (side: string): Column => squareM(side).le(cellSize ** 2);
  const waits = gapS('after').ge(minStay).and(isNear('after'));
  return thinned
    .withColumns({
      ...beside('before', -1, 'micros', 'lat_steps', 'lon_steps', 'cell'),
      ...beside('after', 1, 'micros', 'lat_steps', 'lon_steps', 'cell'),
      lat_steps_earlier: fn.last(lat_steps).over(untilThen),
      lon_steps_earlier: fn.last(lon_steps).over(untilThen),
    })
    .withColumns({ east_scale: fn.cos(lat_steps.times(RADIANS_PER_DEGREE / STEPS_A_DEGREE)) })
    .select('person', 'micros', 'utc_offset_s', 'lat_steps', 'lon_steps', 'accuracy_m', 'cell', {
      still: cell.isNotNull().and(fn.coalesce(col('slow'), isSlow('before').or(isSlow('after')), false)),
      lingers: minStay === 0 ? true : fn.coalesce(isNear('earlier').or(waits), false),
      cell_before: when(gapS('before').lt(SILENCE_S), col('cell_before')),
      cell_after: when(gapS('after').lt(SILENCE_S), col('cell_after')),
    });
}

/** The squared distance to another ping, on a flat map: only short distances matter, and haversines are slow. */
function squareM(side: string): Column {
  const north = col(`lat_steps_${side}`).cast('double').minus(lat_steps);
  const apart = fn.abs(col(`lon_steps_${side}`).cast('double').minus(lon_steps));
  const east = fn.least(apart, lit(360 * STEPS_A_DEGREE).minus(apart)).times(col('east_scale'));
  return north
    .times(north)
    .plus(east.times(east))
    .times((METRES_PER_DEGREE / STEPS_A_DEGREE) ** 2);
}
