import { col, type Column, cols, countRows, type DataFrame, fn } from '../../../src/connect/index.ts';
import type { PredictingRule, PredictOptions } from '../../../src/mining/predict.ts';
import { type Outcome, scorePredictions, type Scores, statesOfInterest } from '../../../src/mining/scores.ts';
import predictUdf, { STEPS_A_GROUP } from '../../../udfs/mining/predict.ts';
import type { JobContext } from '../../../src/job/context.ts';
import { formatCount, formatTable } from '../../../src/job/wording.ts';
import { formatInstant } from '../shared/parameters.ts';
import type { RuleFacts } from '../rules/parameters.ts';
import { Clock, loadSites } from '../rules/states.ts';
import { describeScores } from './describe-scores.ts';
import type { PredictParameters } from './parameters.ts';
import { type Period, periodOf } from './period.ts';
import { type Predicted, storePredictions } from './store.ts';

const SITES_SHOWN = 60;
const NO_PROBABILITIES = { p_full: null, p_empty: null, p_change: null, probabilities: null };
const { step } = cols('step');

export async function predictByRules(context: JobContext, options: PredictParameters): Promise<Predicted> {
  const { tables, timeZone } = context;
  const rules = await tables.read('event_rules');
  const { facts } = (await tables.info<RuleFacts>('event_rules'))!;
  const clock = new Clock(facts.stepS, facts.originS);
  const period = periodOf(options, facts, timeZone);
  const aheadS = period.aheadSteps * facts.stepS;
  const usual = facts.method === 'bounded' && !facts.otherSites ? 'cautious' : 'first';
  const method = (options.method as PredictOptions['method'] | undefined) ?? usual;
  if (facts.lastMinedStep !== undefined && period.firstStep <= facts.lastMinedStep) {
    const end = formatInstant(clock.startS(facts.lastMinedStep + 1), timeZone);
    context.note(
      `Warning: this overlaps the training period, which ends at ${end}, so the rules ` +
        'will look better than they are. Mine with rules --until TIME, and predict from that time on.',
    );
  }

  const isScored = options.from !== undefined;
  const predictions = await context.step('predict', async () => {
    const settings = { ...period, method, overrule: options.overrule, usualState: facts.usualState };
    const made = await predictSteps(context, rules.where(col('ahead_s').ge(aheadS)), facts.window, settings);
    const batch = { method, clock, period, isScored, from: ['event_rules', 'site_states'] };
    return storePredictions(context, made.withColumns(NO_PROBABILITIES), batch);
  });
  if (!predictions) return { aheadS };
  if (!isScored) {
    context.say(...(await listSites(context, predictions, facts)));
    return { aheadS };
  }
  const scores = await context.step('score', () => score(context, predictions, facts));
  context.say(...describeScores(scores, 'rules'));
  return { aheadS, scores };
}

async function predictSteps(
  context: JobContext,
  rules: DataFrame,
  window: number,
  parameters: Period & PredictOptions,
): Promise<DataFrame> {
  const shipped = await context.collect<PredictingRule>(
    rules.select('rank', 'antecedent', 'consequent', 'count', 'confidence'),
  );
  const groupOf = (at: Column): Column => fn.floor(at.dividedBy(STEPS_A_GROUP));
  const states = (await context.tables.read('site_states'))
    .where(step.between(parameters.firstStep - window + 1, parameters.lastStep))
    .select('*', fn.explode(fn.sequence(groupOf(step), groupOf(step.plus(window - 1)))).as('period'));
  const { predictions } = await context.applyUdf(predictUdf, {
    key: 'period',
    inputs: { states },
    parameters,
    files: { rules: Buffer.from(JSON.stringify(shipped)) },
  });
  return predictions;
}

async function score(context: JobContext, predictions: DataFrame, { usualState }: RuleFacts): Promise<Scores> {
  const outcomes = await context.collect<Outcome>(
    predictions
      .groupBy('previous', 'predicted', 'actual', { byRule: col('rule_rank').isNotNull() })
      .agg({ count: countRows() }),
  );
  return scorePredictions(outcomes, statesOfInterest(outcomes, usualState));
}

/** The sites of interest come first. */
async function listSites(context: JobContext, predictions: DataFrame, { usualState }: RuleFacts): Promise<string[]> {
  const isDull = fn.coalesce(col('predicted').eq(usualState ?? null), col('predicted').isNull());
  const [sites, rows] = await Promise.all([
    loadSites(context),
    context.collect<Record<'site_id' | 'previous' | 'predicted' | 'actual', string> & { confidence: number | null }>(
      predictions.orderBy(isDull, 'site_id').limit(SITES_SHOWN),
    ),
  ]);
  const more = context.tables.written.predictions - rows.length;
  const lines = formatTable(
    ['site', 'before', 'predicted', 'confidence', 'actual'],
    rows.map((row) => [
      sites.get(row.site_id)?.name ?? row.site_id,
      row.previous,
      row.predicted ?? '–',
      row.confidence?.toFixed(2) ?? '–',
      row.actual ?? '–',
    ]),
  );
  return more > 0 ? [...lines, `${formatCount(more)} more are in the table predictions.`] : lines;
}
