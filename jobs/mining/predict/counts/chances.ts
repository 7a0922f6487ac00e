// The probability of each state, from how often the same move was made before.
//
// A site with 5 bikes runs empty if it loses 3 or more. That is a *question*: a `target` state, a `way` (fall or rise)
// and a `size`. An earlier case is a *trial* of it if it had 3 bikes to lose, and a *hit* if it lost them. Between
// named states, the way is the state left and the size is 1.
import {
  col,
  type Column,
  cols,
  type DataFrame,
  fn,
  lambda,
  lit,
  type Operand,
  struct,
  when,
} from '../../../../src/connect/index.ts';
import { type History, isChangeInto, isNamed, SLOT_S, SLOTS_A_DAY } from './cases.ts';

/** The counts of a wider level weigh as much as this many cases of a narrower one. */
const PRIOR_CASES = 20;
/** Where cases are counted. `reach` is the half hours on either side that count too, ever less; without it, all times. */
const LEVELS: Record<'siteNow' | 'systemNow' | 'site' | 'system', { bySite: boolean; reach?: number }> = {
  siteNow: { bySite: true, reach: 2 },
  systemNow: { bySite: false, reach: 1 },
  site: { bySite: true },
  system: { bySite: false },
};
const DECIMALS = 5;
const QUESTION = ['target', 'way'];
const SCOPE = ['level', 'scope_site', 'scope_time'];
const CASE = ['site_id', 'step', 'previous', 'actual', 'named'];

const { used, free, previous, actual, size } = cols('used', 'free', 'previous', 'actual', 'size');
const { target, way, hits, trials, chances } = cols('target', 'way', 'hits', 'trials', 'chances');

/** Each count tells of one state. Where both are under the threshold the smaller decides, and a tie is `full`. */
const SIDES = [
  {
    state: 'empty',
    count: used,
    other: free,
    later: col('used_later'),
    most: fn.ceil(used.plus(free).dividedBy(2)).minus(1),
  },
  { state: 'full', count: free, other: used, later: col('free_later'), most: fn.floor(used.plus(free).dividedBy(2)) },
];

export interface Model extends Pick<History, 'namedStates' | 'usualState'> {
  threshold: number;
  stepS: number;
}

/** The columns of `predictions` but the time, for each of `cases`, learnt from `past`. */
export function forecast(cases: DataFrame, past: DataFrame, model: Model): DataFrame {
  const levels = Object.keys(LEVELS) as (keyof typeof LEVELS)[];
  const asked = cases
    .select('*', { named: isNamed }, fn.explode_outer(questionsOf(model)).as('question'))
    .select(...CASE, 'question.*', fn.inline(fn.array(...levels.map((level) => struct(scopeOf(level))))));
  const sums = levels.flatMap((level) =>
    Object.entries({ hits, trials }).map(([name, count]) => [
      `${level}_${name}`,
      fn.sum(when(col('level').eq(level), count, 0)),
    ]),
  );
  const fits = [...QUESTION, ...SCOPE].reduce(
    (all, key) => all.and(col(`asked.${key}`).eq(col(`seen.${key}`))),
    size.between(col('least'), col('most')),
  );
  // Cases that overlap in time tell less than their number.
  const chance = blend(PRIOR_CASES * Math.max(1, SLOT_S / model.stepS));
  const answered = asked
    .as('asked')
    .join(countPast(past, model).as('seen'), fits, 'left')
    .select('asked.*', 'hits', 'trials')
    .repartition(['site_id', 'step'])
    .groupBy(...CASE, ...QUESTION)
    .agg(Object.fromEntries(sums))
    .groupBy(...CASE)
    .agg({
      chances: fn.collect_list(
        when(target.isNotNull(), struct({ state: target, p: when(way.eq('rise'), lit(1).minus(chance), chance) })),
      ),
    });
  return asPredictions(answered, model);
}

/** A site asks of each state that it could enter, and of `full` or `empty` if it could leave it. */
function questionsOf({ threshold, namedStates }: Model): Column {
  const ofCounts = SIDES.map(({ state, count, most }) => {
    const limit = fn.least(most, threshold - 1);
    const isIn = count.le(limit);
    const move = when(isIn, limit.minus(count).plus(1), count.minus(limit));
    return when(count.isNotNull(), struct({ target: state, way: when(isIn, 'rise', 'fall'), size: move.cast('int') }));
  });
  const ofNames = namedStates.map((state) =>
    when(isNamed.and(previous.ne(state)), struct({ target: state, way: fn.concat('from ', previous), size: 1 })),
  );
  return fn.array_compact(fn.array(...ofCounts, ...ofNames));
}

function scopeOf(level: keyof typeof LEVELS, slotsLater = 0): Record<string, Operand> {
  const { bySite, reach } = LEVELS[level];
  const time = fn.pmod(col('slot').plus(slotsLater), SLOTS_A_DAY).plus(when(col('weekend'), SLOTS_A_DAY, 0));
  return { level, scope_site: bySite ? col('site_id') : '', scope_time: reach === undefined ? -1 : time };
}

