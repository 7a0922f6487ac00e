import { z } from 'zod';
import { MODELS, OPTION_LIMITS as LIMITS } from '../../src/matching/options.ts';
import { metres, wholeNumber } from '../../src/job/parameters.ts';

export const PLANS = ['auto', 'broadcast', 'join', 'tiles'] as const;

/** The settings of the matcher, bare, so that a sweep can make lists of them. */
export const SETTINGS = {
  model: z
    .enum(MODELS)
    .describe('hmm, the default, adapts itself to each trip; inverse-distance is the published method'),
  alpha: wholeNumber(LIMITS.alpha.least, LIMITS.alpha.most).describe('α: nearest edges kept for a ping'),
  tau: metres(LIMITS.tau.least, LIMITS.tau.most).describe('τ: search radius around a ping'),
  theta: wholeNumber(LIMITS.theta.least, LIMITS.theta.most).describe('θ: most edges in a path between two candidates'),
  gamma: metres(LIMITS.gamma.least, LIMITS.gamma.most).describe('γ: longest such path'),
  beta: metres(LIMITS.beta.least, LIMITS.beta.most).describe('β: smoothing of the transition probability'),
  margin: metres(0, 100_000).describe('With the tiles plan, how far around a tile its roads and pings reach'),
};

export const matchParameters = z
  .object(SETTINGS)
  .partial()
  .extend({
    noise: metres(LIMITS.noiseM.least, LIMITS.noiseM.most)
      .optional()
      .describe('The error of the positions on each axis, if you know it; by default hmm finds it from each trip'),
    plan: z.enum(PLANS).default('auto').describe('Where candidates and routes come from'),
    tiles: wholeNumber(1, 100_000).optional().describe('With the tiles plan, about how many tiles'),
    batches: wholeNumber(1, 10_000).optional().describe('With the tiles plan, take the trips in this many batches'),
  });
