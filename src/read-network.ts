import { openRoads, type RoadOptions } from './formats/roads/open-roads.ts';
import { describeDropped } from './formats/roads/road-stream.ts';
import { NetworkBuilder } from './network/builder.ts';
import type { Network } from './network/network.ts';

export interface ReadNetworkOptions extends RoadOptions {
  /** Is told how the file was read, and what was left out and why. */
  log?: (line: string) => void;
}

/** Reads OpenStreetMap data or an edge list into memory, as `import roads` does. It needs no Spark. */
export async function readNetwork(path: string, options: ReadNetworkOptions = {}): Promise<Network> {
  const builder = new NetworkBuilder(options.profile ?? 'car');
  const roads = await openRoads(path, options);
  for await (const edges of roads.edges) for (const edge of edges) builder.addEdge(edge);
  for (const restriction of roads.restrictions) builder.addRestriction(restriction);
  for (const line of [roads.description, ...describeDropped(roads), ...roads.warnings]) options.log?.(line);
  return builder.build();
}
