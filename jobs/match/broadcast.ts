import matchUdf from '../../udfs/match/broadcast.ts';
import type { JobContext } from '../../src/job/context.ts';
import type { Network } from '../../src/network/network.ts';
import { digestRoads } from '../import/road-digests.ts';
import { loadNetwork, roadProfile } from './load-network.ts';
import { cachedNetwork } from './network-cache.ts';
import type { MatchPlan } from './plan.ts';

async function wholeNetwork(context: JobContext): Promise<Network> {
  if (context.explain) return loadNetwork(context);
  return cachedNetwork(`${await roadProfile(context)} ${await digestRoads(context)}`, () => loadNetwork(context));
}

/** The fast path: the network is shipped once, as one buffer, to every executor. */
export const broadcast: MatchPlan = async (context, { options }) => {
  const { tables } = context;
  const points = await tables.read('trip_points');
  const [rows, groups] = [(await tables.info('trip_points'))!.rows, (await tables.info('trips'))?.rows ?? 0];
  const network = await context.step('load roads', () => wholeNetwork(context));
  return context.step('match', () =>
    context.applyUdf(matchUdf, {
      key: 'trip_id',
      inputs: { points },
      parameters: options,
      files: { network: network.bytes },
      together: true,
      expected: { rows, groups },
    }),
  );
};
