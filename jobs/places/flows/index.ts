import { z } from 'zod';
import { col, countRows, fn, when } from '../../../src/connect/index.ts';
import type { JobContext } from '../../../src/job/context.ts';
import { defineJob } from '../../../src/job/job.ts';
import { seconds, wholeNumber } from '../../../src/job/parameters.ts';
import { formatCount, printable } from '../../../src/job/wording.ts';
import {
  checkLayerChoice,
  finestLayer,
  type Layer,
  type LayerFacts,
  layerParameters,
  withLines,
  zonesOfPlaces,
} from '../shared/layers.ts';
import { findMoves } from '../shared/moves.ts';
import { zoneOfVisits } from '../shared/visit-facts.ts';
import { columnsOf, grainParameter, groupMoves } from './grain.ts';

const parameters = z.object({
  ...layerParameters,
  by: grainParameter,
  minPeople: wholeNumber(1).default(5).describe('Hide groups of fewer people'),
  maxTravel: seconds().optional().describe('Leave out moves that took longer, such as those across days of silence'),
});

export interface Hidden {
  hiddenGroups: number;
  hiddenMoves: number;
}

export interface FlowFacts extends LayerFacts, Hidden {
  layer?: string;
  minPeople: number;
  /** Those grouped by. Missing in flows of release 0.1, which has all. */
  columns?: string[];
}

export default defineJob({
  command: 'flows',
  describe: 'Count how people move between zones, by label, weekday and hour',
  parameters,
  examples: ['tragitto flows --layer district --min-people 10', 'tragitto flows --grid h3:8 --by zone,label'],
  check: checkLayerChoice,
  async run(context, options) {
    await context.tables.read('visits'); // What is missing first is named first.
    return countFlows(context, options, needsZones(options.by) ? await finestLayer(context, options) : undefined);
  },
});

export const needsZones = (by: string[]): boolean => by.some((name) => name.endsWith('zone'));

export function countFlows(
  context: JobContext,
  { by, minPeople, maxTravel = Number.MAX_VALUE }: z.output<typeof parameters>,
  layer?: Layer,
): Promise<Hidden & { layer: string }> {
  return context.step('count flows', async () => {
    const { tables } = context;
    const columns = columnsOf(by);
    const labels = await tables.readToJoin('staypoint_labels', 'staypoints');
    const zones = layer && (await zonesOfPlaces(context, layer));
    const moves = findMoves(await tables.read('visits'), labels, await zoneOfVisits(context));
    const isQuick = col('duration_s').le(maxTravel);
    if (maxTravel < Number.MAX_VALUE) {
      context.countDropped('moves', await context.measure(moves, { 'too long': fn.count_if(isQuick.not()) }));
    }
    const groups = await tables.materialize(groupMoves(moves.where(isQuick), columns, zones?.zoned), 'groups of moves');
    const isHidden = col('people').lt(minPeople);
    const { allGroups, allMoves, ...hidden } = await context.measure(groups, {
      allGroups: countRows(),
      allMoves: fn.sum(col('moves')),
      hiddenGroups: fn.count_if(isHidden),
      hiddenMoves: fn.sum(when(isHidden, col('moves'))),
    });
    const shown = groups.where(isHidden.not()).withColumns({ layer: layer?.name ?? null, wkt: null });
    const grid = layer?.isGrid ? layer.name : undefined;
    await tables.replace('flows', layer ? await withLines(context, shown, layer, ['from_zone', 'to_zone']) : shown, {
      from: ['visits', 'staypoint_labels', ...(zones ? [zones.from] : [])],
      facts: { layer: layer?.name, grid, minPeople, columns, ...hidden } satisfies FlowFacts,
    });

    context.countDropped('flows', { [`fewer than ${minPeople} people`]: hidden.hiddenGroups });
    context.say(
      `${formatCount(allGroups - hidden.hiddenGroups)} flows ${layer ? `between the zones of ${printable(layer.name)} ` : ''}hold ` +
        `${formatCount(allMoves - hidden.hiddenMoves)} of ${formatCount(allMoves)} moves.`,
      `Hidden for having fewer than ${minPeople} people: ${formatCount(hidden.hiddenGroups)} groups.`,
    );
    if (hidden.hiddenMoves > allMoves / 2 && columns.some((column) => /hour|weekday/.test(column))) {
      context.say('Coarser groups hide less: try --by zone,label.');
    }
    return { layer: layer?.name ?? '', ...hidden };
  });
}
