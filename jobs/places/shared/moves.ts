import { col, cols, type Column, type DataFrame, fn } from '../../../src/connect/index.ts';
import { localHour, localSeconds, localWeekday, secondsBetween } from '../../../src/columns/time.ts';
import { labelVisits } from './anchors.ts';

const ENDS = ['from', 'to'];
const { arrived_at, left_at } = cols('arrived_at', 'left_at');

/** A column of the same person's next visit. */
export const next = (column: Column): Column =>
  fn.lead(column).over({ partitionBy: ['object_id'], orderBy: ['arrived_at', 'left_at', 'place_id'] });

/** A row for each two consecutive visits, with the place, label, weekday and hour of both ends. */
export function findMoves(visits: DataFrame, labels: DataFrame, timeZone: string): DataFrame {
  const clock = ENDS.flatMap((end) => [
    [`${end}_weekday`, localWeekday(col(`${end}_s`))],
    [`${end}_hour`, localHour(col(`${end}_s`))],
  ]);
  return (
    labelVisits(visits, labels)
      .select('object_id', 'place_id', 'arrived_at', 'left_at', 'label', {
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
