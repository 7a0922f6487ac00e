import { z } from 'zod';
import { col, countRows, fn } from '../../../../src/connect/index.ts';
import { PUBLISHED } from '../../../../src/matching/options.ts';
import { defineJob } from '../../../../src/job/job.ts';
import { formatCount } from '../../../../src/job/wording.ts';
import { ensureTrips } from '../../current-trips.ts';
import { SETTINGS } from '../../parameters.ts';
import { ensureExact } from '../bounded-table.ts';
import { neighboursTable } from './table.ts';

export default defineJob({
  command: 'neighbours',
  describe: 'Find the nearest edges of each ping, for the join plan',
  parameters: z.object({ alpha: SETTINGS.alpha.default(PUBLISHED.alpha), tau: SETTINGS.tau.default(PUBLISHED.tau) }),
  examples: ['tragitto neighbours --alpha 7 --tau 100'],

  async run(context, limits) {
    await context.tables.read('road_edges'); // Missing roads are refused before any trip is cut.
    await ensureTrips(context);
    const { rows, reused } = await ensureExact(context, neighboursTable, limits);
    const points = (await context.tables.info('trip_points'))!.rows;
    const { neighbours, near } = await context.measure(rows, {
      neighbours: countRows(),
      near: fn.count_if(col('rank').eq(1)),
    });
    context.countInput('trip points', points);
    context.countDropped('trip points', { [`no edge within ${limits.tau} m`]: context.explain ? 0 : points - near });
    context.say(`${formatCount(near)} of ${formatCount(points)} pings have ${formatCount(neighbours)} neighbours.`);
    return { ...limits, neighbours, reused };
  },
});
