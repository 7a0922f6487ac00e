import {
  broadcastSeconds,
  MAX_BROADCAST_EDGES,
  tilesSeconds,
  type Workload,
} from '../../../src/matching/tiles/cost.ts';
import type { JobContext } from '../../../src/job/context.ts';
import { formatCount } from '../../../src/job/wording.ts';
import type { MatchRequest } from '../plan.ts';
import { workloadOf } from './lay-out.ts';

/** Tiles must promise this much, since their estimate leaves the margins out. */
const CLEAR_GAIN = 0.7;

export interface Choice {
  plan: 'broadcast' | 'tiles';
  reason: string;
}

export const hasTileSettings = ({ tiles, batches, marginM }: MatchRequest): boolean =>
  (tiles ?? batches ?? marginM) !== undefined;

export function choose(workload: Workload, request: MatchRequest): Choice {
  if (hasTileSettings(request)) {
    return { plan: 'tiles', reason: '--tiles, --batches or --margin was given' };
  }
  if (workload.edges > MAX_BROADCAST_EDGES) {
    return { plan: 'tiles', reason: `more than ${formatCount(MAX_BROADCAST_EDGES)} edges are too many to ship whole` };
  }
  return tilesSeconds(workload) < CLEAR_GAIN * broadcastSeconds(workload)
    ? { plan: 'tiles', reason: 'loading the whole network would keep the cores waiting for longer than tiling takes' }
    : { plan: 'broadcast', reason: 'the network fits an executor, and tiles would save no time' };
}

/** What `--plan auto` does, from the row counts alone. When explaining, it shows its estimates and its reason. */
export async function chooseBySize(context: JobContext, request: MatchRequest): Promise<Choice['plan']> {
  const workload = await workloadOf(context);
  const { plan, reason } = choose(workload, request);
  if (context.explain) {
    const { pings, edges, cores } = workload;
    const lines = [
      `${formatCount(pings)} pings, ${formatCount(edges)} edges, ${cores} cores.`,
      `Estimate: broadcast ${formatCount(broadcastSeconds(workload))} s, tiles ${formatCount(tilesSeconds(workload))} s before margins.`,
      `Chosen: ${plan}, because ${reason}.`,
    ];
    context.summary.plans.push({ name: 'choice of plan', plan: lines.join('\n') });
  } else if (plan === 'tiles') {
    context.note(`Matching in tiles, because ${reason}.`);
  }
  return plan;
}
