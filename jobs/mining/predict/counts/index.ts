import { col, cols, countRows, type DataFrame, fn, lambda, lit } from '../../../../src/connect/index.ts';
import { InputError } from '../../../../src/errors.ts';
import { formatDuration } from '../../../../src/mining/events.ts';
import { type Outcome, scorePredictions, statesOfInterest } from '../../../../src/mining/scores.ts';
import { scoreWarnings, type Warnings, type WeighedOutcome } from '../../../../src/mining/warnings.ts';
import { DAY_S } from '../../../../src/places/labels/diary.ts';
import type { JobContext } from '../../../../src/job/context.ts';
import { together } from '../../../../src/job/together.ts';
import { formatCount, formatPercent, formatTable } from '../../../../src/job/wording.ts';
import { DEFAULT_THRESHOLD, type RuleFacts } from '../../rules/parameters.ts';
import { Clock, defaultStepS, loadSites, soundReadings } from '../../rules/states.ts';
import { formatInstant, instantS } from '../../shared/parameters.ts';
import { describeScores, describeWarnings } from '../describe-scores.ts';
import type { PredictParameters } from '../parameters.ts';
import { type Period, periodOf } from '../period.ts';
import { type Predicted, storePredictions } from '../store.ts';
import { casesOf, type History, isChangeInto, surveyHistory } from './cases.ts';
import { forecast } from './chances.ts';

const SITES_SHOWN = 20;
const { ts, step, actual } = cols('ts', 'step', 'actual');

/** Learns from the readings themselves, each time anew, so it needs no rules and is never behind the readings. */
export async function predictByCounts(context: JobContext, options: PredictParameters): Promise<Predicted> {
  const { tables, timeZone } = context;
  const ruleFacts = (await tables.info<RuleFacts>('event_rules'))?.facts;
  const threshold = options.threshold ?? ruleFacts?.threshold ?? DEFAULT_THRESHOLD;
  const { clock, period, cases } = await context.step('find states', async () => {
    const readings = await soundReadings(context);
    const timing = await timingOf(context, readings, { ...options, step: options.step ?? ruleFacts?.stepS });
    const plan = casesOf(readings, { clock: timing.clock, threshold, timeZone }, timing.period);
    return { ...timing, cases: await tables.materialize(plan, 'cases') };
  });
  const { stepS } = clock;
  const aheadS = period.aheadSteps * stepS;

  // Only what was known when the first prediction was made.
  const lastKnown = period.firstStep - period.aheadSteps;
  const past = cases.where(step.le(lastKnown).and(actual.isNotNull()));
  const asked = cases.where(step.ge(period.firstStep));
  const knownUntil = formatInstant(clock.startS(lastKnown + 1), timeZone);
  const { history, predictions } = await context.step('predict', async () => {
    const history = await surveyHistory(context, past);
    if (history.steps === 0 && period.firstStep <= period.lastStep && !context.explain) {
      throw new InputError(
        `There is nothing to learn from: no site has two readings ${formatDuration(aheadS)} apart before ${knownUntil}. ` +
          'Predict a later time, or give another --step or --ahead.',
      );
    }
    const made = forecast(asked, past, { ...history, threshold, stepS });
    const [isScored, { usualState }] = [options.from !== undefined, history];
    const batch = { method: 'counts', clock, period, isScored, usualState, from: ['readings', 'sites'] };
    return { history, predictions: await storePredictions(context, made, batch, asked) };
  });
  if (!predictions) return { aheadS };

  const days = (history.steps * stepS) / DAY_S;
  if (days < 7) context.note('Less than a week of readings comes before the predictions, so they are rough.');
  const slots = history.namedStates.length > 0 ? '' : ` Full or empty is fewer than ${threshold} free or used slots.`;
  context.say(
    `Learnt by counting from ${Number(days.toFixed(1))} days up to ${knownUntil}, in steps of ${formatDuration(stepS)}.${slots}`,
  );
  if (options.from === undefined) {
    context.say(...(await listSites(context, predictions, asked)));
    return { aheadS };
  }
  const scores = await context.step('score', () => score(context, predictions, history));
  context.say(...describeScores(scores, 'counts'), ...describeWarnings(scores));
  return { aheadS, scores };
}

