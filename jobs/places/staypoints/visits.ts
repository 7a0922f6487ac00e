import {
  col,
  cols,
  type Column,
  type DataFrame,
  fn,
  struct,
  when,
  type WindowSpec,
} from '../../../src/connect/index.ts';
import { STEPS_A_DEGREE } from '../../../src/places/cell-grid.ts';
import { distanceColumn } from '../../../src/columns/distance.ts';
import type { StaypointParameters } from './parameters.ts';

const { place, micros, arrived, left, latest } = cols('place', 'micros', 'arrived', 'left', 'latest');
const SO_FAR: Pick<WindowSpec, 'rows'> = { rows: [-Infinity, 0] };

/**
 * Unbroken stays, from the pings of `markPings` and the outputs of the UDF `patchwork`. A stay runs from a ping in
 * a staypoint to the last one there before the person is seen in another, or clearly outside.
 */
export function findVisits(
  marked: DataFrame,
  found: { places: DataFrame; cells: DataFrame },
  parameters: StaypointParameters,
): DataFrame {
  const stays = cutStays(endsOfRuns(marked, found), parameters);
  // A logger that is switched off on arrival shows only a moment of the stay.
  const lasts = left.minus(arrived).ge(parameters.minStay * 1e6);
  const inOrder = { partitionBy: ['person'], orderBy: ['arrived', 'left'] };
  const absence = arrived.minus(fn.lag(left).over(inOrder));
  const resumes = place.eq(fn.lag(place).over(inOrder)).and(absence.le(parameters.minAbsence * 1e6));
  return numbered(stays.where(lasts.or(col('by_silence'))), resumes, inOrder)
    .groupBy('person', 'number', 'place')
    .agg({
      arrived_at: fn.timestamp_micros(fn.min(arrived)),
      left_at: fn.timestamp_micros(fn.max(left)),
      arrived_offset_s: fn.min_by(col('arrived_offset_s'), arrived),
      left_offset_s: fn.max_by(col('left_offset_s'), left),
    })
    .withColumns({ place_id: place });
}

/** Leaves out the pings whose two neighbours are in the same staypoint: most of them, and so most of the sorting. */
function endsOfRuns(marked: DataFrame, { places, cells }: { places: DataFrame; cells: DataFrame }): DataFrame {
  const placeOf = (pings: DataFrame, suffix: string): DataFrame =>
    pings.join(
      cells.select('person', { [`cell${suffix}`]: col('cell'), [`place${suffix}`]: place }),
      ['person', `cell${suffix}`],
      'left',
    );
  const follows = (side: string): Column => fn.coalesce(place.eq(col(`place_${side}`)), false);
  // Most pings share their very cell with both neighbours, and need no look at those.
  const isAmid = place
    .isNotNull()
    .and(col('cell').same(col('cell_before')))
    .and(col('cell').same(col('cell_after')));
  return ['_before', '_after']
    .reduce(placeOf, placeOf(marked, '').where(isAmid.not()))
    .where(follows('before').and(follows('after')).not())
    .join(places.select('person', 'place', 'lat', 'lon', 'radius_m'), ['person', 'place'], 'left')
    .select(
      'person',
      'micros',
      'utc_offset_s',
      'lat_steps',
      'lon_steps',
      'accuracy_m',
      'place',
      'lat',
      'lon',
      'radius_m',
      {
        follows: follows('before'),
        by_silence: col('cell_before').isNull().or(col('cell_after').isNull()),
      },
    );
}

function cutStays(pings: DataFrame, { minAbsence, leaveDistance }: StaypointParameters): DataFrame {
  const inOrder = { partitionBy: ['person'], orderBy: ['micros', 'place'] };
  const inPlace = when(place.isNotNull(), struct(cols('place', 'micros', 'lat', 'lon', 'radius_m')));
  const [lat, lon] = ['lat_steps', 'lon_steps'].map((name) => col(name).dividedBy(STEPS_A_DEGREE));
  const reachM = latest
    .get('radius_m')
    .plus(leaveDistance)
    .plus(fn.coalesce(col('accuracy_m'), 0));
  const isAway = place.isNull().and(distanceColumn(latest.get('lat'), latest.get('lon'), lat, lon).gt(reachM));
  const wasAway = col('last_away')
    .gt(latest.get('micros'))
    .and(micros.minus(latest.get('micros')).gt(minAbsence * 1e6));
  const continues = col('follows').or(place.eq(latest.get('place')).and(fn.coalesce(wasAway, false).not()));

  const atPlaces = pings
    .withColumns({ latest: fn.last(inPlace, true).over({ ...inOrder, rows: [-Infinity, -1] }) })
    .withColumns({ last_away: fn.max(when(isAway, micros)).over({ ...inOrder, ...SO_FAR }) })
    .where(place.isNotNull());
  return numbered(atPlaces, continues, inOrder)
    .groupBy('person', 'number', 'place')
    .agg({
      arrived: fn.min(micros),
      left: fn.max(micros),
      arrived_offset_s: fn.min_by(col('utc_offset_s'), micros),
      left_offset_s: fn.max_by(col('utc_offset_s'), micros),
      by_silence: fn.max(col('by_silence')),
    });
}

/** Adds a `number` that goes up at each row that does not continue the one before. */
function numbered(rows: DataFrame, continues: Column, inOrder: WindowSpec): DataFrame {
  return rows
    .withColumns({ starts: when(continues, 0, 1) })
    .withColumns({ number: fn.sum(col('starts')).over({ ...inOrder, ...SO_FAR }) });
}
