// From frequent itemsets to rules.
import { col, type Column, cols, type DataFrame, fn, lambda, lit, when } from '../../../src/connect/index.ts';
import type { RuleParameters } from './parameters.ts';

/** A bounded rule must be this much more confident than it would be with one antecedent fewer. */
const MIN_GAIN = 0.05;
/** The columns that tell one rule from another. */
export const RULE = ['antecedent', 'consequent'];

const { items, antecedent, consequent, kind } = cols('items', 'antecedent', 'consequent', 'kind');
const { count, confidence, prior } = cols('count', 'confidence', 'prior');
/** Of the antecedent. Spark may move a filter ahead of the test for an empty one, so this must not fail on it. */
export const lastOffset = fn.try_element_at(antecedent, -1).get('offset');
const isOwn = (event: Column): Column => event.get('site_id').eq(consequent.get('site_id'));
/** The consequent's site, at the time of the last antecedent. */
const isStart = (event: Column): Column => isOwn(event).and(event.get('offset').eq(lastOffset));

export const startsAtZero = (events: Column): Column => fn.get(events, 0).get('offset').eq(0);

/** The rules that a method keeps at the least confidence, in no order. */
export function deriveRules(
  itemsets: DataFrame,
  { windows, notable }: { windows: number; notable: string[] },
  options: Pick<RuleParameters, 'method' | 'confidence' | 'otherSites'>,
): DataFrame {
  const all = allRules(itemsets, windows);
  const rules = all
    .where(startsAtZero(antecedent).and(confidence.ge(options.confidence)))
    .where(options.otherSites ? kind.eq('other sites') : lit(true));
  if (options.method === 'published') return rules;

  const isNews = consequent
    .get('state')
    .isIn(notable)
    .and(confidence.ge(prior.plus(MIN_GAIN)));
  const telling = rules.where(kind.isIn(['change', 'stay']).or(kind.eq('other sites').and(isNews)));
  const simpler = all.select({ fewer: antecedent, simpler_confidence: confidence }, 'consequent');
  const padded = telling
    .select(...RULE, 'confidence', fn.explode(antecedent).as('event'))
    .where(isStart(col('event')).not())
    .withColumns({ fewer: fn.array_remove(antecedent, col('event')) })
    .join(simpler, ['fewer', 'consequent'])
    .where(confidence.lt(col('simpler_confidence').plus(MIN_GAIN)));
  return telling.join(padded.select(...RULE), RULE, 'anti');
}

/** The consequent is later than every antecedent, so an itemset gives one rule at most. */
function allRules(itemsets: DataFrame, windows: number): DataFrame {
  const antecedents = itemsets.select({ antecedent: items, antecedent_count: count });
  const consequents = itemsets
    .where(fn.size(items).eq(1))
    .select({ consequent: items.get(0), prior: count.dividedBy(windows) });
  const startsIn = (test: (state: Column) => Column): Column =>
    fn.exists(
      antecedent,
      lambda((event) => isStart(event).and(test(event.get('state')))),
    );
  return itemsets
    .where(col('ends_in_target').and(fn.size(items).gt(1)))
    .select('count', { antecedent: fn.slice(items, 1, fn.size(items).minus(1)), consequent: fn.element_at(items, -1) })
    .where(consequent.get('offset').gt(lastOffset))
    .join(antecedents, ['antecedent'])
    .join(consequents.hint('broadcast'), ['consequent'])
    .withColumns({
      support: count.dividedBy(windows),
      confidence: count.dividedBy(col('antecedent_count')),
      kind: when(
        startsIn((state) => state.eq(consequent.get('state'))),
        'stay',
        startsIn((state) => state.ne(consequent.get('state'))),
        'change',
        fn.exists(antecedent, lambda(isOwn)),
        'history',
        'other sites',
      ),
    });
}
