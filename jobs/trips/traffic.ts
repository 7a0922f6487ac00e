import { z } from 'zod';
import { col, cols, countDistinct, countRows, fn, when } from '../../src/connect/index.ts';
import { defineJob } from '../../src/job/job.ts';
import { formatCount } from '../../src/job/wording.ts';
import { weekdayOf } from '../../src/columns/time.ts';

const { entered_at, whole, speed_mps } = cols('entered_at', 'whole', 'speed_mps');

export default defineJob({
  command: 'traffic',
  describe: 'Count trips and median speeds for each directed edge, weekday and local hour',
  parameters: z.object({}),
  examples: ['tragitto traffic --time-zone Europe/Lisbon'],
  run: (context) =>
    context.step('count traffic', async () => {
      const { tables, timeZone } = context;
      const passages = await tables.read('matched_edges');
      const seen = await context.measure(passages, { all: countRows(), timed: fn.count(entered_at) });
      context.countInput('passages', seen.all);
      context.countDropped('passages', { 'without a time': seen.all - seen.timed });

      // A trip's first and last edges hold its time parked, over a length that may be next to nothing.
      const traffic = passages
        .where(entered_at.isNotNull())
        .groupBy('edge_id', 'forward', { weekday: weekdayOf(entered_at), hour: fn.hour(entered_at) })
        .agg({ trips: countDistinct(col('trip_id')), median_speed_mps: fn.median(when(whole, speed_mps)) });
      await tables.replace('edge_traffic', traffic, { from: ['matched_edges'], facts: { timeZone } });
      context.say(`Traffic from ${formatCount(seen.timed)} passages, by weekday and hour in ${timeZone}.`);
      return {};
    }),
});
