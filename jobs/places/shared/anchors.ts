import { col, cols, type Column, type DataFrame, fn, type Named } from '../../../src/connect/index.ts';
import { DAY_S } from '../../../src/places/labels/diary.ts';

const RECENT_S = 28 * DAY_S;
const { arrived_at, left_at, label, valid_from, valid_to } = cols(
  'arrived_at',
  'left_at',
  'label',
  'valid_from',
  'valid_to',
);

/** Gives visits the `label` that their place had on arrival, with its period. A visit in no period is `frequented`. */
export function labelVisits(visits: DataFrame, labels: DataFrame): DataFrame {
  const periods = labels
    .where(label.ne('frequented'))
    .select('label', 'valid_from', 'valid_to', { person: col('object_id'), place: col('place_id') });
  const holds = col('object_id')
    .eq(col('person'))
    .and(col('place_id').eq(col('place')))
    .and(arrived_at.between(valid_from, valid_to));
  return visits
    .join(periods, holds, 'left')
    .drop('person', 'place')
    .withColumns({ label: fn.coalesce(label, 'frequented') });
}

/**
 * One home and one workplace for each person, so that people can be added up: the one with the most time in the last
 * four weeks in which the person had any. A row has `object_id`, `label`, `place_id`, `valid_from`, `valid_to`, and
 * `more` aggregates over the place's visits. `labelled` is from `labelVisits`.
 */
export function mainPlaces(labelled: DataFrame, more: Named = {}): DataFrame {
  const seconds = (time: Column): Column => fn.unix_seconds(time);
  const since = seconds(fn.max(left_at).over({ partitionBy: ['object_id', 'label'] })).minus(RECENT_S);
  const recentS = fn.greatest(seconds(left_at).minus(fn.greatest(seconds(arrived_at), col('since'))), 0);
  const best = { partitionBy: ['object_id', 'label'], orderBy: [col('recent_s').desc(), valid_to.desc(), 'place_id'] };
  return labelled
    .where(label.ne('frequented'))
    .withColumns({ since })
    .groupBy('object_id', 'label', 'place_id')
    .agg({ recent_s: fn.sum(recentS), valid_from: fn.min(valid_from), valid_to: fn.max(valid_to), ...more })
    .withColumns({ rank: fn.row_number().over(best) })
    .where(col('rank').eq(1));
}
