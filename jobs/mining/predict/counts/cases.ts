// A case is a site in one step, with what it was some steps later. Earlier cases teach, and later ones are predicted.
import {
  col,
  type Column,
  cols,
  countRows,
  type DataFrame,
  fn,
  lit,
  struct,
  when,
} from '../../../../src/connect/index.ts';
import { localSeconds, localWeekday } from '../../../../src/columns/time.ts';
import type { Transition } from '../../../../src/mining/warnings.ts';
import type { JobContext } from '../../../../src/job/context.ts';
import { checkStateCount, type Clock, MAX_STATES, stateOf, usualOf } from '../../rules/states.ts';
import type { Period } from '../period.ts';

/** The time of day is kept in half hours, whatever the step. */
export const SLOT_S = 1800;
export const SLOTS_A_DAY = 48;

const { ts, used, free, state, step, now, later } = cols('ts', 'used', 'free', 'state', 'step', 'now', 'later');

/**
 * `step` is the later step, the one to predict; `weekend` and `slot` are of the earlier. A reading that names its
 * state has no counts.
 */
export function casesOf(
  readings: DataFrame,
  { clock, threshold, timeZone }: { clock: Clock; threshold: number; timeZone: string },
  { lastStep, aheadSteps }: Period,
): DataFrame {
  const counts = { used: when(state.isNull(), used), free: when(state.isNull(), free) };
  const inTime = { partitionBy: ['site_id'], orderBy: ['step'] };
  const localS = localSeconds(clock.startColumn(step), lit(null), timeZone);
  return readings
    .where(clock.stepColumn(ts).le(lastStep))
    .groupBy('site_id', { step: clock.stepColumn(ts) })
    .agg({ now: fn.max(struct({ ts, state: stateOf(threshold), ...counts })) })
    .withColumns({ later: fn.max(now).over({ ...inTime, range: [aheadSteps, aheadSteps] }) })
    .select('site_id', {
      step: step.plus(aheadSteps),
      weekend: localWeekday(localS).gt(5),
      slot: fn.pmod(fn.floor(localS.dividedBy(SLOT_S)), SLOTS_A_DAY).cast('int'),
      previous: now.get('state'),
      used: now.get('used'),
      free: now.get('free'),
      actual: later.get('state'),
      used_later: later.get('used'),
      free_later: later.get('free'),
    })
    .where(step.le(lastStep));
}

export const isNamed = used.isNull().and(free.isNull());

/** Whether `into` would be a change from `previous` that is worth a warning. */
export const isChangeInto = (into: Column, usualState?: string): Column =>
  into.ne(col('previous')).and(into.same(usualState ?? null).not());

export interface History {
  transitions: Transition[];
  /** The states that follow a named one. */
  namedStates: string[];
  /** The state that is of no interest, where there is one. */
  usualState?: string;
  steps: number;
}

export async function surveyHistory(context: JobContext, past: DataFrame): Promise<History> {
  const rows = await context.collect<Transition & { named: boolean; first: number; last: number }>(
    past
      .groupBy('previous', 'actual', { named: isNamed })
      .agg({ count: countRows(), first: fn.min(step), last: fn.max(step) })
      .limit(2 * MAX_STATES ** 2 + 1),
  );
  const totals = new Map<string, number>();
  for (const { previous, actual, count } of rows) {
    for (const name of [previous, actual]) totals.set(name, (totals.get(name) ?? 0) + count);
  }
  checkStateCount(totals.size);
  const states = [...totals].map(([name, count]) => ({ state: name, count }));
  return {
    transitions: rows,
    namedStates: [...new Set(rows.filter(({ named }) => named).flatMap((row) => [row.previous, row.actual]))].sort(),
    usualState: rows.every(({ named }) => named) ? usualOf(states) : 'normal',
    steps: Math.max(0, Math.max(...rows.map(({ last }) => last)) - Math.min(...rows.map(({ first }) => first)) + 1),
  };
}
