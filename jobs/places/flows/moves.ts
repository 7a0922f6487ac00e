import { col, cols, type Column, countDistinct, countRows, type DataFrame, fn } from '../../../src/connect/index.ts';
import { localHour, localSeconds, localWeekday, secondsBetween } from '../../../src/columns/time.ts';

const ENDS = ['from', 'to'];
const { arrived_at, left_at } = cols('arrived_at', 'left_at');

/** A row for each two consecutive visits, with the place, label, weekday and hour of both ends. */
export function findMoves(visits: DataFrame, labels: DataFrame, timeZone: string): DataFrame {
  const periods = labels
    .where(col('label').ne('frequented'))
    .select('label', 'valid_from', 'valid_to', { person: col('object_id'), place: col('place_id') });
  const holds = col('object_id')
    .eq(col('person'))
    .and(col('place_id').eq(col('place')))
    .and(arrived_at.between(col('valid_from'), col('valid_to')));
  const next = (column: Column): Column =>
    fn.lead(column).over({ partitionBy: ['object_id'], orderBy: ['arrived_at', 'left_at', 'place_id'] });
  const clock = ENDS.flatMap((end) => [
    [`${end}_weekday`, localWeekday(col(`${end}_s`))],
    [`${end}_hour`, localHour(col(`${end}_s`))],
  ]);
  return (
    visits
      .join(periods, holds, 'left')
      .select('object_id', 'place_id', 'arrived_at', 'left_at', {
        label: fn.coalesce(col('label'), 'frequented'),
        arrived_s: localSeconds(arrived_at, col('arrived_offset_s'), timeZone),
        left_s: localSeconds(left_at, col('left_offset_s'), timeZone),
      })
      .select('object_id', {
        from_place: col('place_id'),
        from_label: col('label'),
        from_s: col('left_s'),
        to_place: next(col('place_id')),
        to_label: next(col('label')),
        to_s: next(col('arrived_s')),
        duration_s: secondsBetween(left_at, next(arrived_at)),
      })
      // Imported visits may overlap, or be one stay that was cut at midnight.
      .where(col('from_place').ne(col('to_place')).or(col('duration_s').gt(1)))
      .withColumns({ ...Object.fromEntries(clock), duration_s: fn.greatest(col('duration_s'), 0) })
  );
}

/** Counts moves by the zone, label, weekday and hour of both ends. `zoned` is one layer of `staypoint_zones`. */
export function groupMoves(moves: DataFrame, zoned: DataFrame): DataFrame {
  const withZone = (rows: DataFrame, end: string): DataFrame =>
    rows.join(
      zoned.select('object_id', { [`${end}_place`]: col('place_id'), [`${end}_zone`]: col('zone') }),
      ['object_id', `${end}_place`],
      'left',
    );
  return ENDS.reduce(withZone, moves)
    .groupBy(...ENDS.flatMap((end) => ['zone', 'label', 'weekday', 'hour'].map((part) => `${end}_${part}`)))
    .agg({
      people: countDistinct(col('object_id')),
      moves: countRows(),
      median_duration_s: fn.median(col('duration_s')),
    });
}

/** Adds `wkt`, a line between the centres of the two zones. `zones` is one layer. */
export function withLines(groups: DataFrame, zones: DataFrame): DataFrame {
  const centre = fn.concat_ws(' ', ...['lon', 'lat'].map((name) => col(name).cast('decimal(9,6)').cast('string')));
  const withCentre = (rows: DataFrame, end: string): DataFrame =>
    rows.join(zones.select({ [`${end}_zone`]: col('zone'), [`${end}_centre`]: centre }), [`${end}_zone`], 'left');
  const wkt = fn.concat('LINESTRING (', col('from_centre'), ', ', col('to_centre'), ')');
  return ENDS.reduce(withCentre, groups).withColumns({ wkt });
}
