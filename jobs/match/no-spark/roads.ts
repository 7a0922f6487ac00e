import { openRoads, type RoadOptions } from '../../../src/formats/roads/open-roads.ts';
import type { RunContext } from '../../../src/job/run-context.ts';
import type { Network } from '../../../src/network/network.ts';
import { compileRoads } from '../../../src/read-network.ts';
import { describeRoads } from '../../import/roads.ts';
import { DrawnRoads, labelOf, type RoadLabel } from '../../output/report/drawn-roads.ts';

/** Reads the roads into memory, and tells of them as `import roads` does. */
export async function readRoads(
  context: RunContext,
  path: string,
  options: RoadOptions,
): Promise<{ network: Network; drawn: DrawnRoads }> {
  const roads = await openRoads(path, options);
  context.note(`Reading ${roads.description}.`);
  const labels: RoadLabel[] = [];
  let closedCount = 0;
  const network = await compileRoads(roads, options.profile, (edges) => {
    context.throwIfInterrupted();
    for (const edge of edges) {
      labels.push(labelOf(edge));
      if (edge.closure) closedCount++;
    }
    context.progress(labels.length);
  });
  const lengthM = network.arrays.lengthM.reduce((sum, edgeM) => sum + edgeM, 0);
  describeRoads(context, roads, { profile: network.profile, edgeCount: network.edgeCount, closedCount, lengthM });
  return { network, drawn: new DrawnRoads(network, labels) };
}
