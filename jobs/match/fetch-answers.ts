// Brings the matcher's answers from Spark as the lines that the UDF wrote: a row for each trip, not for each ping.
import type { Table } from '@uwdata/flechette';
import { col, cols, type DataFrame, fn } from '../../src/connect/index.ts';
import { TragittoError } from '../../src/errors.ts';
import type { JobContext } from '../../src/job/context.ts';
import { inPages } from '../output/export/pages.ts';
import type { TripAnswer } from './answers/trip-answer.ts';

/** About what an answer takes for each ping, and for each metre of its route. */
const BYTES = { aPing: 70, aMetre: 1.2 };
/** So few are sorted sooner by one task than shuffled. */
const FEW_ROWS = 500_000;
const { trip_id, points, length_m } = cols('trip_id', 'points', 'length_m');

/** Every trip of the `matched_trips` that this run has written, in the order of their ids. */
export async function* fetchAnswers(context: JobContext, answers: DataFrame): AsyncGenerator<TripAnswer[]> {
  const { tables } = context;
  const trips = await tables.read('matched_trips');
  const about = trips.select('trip_id', 'object_id', 'points', {
    started: fn.unix_micros(col('started_at')),
    ended: fn.unix_micros(col('ended_at')),
  });
  const lines = answers.select({ trip_id: col('key'), line: col('line').cast('binary') }).join(about, ['trip_id']);
  const areFew = tables.written.matched_points + tables.written.matched_edges <= FEW_ROWS;
  const sorted = (page: DataFrame): DataFrame =>
    areFew ? page.coalesce(1).sortWithinPartitions(trip_id) : page.orderBy(trip_id);
  const sizes = { rows: trips, key: trip_id, bytes: points.times(BYTES.aPing).plus(length_m.times(BYTES.aMetre)) };

  // A long trip has several lines, which may lie in two batches.
  let open: TripAnswer | undefined;
  let count = 0;
  for await (const batch of inPages(context.session, lines, sorted, sizes)) {
    const whole: TripAnswer[] = [];
    for (const answer of answersIn(batch)) {
      if (open?.tripId === answer.tripId) open.lines.push(answer.lines[0]);
      else {
        if (open) whole.push(open);
        open = answer;
        count++;
      }
    }
    yield whole;
  }
  if (count !== tables.written.matched_trips) {
    throw new TragittoError(`Spark sent ${count} of ${tables.written.matched_trips} trips. Run the command again.`);
  }
  if (open) yield [open];
}

function* answersIn(batch: Table): Generator<TripAnswer> {
  const microseconds = (value: bigint | null): number | null => (value === null ? null : Number(value));
  for (const { trip_id: tripId, object_id: objectId, points: count, started, ended, line } of batch.toArray()) {
    yield {
      tripId,
      objectId,
      points: Number(count),
      startedAtUs: microseconds(started),
      endedAtUs: microseconds(ended),
      lines: [line],
    };
  }
}
