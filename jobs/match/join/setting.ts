import { InputError } from '../../../src/errors.ts';
import { type MatcherOptions, PUBLISHED } from '../../../src/matching/options.ts';
import type { JoinSetting } from '../../../udfs/match/join/cells.ts';

export function checkJoinModel(model: MatcherOptions['model'] = 'hmm'): void {
  if (model !== 'hmm') return;
  throw new InputError(
    'The hmm model widens its searches to suit each ping, which the fixed tables of --plan join cannot follow: ' +
      'give --model inverse-distance or nearest, or another --plan.',
  );
}

/** The options with the published settings for those left out. */
export function joinSetting(options: MatcherOptions): JoinSetting {
  checkJoinModel(options.model);
  const { tau = PUBLISHED.tau, theta = PUBLISHED.theta, gamma = PUBLISHED.gamma, beta = PUBLISHED.beta } = options;
  return { alpha: options.model === 'nearest' ? 1 : (options.alpha ?? PUBLISHED.alpha), tau, theta, gamma, beta };
}
