// The search for frequent itemsets of events, shared by `rules` and `sweep rules`.
import { col, countRows, type DataFrame, fn } from '../../../src/connect/index.ts';
import { withFpGrowth } from '../../../src/connect/ml.ts';
import { limitError } from '../../../src/formats/limits.ts';
import type { Site } from '../../../src/mining/nearest-sites.ts';
import type { JobContext } from '../../../src/job/context.ts';
import { guardSearch, ITEMSETS, type SearchGuard } from '../shared/search-guard.ts';
import { chooseCompanions } from './companions.ts';
import { METHOD_DEFAULTS, type RuleParameters } from './parameters.ts';
import { checkStateCount, MAX_STATES, type StateCount, usualOf } from './states.ts';
import { boundedSearches, eventItemsets, oneSearch, transactionsOf } from './transactions.ts';

const MAX_SITES = 10_000;
/** In little data, the default support asks for this many windows all the same. */
const MIN_DEFAULT_COUNT = 3;

export interface EventSearch {
  /** The steps that start a window with some reading in it. */
  windows: number;
  sites: number;
  /** The states that are there, the commonest first. */
  states: string[];
  usualState?: string;
  notable: string[];
  /** As given, or the default. */
  support: number;
  guard: SearchGuard;
  /** Runs FPGrowth. Ask the guard first. */
  itemsets(support: number): Promise<DataFrame>;
}

/** Makes the transactions of `states`, and samples them for supports from `options.support` up. */
export async function prepareSearch(
  context: JobContext,
  states: DataFrame,
  positions: Map<string, Site>,
  options: Omit<RuleParameters, 'threshold' | 'step' | 'confidence'>,
): Promise<EventSearch> {
  const { method, window } = options;
  const defaults = METHOD_DEFAULTS[method];
  const { maxLength = defaults.maxLength, maxPatterns = defaults.maxPatterns } = options;
  const { ids, stateCounts, windows } = await survey(context, states, window);
  const usualState = usualOf(stateCounts);
  const names = stateCounts.map(({ state }) => state);
  const notable = options.states ?? names.filter((state) => state !== usualState);
  const sites = ids.map((site_id) => positions.get(site_id) ?? { site_id, lat: null, lon: null });
  const mined = { states, sites, notable };

  const members =
    method === 'published'
      ? oneSearch(ids, window)
      : boundedSearches(await chooseCompanions(context, mined, options), window);
  const transactions = await context.tables.materialize(
    transactionsOf(context.session, mined, members),
    'transactions',
  );
  const floor = method === 'bounded' && windows > 0 ? Math.min(1, MIN_DEFAULT_COUNT / windows) : 0;
  const support = options.support ?? Math.max(defaults.support, floor);
  const guard = await guardSearch(context, transactions, ITEMSETS, { total: windows, support, maxPatterns });

  async function itemsets(least: number): Promise<DataFrame> {
    if (windows === 0) return eventItemsets(context.session.local('items ARRAY<STRING>, freq BIGINT'));
    return withFpGrowth(
      context.session,
      transactions,
      { minSupport: guard.minSupport(least), partitions: await partitionsOf(context) },
      (model) => {
        const short = maxLength ? model.itemsets.where(fn.size(col('items')).le(maxLength)) : model.itemsets;
        return context.tables.materialize(eventItemsets(short), 'itemsets');
      },
    );
  }
  return { windows, sites: ids.length, states: names, usualState, notable, support, guard, itemsets };
}

/** A few rows can hold many itemsets, so the size of the input is no guide. */
async function partitionsOf({ session }: JobContext): Promise<number | undefined> {
  const [partitions] = Object.values(await session.getConf('spark.sql.shuffle.partitions'));
  return Number(partitions) || undefined;
}

async function survey(
  context: JobContext,
  states: DataFrame,
  window: number,
): Promise<{ ids: string[]; stateCounts: StateCount[]; windows: number }> {
  const step = col('step');
  const starts = states
    .select('step')
    .distinct()
    .select(fn.explode(fn.sequence(step.minus(window - 1), step)))
    .distinct();
  const byState = states.groupBy('state').agg({ count: countRows() }).orderBy(col('count').desc(), 'state');
  const [sites, stateCounts, { windows }] = await Promise.all([
    context.collect<{ site_id: string }>(
      states
        .select('site_id')
        .distinct()
        .orderBy('site_id')
        .limit(MAX_SITES + 1),
    ),
    context.collect<StateCount>(byState.limit(MAX_STATES + 1)),
    context.measure(starts, { windows: countRows() }),
  ]);
  if (sites.length > MAX_SITES) {
    throw limitError('readings', 'the number of sites', MAX_SITES, 'Import one system at a time.');
  }
  checkStateCount(stateCounts.length);
  return { ids: sites.map(({ site_id }) => site_id), stateCounts, windows };
}
