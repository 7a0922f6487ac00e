import { z } from 'zod';
import { seconds, share, wholeNumber } from '../../../src/job/parameters.ts';
import { ruleParameters } from '../rules/parameters.ts';
import { instant } from '../shared/parameters.ts';

export const predictParameters = z.object({
  at: instant().optional().describe('Predict the step that holds this time; by default the one after the readings'),
  from: instant().optional().describe('Predict every step from this time on, and score the predictions'),
  to: instant().optional().describe('With --from, stop at this time'),
  ahead: seconds(1).optional().describe('How long before a step it is predicted; one step by default'),
  method: z
    .enum(['cautious', 'first', 'counts'])
    .optional()
    .describe(
      'counts, the best, needs no rules and is the default without them. With rules it is cautious, or first for published and --other-sites ones',
    ),
  overrule: share().default(0.5).describe('cautious: predict a change by a rule whose confidence is surely above this'),
  threshold: wholeNumber(1)
    .optional()
    .describe('counts: a site is full or empty with fewer free or used slots than this; by default as the rules, or 3'),
  step: ruleParameters.shape.step.describe('counts: the length of a time step; by default as the rules, or 30min'),
});

export type PredictParameters = z.output<typeof predictParameters>;
