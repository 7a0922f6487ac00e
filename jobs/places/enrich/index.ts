import { z } from 'zod';
import { col, type DataFrame, fn } from '../../../src/connect/index.ts';
import { InputError } from '../../../src/errors.ts';
import type { JobContext } from '../../../src/job/context.ts';
import { defineJob } from '../../../src/job/job.ts';
import { metres } from '../../../src/job/parameters.ts';
import { formatCount, printable } from '../../../src/job/wording.ts';
import { loadZones, withZones } from '../shared/zones-of-points.ts';
import { nearbyPois } from './nearby-pois.ts';

export default defineJob({
  command: 'enrich',
  describe: 'Give each staypoint its zones, and the points of interest around it',
  parameters: z.object({
    poiRadius: metres(1, 5000).default(100).describe('How far from a staypoint to look for points of interest'),
  }),
  examples: ['tragitto enrich --poi-radius 50m'],
  async run(context, { poiRadius }) {
    const { tables } = context;
    const staypoints = await tables.read('staypoints');
    if (!tables.has('zones') && !tables.has('pois')) {
      throw new InputError(
        'There are neither zones nor POIs yet. Add some with: tragitto import zones FILE, or import pois FILE',
      );
    }
    const total = (await tables.info('staypoints'))!.rows;
    context.countInput('staypoints', total);
    if (tables.has('zones')) await context.step('find zones', () => findZones(context, staypoints, total));
    else context.note('There are no zones. Add them with: tragitto import zones FILE');

    if (tables.has('pois')) {
      await context.step('find POIs', async () => {
        const rows = nearbyPois(staypoints, await tables.read('pois'), poiRadius);
        await tables.replace('staypoint_pois', rows, { from: ['staypoints', 'pois'], facts: { poiRadius } });
      });
      context.say(
        `Pairs of a staypoint and a POI within ${poiRadius} m: ${formatCount(tables.written.staypoint_pois ?? 0)}`,
      );
    } else context.note('There are no POIs. Add them with: tragitto import pois FILE');
    return {};
  },
});

async function findZones(context: JobContext, staypoints: DataFrame, total: number): Promise<void> {
  const zoned = await withZones(context, staypoints, await loadZones(context));
  const rows = await context.tables.replace('staypoint_zones', zoned, { from: ['staypoints', 'zones'] });
  const outside = await context.countBy(rows, 'layer', fn.count_if(col('zone').isNull()));
  for (const [layer, count] of Object.entries(outside)) {
    context.say(
      `${formatCount(total - count)} of ${formatCount(total)} staypoints lie in a zone of ${printable(layer)}.`,
    );
  }
}
