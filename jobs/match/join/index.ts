import matchLattice from '../../../udfs/match/join/decode.ts';
import type { MatchPlan } from '../plan.ts';
import { joinLattices } from './lattices.ts';
import { joinSetting } from './setting.ts';

/** The relational plan: candidates and routes come from the tables `neighbours` and `paths`. */
export const join: MatchPlan = async (context, { options }) => {
  const setting = joinSetting(options);
  const lattices = await joinLattices(context, [setting]);
  const { trips, edges, points } = await context.step('match', () =>
    context.applyUdf(matchLattice, { ...lattices, parameters: setting }),
  );
  return { trips: trips.drop(lattices.key), edges: edges.drop(lattices.key), points: points.drop(lattices.key) };
};
