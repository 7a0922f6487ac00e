import { z } from 'zod';
import { col, type Column, cols, countRows, type DataFrame, fn } from '../../../src/connect/index.ts';
import { InputError } from '../../../src/errors.ts';
import { formatDuration } from '../../../src/mining/events.ts';
import type { PredictingRule, PredictOptions } from '../../../src/mining/predict.ts';
import { type Outcome, scorePredictions, type Scores } from '../../../src/mining/scores.ts';
import predictUdf, { STEPS_A_GROUP } from '../../../udfs/mining/predict.ts';
import type { JobContext } from '../../../src/job/context.ts';
import { defineJob } from '../../../src/job/job.ts';
import { seconds, share } from '../../../src/job/parameters.ts';
import { formatCount, formatTable } from '../../../src/job/wording.ts';
import { formatInstant, instant } from '../shared/parameters.ts';
import type { RuleFacts } from '../rules/parameters.ts';
import { Clock, loadSites } from '../rules/states.ts';
import { describeScores } from './describe-scores.ts';
import { type Period, periodOf } from './period.ts';

const SITES_SHOWN = 60;
const { step, actual } = cols('step', 'actual');

export default defineJob({
  command: 'predict',
  describe: "Predict each site's state from the rules, and score the predictions against what happened",
  parameters: z.object({
    at: instant().optional().describe('Predict the step that holds this time; by default the one after the readings'),
    from: instant().optional().describe('Predict every step from this time on, and score the predictions'),
    to: instant().optional().describe('With --from, stop at this time'),
    ahead: seconds(1).optional().describe('How long before a step it is predicted; one step by default'),
    method: z
      .enum(['cautious', 'first'])
      .optional()
      .describe('cautious, or the first rule that holds, which is the default for published and --other-sites rules'),
    overrule: share()
      .default(0.5)
      .describe('cautious: predict a change by a rule whose confidence is surely above this'),
  }),
  examples: ['tragitto predict --from 2016-05-15 --ahead 1h', 'tragitto predict --at "2016-05-20 08:30"'],

  check({ at, from, to }) {
    if (at && from) throw new InputError('Give --at for one time or --from for a period, not both.');
    if (to && !from) throw new InputError('--to ends the period that --from starts. Give both.');
  },

  async run(context, options): Promise<{ aheadS: number; scores?: Scores }> {
    const { tables, timeZone } = context;
    const rules = await tables.read('event_rules');
    const { facts } = (await tables.info<RuleFacts>('event_rules'))!;
    const clock = new Clock(facts.stepS, facts.originS);
    const timeOf = (at: number): string => formatInstant(clock.startS(at), timeZone);
    const period = periodOf(options, facts, timeZone);
    const aheadS = period.aheadSteps * facts.stepS;
    const method = options.method ?? (facts.method === 'bounded' && !facts.otherSites ? 'cautious' : 'first');
    if (facts.lastMinedStep !== undefined && period.firstStep <= facts.lastMinedStep) {
      context.note(
        `Warning: this overlaps the training period, which ends at ${timeOf(facts.lastMinedStep + 1)}, so the rules ` +
          'will look better than they are. Mine with rules --until TIME, and predict from that time on.',
      );
    }

    const predictions = await context.step('predict', async () => {
      const settings = { ...period, method, overrule: options.overrule, usualState: facts.usualState };
      const made = await predictSteps(context, rules.where(col('ahead_s').ge(aheadS)), facts.window, settings);
      const rows = made.withColumns({ ts: clock.startColumn(step), ahead_s: aheadS });
      if (options.from) {
        const { unseen } = await context.measure(made, { unseen: fn.count_if(actual.isNull()) });
        context.countDropped('predictions', { 'no reading to score against': unseen });
      }
      const origin = { from: ['event_rules', 'site_states'], facts: { method, aheadS, stepS: facts.stepS } };
      return tables.replace('predictions', options.from ? rows.where(actual.isNotNull()) : rows, origin);
    });

    const made = `${formatCount(tables.written.predictions ?? 0)} predictions, ${formatDuration(aheadS)} ahead`;
    if (!tables.written.predictions) {
      context.say('There is nothing to predict: no site has a reading at the time to predict from.');
      return { aheadS };
    }
    if (!options.from) {
      context.say(`${made}, for ${timeOf(period.firstStep)}.`, ...(await listSites(context, predictions, facts)));
      return { aheadS };
    }
    const scores = await context.step('score', () => score(context, predictions, facts));
    context.say(
      `${made}, from ${timeOf(period.firstStep)} to ${timeOf(period.lastStep + 1)}.`,
      ...describeScores(scores),
    );
    return { aheadS, scores };
  },
});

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
  const states = outcomes.flatMap((outcome) => [outcome.actual, outcome.predicted ?? outcome.actual]);
  return scorePredictions(
    outcomes,
    states.filter((state) => state !== usualState),
  );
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
