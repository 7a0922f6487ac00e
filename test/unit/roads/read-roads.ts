import { openRoads } from '../../../src/formats/roads/open-roads.ts';

export async function readRoads(path, options = {}) {
  const roads = await openRoads(path, options);
  const edges = [];
  for await (const batch of roads.edges) edges.push(...batch);
  return { ...roads, edges, dropped: Object.values(roads.tallies).flatMap((tally) => tally.describe()) };
}

/** Each edge as its id and its nodes, with an arrow where it is one-way. */
export const drawn = ({ edges }) =>
  edges.map(({ edgeId, source, target, oneway }) => `${edgeId}:${source}${oneway ? '>' : '-'}${target}`).join(' ');

/** Each restriction as its edges, `<` before one that is travelled from its target. */
export const movesOf = ({ restrictions }) =>
  restrictions.map(({ fromEdge, fromForward, via = [], toEdge, toForward }) =>
    [{ edgeId: fromEdge, forward: fromForward }, ...via, { edgeId: toEdge, forward: toForward }]
      .map(({ edgeId, forward }) => `${forward ? '' : '<'}${edgeId}`)
      .join(' '),
  );

/** The `--column` flags of a message, as the options that they give. */
export const advisedColumns = (message) => ({
  column: Object.fromEntries([...message.matchAll(/--column (\w+)=(none)/g)].map(([, ours, theirs]) => [ours, theirs])),
});
