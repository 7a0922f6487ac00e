import { openRoads, type RoadOptions } from './formats/roads/open-roads.ts';
import { describeDropped, type RoadStream } from './formats/roads/road-stream.ts';
import { NetworkBuilder } from './network/builder.ts';
import type { Network } from './network/network.ts';
import type { Profile, RoadEdge } from './network/road.ts';

export interface ReadNetworkOptions extends RoadOptions {
  /** Is told how the file was read, and what was left out and why. */
  log?: (line: string) => void;
}

/** Reads OpenStreetMap data or an edge list into memory, as `import roads` does. It needs no Spark. */
export async function readNetwork(path: string, options: ReadNetworkOptions = {}): Promise<Network> {
  const roads = await openRoads(path, options);
  const network = await compileRoads(roads, options.profile);
  for (const line of [roads.description, ...describeDropped(roads), ...roads.warnings]) options.log?.(line);
  return network;
}

/** `see` is shown the edges on their way, for what a network does not keep. */
export async function compileRoads(
  roads: RoadStream,
  profile: Profile = 'car',
  see?: (edges: RoadEdge[]) => void,
): Promise<Network> {
  const builder = new NetworkBuilder(profile);
  for await (const edges of roads.edges) {
    see?.(edges);
    for (const edge of edges) builder.addEdge(edge);
  }
  for (const restriction of roads.restrictions) builder.addRestriction(restriction);
  return builder.build();
}
