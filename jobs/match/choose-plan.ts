import { InputError } from '../../src/errors.ts';
import type { JobContext } from '../../src/job/context.ts';
import { broadcast } from './broadcast.ts';
import { join } from './join/index.ts';
import type { PLANS } from './parameters.ts';
import type { MatchPlan, MatchRequest } from './plan.ts';
import { chooseBySize, hasTileSettings } from './tiles/choose.ts';
import { tiles } from './tiles/index.ts';

export async function choosePlan(
  context: JobContext,
  wanted: (typeof PLANS)[number],
  request: MatchRequest,
): Promise<{ name: string; plan: MatchPlan }> {
  const name = wanted === 'auto' ? await chooseBySize(context, request) : wanted;
  if (name !== 'tiles' && hasTileSettings(request)) {
    throw new InputError(`--tiles, --batches and --margin belong to --plan tiles. Leave them out with --plan ${name}.`);
  }
  return { name, plan: { broadcast, join, tiles }[name] };
}