async function timingOf(
  context: JobContext,
  readings: DataFrame,
  options: PredictParameters,
): Promise<{ clock: Clock; period: Period }> {
  const { timeZone } = context;
  const start = options.from ?? options.at;
  const [stepS, { count, firstS, lastS }] = await together(
    Promise.resolve(
      options.step ?? defaultStepS(context, readings, start === undefined ? undefined : instantS(start, timeZone)),
    ),
    context.measure(readings, {
      count: fn.count(ts),
      firstS: fn.unix_seconds(fn.min(ts)),
      lastS: fn.unix_seconds(fn.max(ts)),
    }),
  );
  const clock = Clock.inZone(stepS, timeZone);
  const span = count > 0 && { firstStep: clock.stepAt(firstS), lastStep: clock.stepAt(lastS) };
  return { clock, period: periodOf(options, { stepS, originS: clock.originS, ...span }, timeZone) };
}

async function score(
  context: JobContext,
  predictions: DataFrame,
  { transitions, usualState }: History,
): Promise<Required<NonNullable<Predicted['scores']>>> {
  const probabilities = col('probabilities');
  const squares = fn.aggregate(
    fn.map_values(probabilities),
    lit(0).cast('double'),
    lambda((sum, p) => sum.plus(p.times(p))),
  );
  const ofActual = fn.coalesce(fn.try_element_at(probabilities, actual), 0);
  const state = col('state');
  const [outcomes, warnings] = await together(
    context.collect<Outcome & WeighedOutcome>(
      predictions
        .groupBy('previous', 'predicted', 'actual')
        .agg({ count: countRows(), squaredError: fn.sum(squares.minus(ofActual.times(2)).plus(1)) }),
    ),
    context.collect<Warnings>(
      predictions
        .select('previous', 'actual', fn.explode(probabilities).as('state', 'probability'))
        .where(isChangeInto(state, usualState))
        .groupBy('probability')
        .agg({ count: countRows(), right: fn.count_if(state.eq(actual)) }),
    ),
  );
  return {
    ...scorePredictions(outcomes, statesOfInterest(outcomes, usualState)),
    ...scoreWarnings(outcomes, warnings, transitions, usualState),
  };
}

/** Those most likely to change into a state of interest. */
async function listSites(context: JobContext, predictions: DataFrame, cases: DataFrame): Promise<string[]> {
  type Shown = Record<'site_id' | 'previous' | 'predicted', string> & { actual: string | null } & Record<
      'used' | 'free' | 'p_change' | 'p_empty' | 'p_full',
      number | null
    >;
  const likeliest = predictions
    .drop('probabilities')
    .join(cases.select('site_id', 'used', 'free'), ['site_id'])
    .orderBy(col('p_change').desc(), 'site_id');
  const [sites, rows] = await together(loadSites(context), context.collect<Shown>(likeliest.limit(SITES_SHOWN)));
  const percent = (p: number | null): string | null => (p === null ? null : formatPercent(p, 1, 0));
  const columns = Object.entries<(row: Shown) => string | number | null>({
    site: (row) => sites.get(row.site_id)?.name ?? row.site_id,
    before: (row) => row.previous,
    used: (row) => row.used,
    free: (row) => row.free,
    warning: (row) => percent(row.p_change),
    empty: (row) => percent(row.p_empty),
    full: (row) => percent(row.p_full),
    predicted: (row) => row.predicted,
    actual: (row) => row.actual,
  }).filter(([, cell]) => rows.some((row) => cell(row) !== null));
  const more = context.tables.written.predictions - rows.length;
  return [
    '',
    'The sites most likely to change for the worse:',
    ...formatTable(
      columns.map(([title]) => title),
      rows.map((row) => columns.map(([, cell]) => cell(row) ?? '–')),
    ),
    ...(more > 0 ? [`${formatCount(more)} more are in the table predictions.`] : []),
  ];
}
