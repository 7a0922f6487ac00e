import { z } from 'zod';
import { col, countRows, fn, when } from '../../../src/connect/index.ts';
import { InputError } from '../../../src/errors.ts';
import type { JobContext } from '../../../src/job/context.ts';
import { defineJob } from '../../../src/job/job.ts';
import { seconds, text, wholeNumber } from '../../../src/job/parameters.ts';
import { formatCount, printable } from '../../../src/job/wording.ts';
import { zoneOfVisits } from '../shared/visit-facts.ts';
import { chooseLayer } from '../shared/zones-of-points.ts';
import { findMoves, groupMoves, withLines } from './moves.ts';

export default defineJob({
  command: 'flows',
  describe: 'Count how people move between zones, by label, weekday and hour',
  parameters: z.object({
    layer: text().optional().describe('The layer of zones; by default the one with the most'),
    minPeople: wholeNumber(1).default(5).describe('Hide groups of fewer people'),
    maxTravel: seconds().optional().describe('Leave out moves that took longer, such as those across days of silence'),
  }),
  examples: ['tragitto flows --layer district --min-people 10'],
  run: (context, { layer: wanted, minPeople, maxTravel = Number.MAX_VALUE }) =>
    context.step('count flows', async () => {
      const { tables } = context;
      const visits = await tables.read('visits');
      const labels = await context.tables.readToJoin('staypoint_labels', 'staypoints');
      const layer = await flowLayer(context, wanted);
      const zoned = await context.tables.readToJoin('staypoint_zones', 'staypoints');
      if ((await tables.info('staypoint_zones'))!.from.zones !== (await tables.info('zones'))!.version) {
        throw new InputError('staypoint_zones is of earlier zones. Renew it with: tragitto enrich');
      }

      const inLayer = col('layer').eq(layer);
      const moves = findMoves(visits, labels, await zoneOfVisits(context));
      const isQuick = col('duration_s').le(maxTravel);
      if (maxTravel < Number.MAX_VALUE) {
        context.countDropped('moves', await context.measure(moves, { 'too long': fn.count_if(isQuick.not()) }));
      }
      const groups = await tables.materialize(
        groupMoves(moves.where(isQuick), zoned.where(inLayer)),
        'groups of moves',
      );
      const isHidden = col('people').lt(minPeople);
      const { allGroups, allMoves, ...hidden } = await context.measure(groups, {
        allGroups: countRows(),
        allMoves: fn.sum(col('moves')),
        hiddenGroups: fn.count_if(isHidden),
        hiddenMoves: fn.sum(when(isHidden, col('moves'))),
      });
      const shown = withLines(groups.where(isHidden.not()), (await tables.read('zones')).where(inLayer));
      await tables.replace('flows', shown.withColumns({ layer }), {
        from: ['visits', 'staypoint_labels', 'staypoint_zones'],
        facts: { layer, minPeople, ...hidden },
      });

      context.countDropped('flows', { [`fewer than ${minPeople} people`]: hidden.hiddenGroups });
      context.say(
        `${formatCount(allGroups - hidden.hiddenGroups)} flows between the zones of ${printable(layer)} hold ` +
          `${formatCount(allMoves - hidden.hiddenMoves)} of ${formatCount(allMoves)} moves.`,
        `Hidden for having fewer than ${minPeople} people: ${formatCount(hidden.hiddenGroups)} groups.`,
      );
      return { layer, ...hidden };
    }),
});

/** The layer that the user named, or else the finest. */
export async function flowLayer(context: JobContext, wanted?: string): Promise<string> {
  if (wanted !== undefined || context.explain) return chooseLayer(context, wanted);
  const counts = Object.entries(await context.countBy(await context.tables.read('zones'), 'layer'));
  const [[finest], ...others] = counts.sort(([nameA, a], [nameB, b]) => b - a || (nameA < nameB ? -1 : 1));
  if (others.length > 0) {
    context.note(
      printable(
        `The flows are between the zones of ${finest}. --layer also takes: ${others.map(([name]) => name).join(', ')}.`,
      ),
    );
  }
  return finest;
}
