import { openRoads } from '../../../src/formats/roads/open-roads.ts';

export async function readRoads(path, options = {}) {
  const roads = await openRoads(path, options);
  const edges = [];
  for await (const batch of roads.edges) edges.push(...batch);
  return { ...roads, edges, dropped: Object.values(roads.tallies).flatMap((tally) => tally.describe()) };
}
