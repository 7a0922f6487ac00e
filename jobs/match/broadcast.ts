import matchUdf from '../../udfs/match.ts';
import { loadNetwork } from './load-network.ts';
import type { MatchPlan } from './plan.ts';

/** A process starts with cold code and no cached routes, so there are few; but not so few that a lost one costs much. */
const POINTS_A_PROCESS = { least: 20_000, most: 5_000_000 };

/** The fast path: the network is shipped once, as one buffer, to every executor. */
export const broadcast: MatchPlan = async (context, { options }) => {
  const points = await context.tables.read('trip_points');
  const network = await context.step('load roads', () => loadNetwork(context));
  const rows = (await context.tables.info('trip_points'))?.rows ?? 0;
  const cores = await context.spark.parallelism();
  const rounds = Math.ceil(rows / cores / POINTS_A_PROCESS.most);
  const partitions = Math.max(1, Math.min(cores * rounds, Math.ceil(rows / POINTS_A_PROCESS.least)));
  return context.step('match', () =>
    context.applyUdf(matchUdf, {
      key: 'trip_id',
      inputs: { points },
      parameters: options,
      files: { network: network.bytes },
      partitions,
    }),
  );
};
