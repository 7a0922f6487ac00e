import matchUdf from '../../udfs/match/broadcast.ts';
import { loadNetwork } from './load-network.ts';
import type { MatchPlan } from './plan.ts';

/** The fast path: the network is shipped once, as one buffer, to every executor. */
export const broadcast: MatchPlan = async (context, { options }) => {
  const points = await context.tables.read('trip_points');
  const network = await context.step('load roads', () => loadNetwork(context));
  return context.step('match', () =>
    context.applyUdf(matchUdf, {
      key: 'trip_id',
      inputs: { points },
      parameters: options,
      files: { network: network.bytes },
      together: true,
    }),
  );
};
