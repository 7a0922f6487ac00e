import { z } from 'zod';
import { col, type Column, type DataFrame, fn } from '../../../src/connect/index.ts';
import { InputError } from '../../../src/errors.ts';
import detoursUdf from '../../../udfs/trips/detours.ts';
import type { JobContext } from '../../../src/job/context.ts';
import { defineJob } from '../../../src/job/job.ts';
import { text, wholeNumber } from '../../../src/job/parameters.ts';
import { formatCount, formatTable } from '../../../src/job/wording.ts';
import { checkReading } from '../../import/shared/parameters.ts';
import { compareRoutes, measuresOf } from './measures.ts';
import { readTruth, TRUTH_HELP } from './truth.ts';

/** About this many trips are plenty for a median. */
const TRIPS_FOR_BETA = 2000;

export interface TripErrors {
  tripId: string;
  sharedM: number;
  missedM: number;
  addedM: number;
}

/** Null where no true trip has two pings. */
async function estimateBeta(context: JobContext, truth: DataFrame, trips: number): Promise<number | null> {
  const sampled = fn.pmod(fn.xxhash64(col('trip_id')), Math.max(1, Math.round(trips / TRIPS_FOR_BETA))).eq(0);
  const roads = (await context.tables.read('road_edges')).select('edge_id', 'wkt');
  const { detours } = await context.applyUdf(detoursUdf, {
    key: 'trip_id',
    inputs: {
      points: (await context.tables.read('trip_points')).where(sampled),
      route: truth.where(sampled).join(roads, ['edge_id']),
    },
    parameters: {},
  });
  const { pairs, medianM } = await context.measure(detours, {
    pairs: fn.count(1),
    medianM: fn.median(col('detour_m')),
  });
  return pairs > 0 ? Number((medianM / Math.LN2).toFixed(2)) : null;
}

export default defineJob({
  command: 'evaluate',
  describe: 'Score the matched routes against true ones',
  parameters: z.object({
    truth: text().describe(TRUTH_HELP),
    worst: wholeNumber(0, 10_000).default(5).describe('How many of the worst trips to list'),
  }),
  examples: ['tragitto evaluate --truth routes.csv'],
  readsOnly: true,
  check: ({ truth }) => checkReading({ source: [truth] }),

  async run(context, { truth: file, worst: listed }) {
    const matched = await context.tables.readToJoin('matched_edges', 'road_edges');
    const truth = await readTruth(context, file);
    return context.step('evaluate', async () => {
      const byTrip = await context.tables.materialize(await compareRoutes(context, matched, truth), 'errors by trip');
      const measures = await measuresOf(context, byTrip);
      if (measures.accuracy === 0 && !context.explain) {
        const known = await byTrip.join(await context.tables.read('matched_trips'), ['trip_id'], 'semi').count();
        if (known === 0)
          throw new InputError(`${file}: none of its trip ids is in matched_trips. Match those trips first.`);
      }
      const wrongM = col('missed_m').plus(col('added_m'));
      const rounded = (name: string): Column => fn.round(col(name));
      const worstFirst = byTrip
        .where(wrongM.gt(0))
        .orderBy(wrongM.desc(), 'trip_id')
        .limit(listed)
        .select({
          tripId: col('trip_id'),
          sharedM: rounded('shared_m'),
          missedM: rounded('missed_m'),
          addedM: rounded('added_m'),
        });
      const worst = listed > 0 ? await context.collect<TripErrors>(worstFirst) : [];
      const beta = await estimateBeta(context, truth, measures.trips);

      const { trips, accuracy, mismatch, conformity, deviation } = measures;
      context.say(
        `Against ${formatCount(trips)} true routes: accuracy ${accuracy}%, mismatch ${mismatch}%, ` +
          `conformity ${conformity}%, deviation ${deviation}%.`,
      );
      if (beta !== null) context.say(`β estimated from the true routes: ${beta} m.`);
      if (worst.length > 0) {
        const rows = worst.map((trip) => [trip.tripId, ...[trip.sharedM, trip.missedM, trip.addedM].map(formatCount)]);
        context.say('', ...formatTable(['worst trips', 'shared m', 'missed m', 'added m'], rows));
      }
      return { ...measures, beta, worst };
    });
  },
});
