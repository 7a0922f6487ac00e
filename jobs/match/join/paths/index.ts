import { z } from 'zod';
import { PUBLISHED } from '../../../../src/matching/options.ts';
import { defineJob } from '../../../../src/job/job.ts';
import { formatCount } from '../../../../src/job/wording.ts';
import { SETTINGS } from '../../parameters.ts';
import { ensureExact } from '../bounded-table.ts';
import { pathsTable } from './table.ts';

export default defineJob({
  command: 'paths',
  describe: 'Find the shortest paths between edges near each other, for the join plan',
  parameters: z.object({
    theta: SETTINGS.theta.default(PUBLISHED.theta),
    gamma: SETTINGS.gamma.default(PUBLISHED.gamma),
  }),
  examples: ['tragitto paths --theta 10 --gamma 500'],

  async run(context, limits) {
    const { reused } = await ensureExact(context, pathsTable, limits);
    const edges = (await context.tables.info('road_edges'))?.rows ?? 0;
    const paths = (await context.tables.info('paths'))!.rows;
    context.countInput('edges', edges);
    context.say(`${formatCount(paths)} paths of at most ${limits.theta} edges and ${limits.gamma} m.`);
    return { ...limits, paths, reused };
  },
});
