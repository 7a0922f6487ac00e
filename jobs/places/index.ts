import { z } from 'zod';
import enrich from './enrich/index.ts';
import flows, { flowLayer } from './flows/index.ts';
import { defineJob } from '../../src/job/job.ts';
import label from './label/index.ts';
import staypoints from './staypoints/index.ts';

export default defineJob({
  command: 'places',
  parts: ['staypoints', 'label', 'enrich', 'flows'],
  describe: 'Run staypoints, label, enrich and flows in one go',
  parameters: z.object({
    ...staypoints.parameters.shape,
    ...label.parameters.shape,
    ...enrich.parameters.shape,
    ...flows.parameters.shape,
  }),
  examples: ['tragitto places --time-zone Europe/Rome --layer district'],
  async run(context, parameters) {
    const [hasZones, hasPois] = ['zones', 'pois'].map((table) => context.tables.has(table));
    // A wrong layer is refused before the long steps.
    if (parameters.layer !== undefined) await flowLayer(context, parameters.layer);
    const stays = await context.run(staypoints, parameters);
    const labels = await context.sideBySide(
      () => context.run(label, parameters),
      async (beside) => (hasZones || hasPois) && beside.run(enrich, parameters),
    );
    const found = { ...stays, ...labels };
    if (hasZones) return { ...found, ...(await context.run(flows, parameters)) };
    context.note('Flows need zones. Add them with: tragitto import zones FILE');
    return found;
  },
});
