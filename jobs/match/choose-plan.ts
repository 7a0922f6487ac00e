import { InputError } from '../../src/errors.ts';
import type { JobContext } from '../framework/context.ts';
import { broadcast } from './broadcast.ts';
import type { PLANS } from './parameters.ts';
import type { MatchPlan, MatchRequest } from './plan.ts';

export async function choosePlan(
  _context: JobContext,
  wanted: (typeof PLANS)[number],
  _request: MatchRequest,
): Promise<{ name: string; plan: MatchPlan }> {
  if (wanted === 'join' || wanted === 'tiles')
    throw new InputError(`There is no ${wanted} plan. Use --plan broadcast.`);
  return { name: 'broadcast', plan: broadcast };
}
