// The roads as the published method knows them. It has no price for a closed road, and no memory beyond one edge.
import { col, type DataFrame } from '../../../src/connect/index.ts';
import type { JobContext } from '../../../src/job/context.ts';

export async function openEdges({ tables }: JobContext): Promise<DataFrame> {
  return (await tables.read('road_edges')).where(col('closure').isNull());
}

/** The restrictions but those via a way. */
export async function simpleTurns({ tables }: JobContext): Promise<DataFrame> {
  return (await tables.read('turn_restrictions')).where(col('via').isNull());
}
