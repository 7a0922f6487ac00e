// When people are at their places, and what lies around those. No figure rests on fewer than `floor` people.
import { col, cols, countDistinct, type DataFrame, fn } from '../../../src/connect/index.ts';
import { localSeconds } from '../../../src/columns/time.ts';
import { HOUR_S } from '../../../src/places/labels/diary.ts';
import type { Places } from '../../../src/report/payload.ts';
import { hoursOfVisits } from '../../places/label/hours.ts';
import { labelVisits } from '../../places/shared/anchors.ts';
import type { VisitFacts } from '../../places/shared/visit-facts.ts';
import { rounded, type Source } from './source.ts';

const PLACE = ['object_id', 'place_id'];
const UNLABELLED = 'unlabelled';
const { object_id, label, valid_from, spent_s } = cols('object_id', 'label', 'valid_from', 'spent_s');

export async function gatherHabits(
  source: Source,
  floor: number,
): Promise<Pick<Places, 'hours' | 'categories'> & { isCut: boolean }> {
  const people = countDistinct(object_id);
  const [hours, categories] = await Promise.all([
    source.rows<Places['hours'][number] & { people: number }>(
      'hours',
      source.has('visits') &&
        hoursOfVisits(labelledVisits(source), 'label')
          .where(spent_s.gt(0))
          .groupBy('label', 'weekday', 'hour')
          .agg({ hours: fn.sum(spent_s).dividedBy(HOUR_S), people }),
    ),
    source.rows<Places['categories'][number] & { people: number }>(
      'categories',
      source.has('staypoint_pois') &&
        withLabel(source, source.table('staypoint_pois'))
          .groupBy('label', 'category')
          .agg({ staypoints: fn.sum(col('probability')), people }),
    ),
  ]);
  const isEnough = (row: { people: number }): boolean => row.people >= floor;
  return {
    hours: hours
      .filter(isEnough)
      .map((row) => ({ label: row.label, weekday: row.weekday, hour: row.hour, hours: rounded(row.hours, 2) })),
    categories: categories
      .filter(isEnough)
      .map((row) => ({ label: row.label, category: row.category, staypoints: row.staypoints })),
    isCut: ![...hours, ...categories].every(isEnough),
  };
}

function labelledVisits(source: Source): DataFrame {
  const { timeZone = 'UTC' } = source.facts<VisitFacts>('visits');
  const visits = source.table('visits').withColumns({
    from_s: localSeconds(col('arrived_at'), col('arrived_offset_s'), timeZone),
    to_s: localSeconds(col('left_at'), col('left_offset_s'), timeZone),
  });
  return source.has('staypoint_labels')
    ? labelVisits(visits, source.table('staypoint_labels'))
    : visits.withColumns({ label: UNLABELLED });
}

/** A place counts as a home or workplace if it ever was one, and as the later of the two if it was both. */
function withLabel(source: Source, places: DataFrame): DataFrame {
  if (!source.has('staypoint_labels')) return places.withColumns({ label: UNLABELLED });
  const labels = source
    .table('staypoint_labels')
    .groupBy(...PLACE)
    .agg({ label: fn.max(fn.struct(label.ne('frequented'), valid_from, label)).get('label') });
  return places.join(labels, PLACE, 'left').withColumns({ label: fn.coalesce(label, UNLABELLED) });
}
