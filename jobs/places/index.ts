import { z } from 'zod';
import { countCommutes } from './commutes/index.ts';
import enrich from './enrich/index.ts';
import flows, { countFlows, needsZones } from './flows/index.ts';
import { defineJob } from '../../src/job/job.ts';
import label from './label/index.ts';
import { checkLayerChoice, finestLayer } from './shared/layers.ts';
import staypoints from './staypoints/index.ts';

export default defineJob({
  command: 'places',
  parts: ['staypoints', 'label', 'enrich', 'commutes', 'flows'],
  describe: 'Run staypoints, label, enrich, flows and commutes in one go',
  parameters: z.object({
    ...staypoints.parameters.shape,
    ...label.parameters.shape,
    ...enrich.parameters.shape,
    ...flows.parameters.shape,
  }),
  examples: ['tragitto places --time-zone Europe/Rome --layer district', 'tragitto places --grid h3:8 --by zone,label'],
  check: checkLayerChoice,
  async run(context, parameters) {
    const hasZones = context.tables.has('zones') || parameters.grid !== undefined;
    // A wrong layer is refused before the long steps.
    const layer = hasZones || parameters.layer !== undefined ? await finestLayer(context, parameters) : undefined;
    const stays = await context.run(staypoints, parameters);
    const labels = await context.sideBySide(
      () => context.run(label, parameters),
      async (beside) => (hasZones || context.tables.has('pois')) && beside.run(enrich, parameters),
    );
    const found = { ...stays, ...labels };
    const byZone = needsZones(parameters.by);
    if (!layer) {
      context.note(
        `${byZone ? 'Flows and commutes' : 'Commutes'} need zones. Give --grid h3:8, or add some with: tragitto import zones FILE`,
      );
      return byZone ? found : { ...found, ...(await countFlows(context, parameters)) };
    }
    let commuters = {};
    const moves = await context.sideBySide(
      () => countFlows(context, parameters, byZone ? layer : undefined),
      async (beside) => (commuters = await countCommutes(beside, parameters, layer)),
    );
    return { ...found, ...moves, ...commuters };
  },
});
