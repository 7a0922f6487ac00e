import { z } from 'zod';
import { commaList, seconds, share, text, wholeNumber } from '../../../src/job/parameters.ts';
import { instant, positiveShare } from '../shared/parameters.ts';

export const MAX_WINDOW = 100;
export const DEFAULT_THRESHOLD = 3;

export const METHOD_DEFAULTS = {
  bounded: { support: 0.005, maxLength: 4, maxPatterns: 5_000_000 },
  published: { support: 0.15, maxLength: undefined, maxPatterns: 1_000_000 },
};

export const ruleParameters = z.object({
  threshold: wholeNumber(1)
    .default(DEFAULT_THRESHOLD)
    .describe('A site is full or empty with fewer free or used slots than this'),
  step: seconds(1, 366 * 86_400)
    .refine(Number.isInteger, 'expected whole seconds')
    .optional()
    .describe('The length of a time step; 30min by default, or the time between readings where that is longer'),
  window: wholeNumber(2, MAX_WINDOW).default(3).describe('The steps that a rule may span'),
  support: positiveShare()
    .optional()
    .describe(
      'The least share of windows that hold a rule; by default the lowest that fits from 0.005 up, and 0.15 for published',
    ),
  confidence: share().default(0.5).describe('The least confidence of a rule'),
  otherSites: z.boolean().default(false).describe("Drop the rules that have the consequent's site in the antecedent"),
  until: instant().optional().describe('Mine only the steps that have ended by this time'),
  method: z
    .enum(['bounded', 'published'])
    .default('bounded')
    .describe('bounded searches each site with a few others; published searches all, and suits a dozen sites'),
  sites: commaList(text()).optional().describe('Only the sites with these ids'),
  states: commaList(text()).optional().describe('bounded: the states of interest; by default all but the usual one'),
  neighbours: wholeNumber(0, 50).default(3).describe('bounded: search each site with this many nearest sites'),
  partners: wholeNumber(0, 50).default(3).describe('bounded: and with this many that most often herald its changes'),
  maxLength: wholeNumber(2).optional().describe('The most events in a rule; 4 by default, and any for published'),
  maxPatterns: wholeNumber(1)
    .optional()
    .describe('Refuse a search of more itemsets than this; 5 million by default, and 1 million for published'),
});

export type RuleParameters = z.output<typeof ruleParameters>;

/** What `event_rules` remembers of its making. */
export interface RuleFacts {
  method: RuleParameters['method'];
  otherSites: boolean;
  /** Missing in rules of release 0.1. */
  threshold?: number;
  stepS: number;
  /** When step 0 starts. */
  originS: number;
  window: number;
  /** The state that is of no interest, where there is one. */
  usualState?: string;
  /** The first and last steps of `site_states`, and the last that was mined; missing where there is none. */
  firstStep?: number;
  lastStep?: number;
  lastMinedStep?: number;
}
