import {
  col,
  type Column,
  cols,
  countRows,
  type DataFrame,
  fn,
  lambda,
  struct,
  when,
} from '../../../src/connect/index.ts';
import { formatCount } from '../../../src/job/wording.ts';
import type { ConsequentBin, Rule, Rules } from '../../../src/report/payload.ts';
import { isChangeInto } from '../../mining/predict/counts/cases.ts';
import { rounded, sayCut, type Source } from './source.ts';

const { site_id, ts, confidence, consequent } = cols('site_id', 'ts', 'confidence', 'consequent');

interface Prediction {
  at: number;
  site_id: string;
  predicted: string | null;
  actual: string | null;
  confidence: number | null;
  threat: string | null;
  p_change: number | null;
}

export async function gatherRules(source: Source): Promise<Rules | undefined> {
  if (!source.has('event_rules') && !source.has('predictions')) return undefined;
  const { limits } = source;
  const { usualState } = source.facts<{ usualState: string }>('predictions');
  const ruleTable = source.has('event_rules') && source.table('event_rules');
  const predictionTable = source.has('predictions') && source.table('predictions');
  const [sites, rules, consequents, predictions, outcomes] = await Promise.all([
    source.rows<Rules['sites'][number]>(
      'sites',
      source.has('sites') &&
        source
          .table('sites')
          .where(col('lat').isNotNull())
          .orderBy('site_id')
          .limit(limits.sites)
          .select({ id: site_id }, 'name', 'lat', 'lon'),
    ),
    source.rows<Rule>(
      'rules',
      ruleTable &&
        ruleTable
          .orderBy('rank')
          .limit(limits.rules)
          .select('rank', 'kind', 'support', 'confidence', 'lift', {
            antecedent: fn.transform(col('antecedent'), lambda(eventOf)),
            consequent: eventOf(consequent),
          }),
    ),
    source.rows<ConsequentBin>('consequents', ruleTable && binConsequents(ruleTable).limit(limits.consequentBins)),
    source.rows<Prediction>('predictions', predictionTable && latest(predictionTable, limits.predictions, usualState)),
    source.rows<Rules['outcomes'][number]>(
      'outcomes',
      predictionTable &&
        predictionTable
          .where(col('actual').isNotNull())
          .groupBy('predicted', 'actual')
          .agg({ count: countRows(), unchanged: fn.count_if(col('previous').same(col('actual'))) }),
    ),
  ]);
  const binned = consequents.reduce((sum, bin) => sum + bin.rules, 0);
  return {
    stepS: source.facts<{ stepS: number }>('event_rules').stepS ?? null,
    sites,
    rules,
    consequents,
    predictions: byTime(predictions),
    outcomes,
    leftOut: {
      rules: sayCut(rules.length, source.count('event_rules'), 'rules are listed', 'the first by rank'),
      consequents: sayCut(
        binned,
        source.count('event_rules'),
        'rules count among the consequents',
        'the most confident',
      ),
      predictions: sayCut(predictions.length, source.count('predictions'), 'predictions can be chosen', 'the latest'),
      sites: sites.length < limits.sites ? [] : [`Only the first ${formatCount(limits.sites)} sites are drawn.`],
    },
  };
}

function eventOf(event: Column): Column {
  return struct({ offset: event.get('offset'), site: event.get('site_id'), state: event.get('state') });
}

/** Bins as fine as the slider's steps let the page give exact figures over all rules, listed or not. */
function binConsequents(rules: DataFrame): DataFrame {
  // The small term keeps a confidence of 0.57, which is 56.999… per cent in binary, in bin 57.
  const percent = fn.floor(confidence.times(100).plus(1e-9));
  return rules
    .groupBy({ site: consequent.get('site_id'), state: consequent.get('state'), percent })
    .agg({ rules: countRows(), sum: fn.sum(confidence), least: fn.min(confidence), greatest: fn.max(confidence) })
    .orderBy(col('percent').desc());
}

/** The latest whole steps that fit. */
function latest(predictions: DataFrame, limit: number, usualState?: string): DataFrame {
  const soFar = fn.sum(col('count')).over({ partitionBy: [], orderBy: [ts.desc()], rows: [-Infinity, 0] });
  const steps = predictions.groupBy('ts').agg({ count: countRows() }).withColumns({ soFar });
  // Of the other states than the present one, the likeliest but the usual one.
  const changes = fn.transform(
    fn.map_entries(col('probabilities')),
    lambda((entry) => {
      const [state, p] = [entry.get('key'), entry.get('value')];
      return when(isChangeInto(state, usualState), struct({ p, state }));
    }),
  );
  const threat = fn.array_max(changes).get('state');
  return predictions
    .join(steps.where(col('soFar').le(limit)), ['ts'], 'semi')
    .select({ at: fn.unix_millis(ts) }, 'site_id', 'predicted', 'actual', 'confidence', 'p_change', { threat });
}

function byTime(predictions: Prediction[]): Rules['predictions'] {
  const steps: Rules['predictions'] = [];
  for (const row of predictions.sort((a, b) => a.at - b.at || (a.site_id < b.site_id ? -1 : 1))) {
    if (steps.at(-1)?.at !== row.at) steps.push({ at: row.at, sites: [], predicted: [], actual: [], confidences: [] });
    const step = steps.at(-1)!;
    step.sites.push(row.site_id);
    step.predicted.push(row.predicted);
    step.actual.push(row.actual);
    step.confidences.push(rounded(row.confidence, 2));
    if (row.p_change === null) continue;
    const probability = rounded(row.p_change, 2);
    (step.warnings ??= []).push(row.threat === null || probability === 0 ? null : { state: row.threat, probability });
  }
  return steps;
}
