import { InputError } from '../../../src/errors.ts';
import { formatDuration } from '../../../src/mining/events.ts';
import { formatInstant, instantS } from '../shared/parameters.ts';
import type { RuleFacts } from '../rules/parameters.ts';
import { Clock } from '../rules/states.ts';

/** The steps to predict, and from how far back. */
export interface Period {
  firstStep: number;
  lastStep: number;
  aheadSteps: number;
}

/** The steps that have readings. Only rules have a `window`. */
type Timing = Pick<RuleFacts, 'stepS' | 'originS' | 'firstStep' | 'lastStep'> & { window?: number };

/** How far ahead a method without a window looks. */
const MAX_AHEAD_S = 7 * 86_400;

/** Turns the flags into steps, and refuses those that the readings or the method do not reach. */
export function periodOf(
  { at, from, to, ahead }: { at?: string; from?: string; to?: string; ahead?: number },
  { stepS, originS, window, firstStep = 0, lastStep = -1 }: Timing,
  timeZone: string,
): Period {
  const clock = new Clock(stepS, originS);
  const stepOf = (time: string): number => clock.stepAt(instantS(time, timeZone));
  const timeOf = (step: number): string => formatInstant(clock.startS(step), timeZone);
  const mostSteps = window ? window - 1 : Math.max(1, Math.floor(MAX_AHEAD_S / stepS));
  const by = window ? 'rules' : 'counts';
  const asked = ahead === undefined ? undefined : stepsAhead(ahead, stepS, mostSteps, by);
  if (lastStep < firstStep) return { firstStep, lastStep, aheadSteps: asked ?? 1 };
  const readings = `the readings run from ${timeOf(firstStep)} to ${timeOf(lastStep + 1)}`;

  if (from !== undefined) {
    const aheadSteps = asked ?? 1;
    const first = Math.max(stepOf(from), firstStep + aheadSteps);
    const last = to === undefined ? lastStep : Math.min(lastStep, stepOf(to) - 1);
    if (first > last)
      throw new InputError(`--from ${from}${to ? ` --to ${to}` : ''} leaves nothing to score: ${readings}.`);
    return { firstStep: first, lastStep: last, aheadSteps };
  }

  const step = at === undefined ? lastStep + (asked ?? 1) : stepOf(at);
  const aheadSteps = asked ?? Math.max(1, step - lastStep);
  if (aheadSteps > mostSteps || step - aheadSteps > lastStep || step - aheadSteps < firstStep) {
    const reach = formatDuration((asked ?? mostSteps) * stepS);
    throw new InputError(`--at ${at} is out of reach: ${readings}, and the ${by} look ${reach} ahead.`);
  }
  return { firstStep: step, lastStep: step, aheadSteps };
}

function stepsAhead(aheadS: number, stepS: number, mostSteps: number, by: 'rules' | 'counts'): number {
  const steps = aheadS / stepS;
  const asked = `--ahead ${formatDuration(aheadS)}`;
  if (!Number.isInteger(steps)) {
    throw new InputError(`${asked} is no whole number of the ${by}' steps, which are ${formatDuration(stepS)} long.`);
  }
  if (steps > mostSteps) {
    const advice = ` Use --method counts, or run rules again with --window ${steps + 1} or a longer --step.`;
    throw new InputError(
      `${asked} is beyond the ${by}, which look ${formatDuration(mostSteps * stepS)} ahead.${by === 'rules' ? advice : ''}`,
    );
  }
  return steps;
}
