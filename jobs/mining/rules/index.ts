import { col, type DataFrame, fn } from '../../../src/connect/index.ts';
import { requireMl } from '../../../src/connect/ml.ts';
import { InputError } from '../../../src/errors.ts';
import { describeRule, type EventRule, formatDuration } from '../../../src/mining/events.ts';
import type { JobContext } from '../../../src/job/context.ts';
import { defineJob } from '../../../src/job/job.ts';
import { formatCount, formatCounts, formatPercent, printable } from '../../../src/job/wording.ts';
import { formatInstant, instantS } from '../shared/parameters.ts';
import { deriveRules, startsAtZero } from './derive.ts';
import { type RuleFacts, type RuleParameters, ruleParameters } from './parameters.ts';
import { rankBounded, rankPublished } from './rank.ts';
import { type EventSearch, prepareSearch } from './search.ts';
import { Clock, defaultStepS, loadSites, minedStates, siteStates, soundReadings } from './states.ts';

const RULES_SHOWN = 10;

const SMALLER_SEARCH = {
  bounded: 'lower --neighbours, --partners or --window, or name fewer --states',
  published: 'name fewer --sites, lower --window, or leave out --method published',
};

export default defineJob({
  command: 'rules',
  describe: 'Find what happens next, and where, when sites are full or empty',
  parameters: ruleParameters,
  examples: [
    'tragitto rules --until 2016-05-15',
    'tragitto rules --step 15min --window 5 --other-sites',
    'tragitto rules --method published --sites 1,2,3,4,5,6',
  ],

  async run(context, options) {
    const { tables, timeZone } = context;
    const { method, window, otherSites, threshold } = options;
    await requireMl(context.session);
    const untilS = options.until === undefined ? undefined : instantS(options.until, timeZone);

    const { clock, states } = await context.step('find states', async () => {
      const readings = await soundReadings(context, options.sites);
      const clock = Clock.inZone(options.step ?? (await defaultStepS(context, readings, untilS)), timeZone);
      const rows = siteStates(readings, threshold, clock);
      return { clock, states: await tables.replace('site_states', rows, { from: ['readings', 'sites'] }) };
    });
    const span = await spanOf(context, states, clock, untilS);
    const sites = await loadSites(context);
    const mined = minedStates(states, clock, untilS);

    const search = await context.step('size up the search', async () => {
      const prepared = await prepareSearch(context, mined, sites, options);
      const unknown = options.states?.find((state) => prepared.windows > 0 && !prepared.states.includes(state));
      if (unknown) {
        throw new InputError(
          printable(`--states: no site is ever ${unknown}. There are: ${prepared.states.join(', ')}.`),
        );
      }
      return { ...prepared, support: chooseSupport(context, prepared, options) };
    });
    const { windows, notable, usualState, support } = search;
    const { stepS, originS } = clock;
    const itemsets = await context.step('find itemsets', () => search.itemsets(support));

    const rules = await context.step('find rules', async () => {
      const facts: RuleFacts = { method, otherSites, threshold, stepS, originS, window, usualState, ...span };
      const origin = { from: ['site_states'], facts };
      const kept = itemsets.where(startsAtZero(col('items'))).withColumns({ support: col('count').dividedBy(windows) });
      await tables.replace('event_itemsets', kept, origin);
      const found = deriveRules(itemsets, search, options);
      const ranked =
        method === 'published'
          ? rankPublished(found, stepS)
          : rankBounded(await tables.materialize(found, 'rules'), mined, { stepS, window, notable });
      return tables.replace('event_rules', ranked, origin);
    });

    const [kinds, top] = await Promise.all([
      context.countBy(rules, 'kind'),
      context.collect<EventRule>(bestOfEachConsequent(rules).orderBy('rank').limit(RULES_SHOWN)),
    ]);
    const count = tables.written.event_rules ?? 0;
    const nameOf = (siteId: string): string => sites.get(siteId)?.name ?? siteId;
    context.say(
      `${formatCount(count)} rules from ${formatCount(search.sites)} sites and ${formatCount(windows)} windows of ` +
        `${window} steps of ${formatDuration(stepS)}, at a support of ${Number(support.toPrecision(3))}` +
        `${count > 0 ? `: ${formatCounts(kinds)}` : ''}.`,
      ...top.map(
        (rule) =>
          `${String(rule.rank).padStart(4)}. ${printable(describeRule(rule, stepS, nameOf))} (${measuresOf(rule)})`,
      ),
    );
    if (count === 0 && windows > 0) context.say('Lower --support or --confidence, or try another --step.');
    return { rules: count, kinds, windows, stepS, support };
  },
});

/** A support that the user or the published method gives is kept or refused. Ours is raised until the search fits. */
function chooseSupport(context: JobContext, { guard, support }: EventSearch, options: RuleParameters): number {
  const fitting = options.support === undefined && options.method === 'bounded' ? guard.lowestFrom(support) : undefined;
  if (fitting === undefined) guard.require(support, SMALLER_SEARCH[options.method]);
  else if (fitting > support) {
    context.note(
      `The support is ${fitting}, since ${Number(support.toPrecision(3))} would make too large a search. ` +
        `For rarer rules, ${SMALLER_SEARCH[options.method]}, or raise --max-patterns.`,
    );
  }
  return fitting ?? support;
}

/** The first rules tend to be variants of one, a step apart. */
function bestOfEachConsequent(rules: DataFrame): DataFrame {
  const place = fn.row_number().over({ partitionBy: ['consequent.site_id', 'consequent.state'], orderBy: ['rank'] });
  return rules.withColumns({ place }).where(col('place').eq(1));
}

function measuresOf({ confidence, count, days, lift }: EventRule): string {
  const times = `${formatCount(count)} times${days ? ` on ${days} ${days === 1 ? 'day' : 'days'}` : ''}`;
  return `${formatPercent(confidence, 1, 0)}, ${times}, lift ${lift.toFixed(1)}`;
}

/** Refuses an --until that leaves nothing to mine. */
async function spanOf(
  context: JobContext,
  states: DataFrame,
  clock: Clock,
  untilS = Infinity,
): Promise<Pick<RuleFacts, 'firstStep' | 'lastStep' | 'lastMinedStep'>> {
  if (!context.tables.written.site_states) return {};
  const step = col('step');
  const { firstStep, lastStep } = await context.measure(states, { firstStep: fn.min(step), lastStep: fn.max(step) });
  const lastMinedStep = Math.min(lastStep, clock.stepAt(untilS) - 1);
  if (lastMinedStep < firstStep) {
    const start = formatInstant(clock.startS(firstStep), context.timeZone);
    throw new InputError(`--until leaves nothing to mine: the readings start at ${start}.`);
  }
  return { firstStep, lastStep, lastMinedStep };
}
