// What all methods do with their predictions.
import { col, type DataFrame, fn } from '../../../src/connect/index.ts';
import { formatDuration } from '../../../src/mining/events.ts';
import type { Scores } from '../../../src/mining/scores.ts';
import type { WarningScores } from '../../../src/mining/warnings.ts';
import type { JobContext } from '../../../src/job/context.ts';
import { formatCount } from '../../../src/job/wording.ts';
import type { Clock } from '../rules/states.ts';
import { formatInstant } from '../shared/parameters.ts';
import type { Period } from './period.ts';

export interface Predicted {
  aheadS: number;
  /** With `--from`. Only `counts` has the scores of warnings. */
  scores?: Scores & Partial<WarningScores>;
}

export interface Batch {
  method: string;
  clock: Clock;
  period: Period;
  isScored: boolean;
  /** The tables that the predictions come from. */
  from: string[];
  usualState?: string;
}

/**
 * Stores `made`, which has the `step` predicted, and says how many there are. `cases` has their `actual` states, and is
 * cheap to read. Gives nothing when there are none.
 */
export async function storePredictions(
  context: JobContext,
  made: DataFrame,
  { method, clock, period, isScored, from, usualState }: Batch,
  cases = made,
): Promise<DataFrame | undefined> {
  const { tables, timeZone } = context;
  const { stepS } = clock;
  const aheadS = period.aheadSteps * stepS;
  const rows = made.withColumns({ ts: clock.startColumn(col('step')), ahead_s: aheadS });
  if (isScored) {
    const { unseen } = await context.measure(cases, { unseen: fn.count_if(col('actual').isNull()) });
    context.countDropped('predictions', { 'no reading to score against': unseen });
  }
  const kept = isScored ? rows.where(col('actual').isNotNull()) : rows;
  const predictions = await tables.replace('predictions', kept, { from, facts: { method, aheadS, stepS, usualState } });

  if (!tables.written.predictions) {
    context.say('There is nothing to predict: no site has a reading at the time to predict from.');
    return undefined;
  }
  const timeOf = (step: number): string => formatInstant(clock.startS(step), timeZone);
  const [first, end] = [timeOf(period.firstStep), timeOf(period.lastStep + 1)];
  const when = isScored ? `from ${first} to ${end}` : `for ${first}`;
  context.say(`${formatCount(tables.written.predictions)} predictions, ${formatDuration(aheadS)} ahead, ${when}.`);
  return predictions;
}
