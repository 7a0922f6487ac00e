import { InputError } from '../../../src/errors.ts';
import { defineJob } from '../../../src/job/job.ts';
import { predictByRules } from './by-rules.ts';
import { predictByCounts } from './counts/index.ts';
import { predictParameters } from './parameters.ts';
import type { Predicted } from './store.ts';

export default defineJob({
  command: 'predict',
  describe: 'Predict which sites will be full or empty, and score the predictions against what happened',
  parameters: predictParameters,
  examples: [
    'tragitto predict --method counts --from 2016-05-15 --ahead 1h',
    'tragitto predict --method counts --at "2016-05-20 08:30"',
    'tragitto predict --method cautious --from 2016-05-15',
  ],

  check({ at, from, to }) {
    if (at && from) throw new InputError('Give --at for one time or --from for a period, not both.');
    if (to && !from) throw new InputError('--to ends the period that --from starts. Give both.');
  },

  async run(context, options): Promise<Predicted> {
    const { method, threshold, step } = options;
    if (method ? method === 'counts' : !context.tables.has('event_rules')) return predictByCounts(context, options);
    if (threshold !== undefined || step !== undefined) {
      throw new InputError('Rules keep the --threshold and --step that they were mined with. Add --method counts.');
    }
    const predicted = await predictByRules(context, options);
    context.say('To be warned of sites that will run full or empty, use --method counts.');
    return predicted;
  },
});
