import { z } from 'zod';
import { col, countDistinct, countRows, type DataFrame } from '../../../src/connect/index.ts';
import { InputError } from '../../../src/errors.ts';
import type { JobContext } from '../../../src/job/context.ts';
import { defineJob } from '../../../src/job/job.ts';
import { share, wholeNumber } from '../../../src/job/parameters.ts';
import { formatCount, formatCounts } from '../../../src/job/wording.ts';
import { allBreaches, closedRoads, forbiddenTurns, wrongWays } from './broken-rules.ts';
import { missingRoads } from './issue-rows.ts';
import { secondLook } from './second-look.ts';

const parameters = z.object({
  minObjects: wholeNumber(1)
    .default(3)
    .describe('List a place once this many distinct vehicles contradict the map there'),
  minShare: share().default(0.5).describe('List a one-way street once this share of its vehicles drive against it'),
});
type Parameters = z.output<typeof parameters>;

export default defineJob({
  command: 'map-issues',
  describe: 'List the one-ways, turn restrictions, closed roads and missing roads that the fleet contradicts',
  parameters,
  examples: ['tragitto map-issues', 'tragitto map-issues --min-objects 10 --min-share 25%'],
  run: (context, given) => context.step('find map issues', () => findIssues(context, given)),
});

async function findIssues(context: JobContext, given: Parameters): Promise<{ issues: Record<string, number> }> {
  const { tables } = context;
  await checkMatch(context);
  const trips = await tripsByVehicle(context, given.minObjects);
  const passages = (await tables.readToJoin('matched_edges', 'road_edges')).join(trips, ['trip_id']);
  const roads = await tables.read('road_edges');
  const restrictions = await tables.read('turn_restrictions');
  const look = await context.step('take a second look', () => secondLook(context, trips, roads, restrictions));
  const breaches = await tables.materialize(allBreaches(passages, look), 'breaches of the rules');

  const found = [
    wrongWays(breaches, passages, roads, given.minShare),
    closedRoads(breaches, roads),
    forbiddenTurns(breaches, roads, restrictions),
    missingRoads(look.missing, roads),
  ]
    .reduce((all, some) => all.union(some))
    .where(col('objects').ge(given.minObjects))
    .repartition([], 1)
    .sortWithinPartitions(col('objects').desc(), 'kind', 'edge_ids');
  const stored = await tables.replace('map_issues', found, { from: ['matched_edges'], facts: given });

  const issues = await context.countBy(stored, 'kind');
  const where = `where ${formatCount(given.minObjects)} or more vehicles contradict the map`;
  const count = tables.written.map_issues ?? 0;
  context.say(count > 0 ? `Places ${where}: ${formatCounts(issues)}.` : `There is no place ${where}.`);
  return { issues };
}

/** A file with trip ids alone is one object, named after it. Its trips are then the best guess at its vehicles. */
async function tripsByVehicle(context: JobContext, minObjects: number): Promise<DataFrame> {
  const trips = (await context.tables.read('matched_trips')).select('trip_id', 'object_id');
  const seen = await context.measure(trips, { trips: countRows(), objects: countDistinct(col('object_id')) });
  context.countInput('trips', seen.trips);
  if (seen.objects === 1 && seen.trips > 1 && (await context.tables.info('pings'))?.facts.namedFiles) {
    context.note('The pings name no vehicle, so each trip counts as one.');
    return trips.withColumns({ object_id: col('trip_id') });
  }
  if (seen.objects > 0 && seen.objects < minObjects) {
    context.note(`The trips are of fewer objects (${seen.objects}) than --min-objects, so nothing can be listed.`);
  }
  return trips;
}

/** Passages and pings are joined by their trip, whose id a new cut gives to others. */
async function checkMatch(context: JobContext): Promise<void> {
  if ((await context.tables.changedSource('matched_points')) === 'trip_points') {
    throw new InputError('matched_points is of earlier trips. Renew it with: tragitto match');
  }
}
