import { col, countRows, type DataFrame, fn, when } from '../../../src/connect/index.ts';
import patchwork from '../../../udfs/places/patchwork.ts';
import { defineJob } from '../../../src/job/job.ts';
import { formatCount } from '../../../src/job/wording.ts';
import { countByCell } from '../../../src/columns/cells.ts';
import { localHour, localSeconds, localWeekday } from '../../../src/columns/time.ts';
import type { VisitFacts } from '../shared/visit-facts.ts';
import { together } from '../../../src/job/together.ts';
import { account, takeCensus, withThresholds } from './census.ts';
import { markPings } from './clean.ts';
import { staypointParameters } from './parameters.ts';
import { findVisits } from './visits.ts';

export default defineJob({
  command: 'staypoints',
  describe: 'Find the places where each person stays, and the visits to them',
  parameters: staypointParameters,
  examples: ['tragitto staypoints --time-zone Europe/Rome', 'tragitto staypoints --cell-size 30m --min-points 10'],
  async run(context, parameters) {
    const { tables, timeZone } = context;
    const pings = await tables.read('pings');
    const census = await context.step('clean pings', () => takeCensus(context, pings, parameters));
    const marked = await context.step('clean pings', () =>
      tables.materialize(markPings(pings.withColumns({ person: census.person }), parameters), 'clean pings'),
    );

    const { cells, found } = await context.step('cluster', async () => {
      // The pings that are not still are counted too, under no cell.
      const counts = countByCell(marked.withColumns({ cell: when(col('still'), col('cell')) }), 'person');
      const cells = await tables.materialize(withThresholds(counts, parameters), 'pings by cell');
      const { cellSize: cellSizeM, minPoints, ratio, minCells } = parameters;
      const found = await context.applyUdf(patchwork, {
        key: 'person',
        inputs: {
          cells: cells.where(col('enough_still').and(col('cell').isNotNull()).and(col('pings').ge(minPoints))),
        },
        parameters: { cellSizeM, minPoints, ratio, minCells },
      });
      const numbered = (rows: DataFrame): DataFrame => rows.withColumns({ person: col('person').cast('bigint') });
      return { cells, found: { places: numbered(found.places), cells: numbered(found.cells) } };
    });

    const [people] = await context.step('find visits', async () => {
      const places = found.places.withColumns({ place_id: col('place') });
      await tables.replace('staypoints', census.named(places), { from: ['pings'], facts: parameters });
      const origin = { from: ['staypoints'], facts: { timeZone, imported: false } satisfies VisitFacts };
      return together(
        account(context, census, { cells, places }, parameters),
        tables.replace('visits', census.named(findVisits(marked, found, parameters)), origin),
        tables.replace('staypoint_hours', census.named(countHours(marked, found.cells, timeZone)), origin),
      );
    });
    const { staypoints = 0, visits = 0 } = tables.written;
    context.say(
      `${formatCount(people)} of ${formatCount(census.people)} people have ${formatCount(staypoints)} staypoints, with ${formatCount(visits)} visits.`,
    );
    return { people, staypoints, visits };
  },
});

function countHours(marked: DataFrame, cells: DataFrame, timeZone: string): DataFrame {
  const localS = col('local_s');
  return marked
    .where(col('still'))
    .join(cells, ['person', 'cell'])
    .withColumns({ local_s: localSeconds(fn.timestamp_micros(col('micros')), col('utc_offset_s'), timeZone) })
    .groupBy('person', { place_id: col('place'), weekday: localWeekday(localS), hour: localHour(localS) })
    .agg({ pings: countRows() });
}
