import { defineJob } from '../framework/job.ts';
import { broadcast } from './broadcast.ts';
import { ensureTrips } from './current-trips.ts';
import { storeMatched } from './matched-tables.ts';
import { matchParameters } from './parameters.ts';

export default defineJob({
  command: 'match',
  describe: 'Find the roads that each trip took',
  parameters: matchParameters,
  async run(context, { model, alpha, tau, theta, gamma, beta }) {
    await ensureTrips(context);
    const options = { model, alpha, tau, theta, gamma, beta };
    const matched = await broadcast(context, { options });
    await context.step('write tables', () => storeMatched(context, matched, options));
    return {};
  },
});
