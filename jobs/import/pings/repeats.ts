import { col, type DataFrame, fn, when } from '../../../src/connect/index.ts';
import { notIn } from '../shared/not-in.ts';

const IDENTITY = ['object_id', 'trip_id', 'ts', 'lat', 'lon'];
const MEASURES = ['accuracy_m', 'speed_mps', 'heading_deg', 'utc_offset_s'];

/** One row for each object, trip, time and position. A line, or a row without a time, may come back to a position. */
export function withoutRepeats(pings: DataFrame): DataFrame {
  const visit = when(col('ts').isNull().or(col('in_line').isNotNull()), col('seq'));
  return pings
    .groupBy(...IDENTITY, { visit })
    .agg({ seq: fn.min(col('seq')), ...Object.fromEntries(MEASURES.map((name) => [name, fn.max(col(name))])) })
    .drop('visit');
}

export function notYetIn(stored: DataFrame, pings: DataFrame): DataFrame {
  return notIn(stored, pings, (column) => [
    ...['object_id', 'trip_id', 'ts'].map(column),
    // Another release may have read the same position with another last bit.
    ...['lat', 'lon'].map((name) => fn.rint(column(name).times(1e11))),
    when(column('ts').isNull(), column('seq')),
  ]);
}