/** For each scope and question, the `hits` and `trials` of the sizes from `least` to `most`. */
function countPast(past: DataFrame, { threshold, namedStates }: Model): DataFrame {
  // A mark counts for its own size and all smaller ones.
  const marks = (holds: Column, state: string, how: Operand, move: Column, room: Column): Column[] => {
    const mark = (upTo: Column, isHit: boolean): Column =>
      when(holds.and(upTo.gt(0)), struct({ target: state, way: how, size: upTo.cast('int'), isHit }));
    return [mark(move, true), mark(fn.greatest(move, room), false)];
  };
  // No question asks for a rise of more than the threshold.
  const capped = (slots: Column): Column => fn.least(slots, threshold);
  const all = [
    ...SIDES.flatMap(({ state, count, other, later }) => {
      const isKnown = count.isNotNull().and(later.isNotNull());
      return [
        ...marks(isKnown, state, 'fall', count.minus(later), count),
        ...marks(isKnown, state, 'rise', capped(later.minus(count)), capped(other)),
      ];
    }),
    ...namedStates.flatMap((state) =>
      marks(isNamed.and(previous.ne(state)), state, fn.concat('from ', previous), actual.eq(state).cast('int'), lit(1)),
    ),
  ];
  const scopes = Object.entries(LEVELS).flatMap(([level, { reach = 0 }]) =>
    Array.from({ length: 2 * reach + 1 }, (_, i) =>
      struct({
        ...scopeOf(level as keyof typeof LEVELS, i - reach),
        weight: lit(1 - Math.abs(i - reach) / (reach + 1)).cast('double'),
      }),
    ),
  );
  const downwards = { partitionBy: [...QUESTION, ...SCOPE], orderBy: [size.desc()] };
  const soFar = (count: Column): Column => fn.sum(count).over({ ...downwards, rows: [-Infinity, 0] });
  return past
    .select('site_id', 'weekend', 'slot', fn.inline(fn.array(...all)))
    .where(size.isNotNull())
    .groupBy('site_id', 'weekend', 'slot', ...QUESTION, 'size')
    .agg({ hits: fn.count_if(col('isHit')), trials: fn.count_if(col('isHit').not()) })
    .select(...QUESTION, 'size', 'hits', 'trials', fn.inline(fn.array(...scopes)))
    .groupBy(...QUESTION, ...SCOPE, 'size')
    .agg({ hits: fn.sum(hits.times(col('weight'))), trials: fn.sum(trials.times(col('weight'))) })
    .select(...QUESTION, ...SCOPE, {
      least: fn.coalesce(fn.lead(size).over(downwards), 0).plus(1),
      most: size,
      hits: soFar(hits),
      trials: soFar(trials),
    });
}

/** The site at this time of day, drawn towards the system's odds at this time, times the site's own factor on the odds. */
function blend(priorCases: number): Column {
  const counted = (level: keyof typeof LEVELS, name: string): Column => fn.coalesce(col(`${level}_${name}`), 0);
  const shrunk = (level: keyof typeof LEVELS, prior: Column): Column =>
    counted(level, 'hits').plus(prior.times(priorCases)).dividedBy(counted(level, 'trials').plus(priorCases));
  const not = (p: Column): Column => lit(1).minus(p);
  const system = fn.coalesce(counted('system', 'hits').dividedBy(counted('system', 'trials')), 0);
  const [site, now] = [shrunk('site', system), shrunk('systemNow', system)];
  const [yes, no] = [site.times(now).times(not(system)), not(site).times(not(now)).times(system)];
  return shrunk('siteNow', fn.coalesce(yes.dividedBy(yes.plus(no)), system));
}

/** What the questions leave over goes to `normal`, or to the named state that the site is in. */
function asPredictions(answered: DataFrame, { usualState }: Model): DataFrame {
  const stateOf = (one: Column): Column => one.get('state');
  const totalOf = (some: Column): Column =>
    fn.aggregate(
      some,
      lit(0).cast('double'),
      lambda((sum, one) => sum.plus(one.get('p'))),
    );
  const those = (test: (state: Column) => Column): Column =>
    fn.filter(
      chances,
      lambda((one) => test(stateOf(one))),
    );
  const probabilityOf = (name: string): Column =>
    fn
      .get(
        those((state) => fn.lower(state).eq(name)),
        0,
      )
      .get('p');
  const total = col('total');
  const rest = struct({ state: when(col('named'), previous, 'normal'), p: fn.greatest(lit(1).minus(total), 0) });
  const scaled = (one: Column): Column =>
    struct({ state: stateOf(one), p: fn.round(one.get('p').dividedBy(fn.greatest(total, 1)), DECIMALS) });
  const merit = (one: Column): Column =>
    struct({ p: one.get('p'), stays: stateOf(one).eq(previous), state: stateOf(one) });
  const best = fn.array_max(fn.transform(chances, lambda(merit)));
  return answered
    .withColumns({ total: totalOf(chances) })
    .withColumns({ chances: fn.sort_array(fn.transform(fn.concat(chances, fn.array(rest)), lambda(scaled))) })
    .select('site_id', 'step', 'previous', 'actual', {
      predicted: best.get('state'),
      confidence: best.get('p'),
      rule_rank: null,
      p_full: probabilityOf('full'),
      p_empty: probabilityOf('empty'),
      p_change: fn.round(totalOf(those((state) => isChangeInto(state, usualState))), DECIMALS),
      probabilities: fn.map_from_entries(chances),
    });
}
