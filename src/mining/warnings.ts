// Scores probabilities, beside those of a table of transitions: how often each state followed each other one.
import type { Outcome } from './scores.ts';

export type Transition = Pick<Outcome, 'previous' | 'actual' | 'count'>;

/** With the squared errors of its cases, summed over all states. */
export type WeighedOutcome = Transition & { squaredError: number };

/** Warnings of one probability. Each names a case, and a state of interest that it is not in yet. */
export interface Warnings {
  probability: number;
  count: number;
  /** Those after which that state came. */
  right: number;
}

export interface WarningScores {
  /** Of as many warnings as there were `changes`, the likeliest, the share that was right; null without a change. */
  warnings: { changes: number; precision: number | null; tablePrecision: number | null };
  /** `skill` is 1 for a perfect forecast and 0 for one as good as the table; null where the table is perfect. */
  brier: { score: number; table: number; skill: number | null };
}

const total = (rows: readonly { count: number }[]): number => rows.reduce((sum, { count }) => sum + count, 0);

/** `past` makes the table. */
export function scoreWarnings(
  outcomes: readonly WeighedOutcome[],
  warnings: readonly Warnings[],
  past: readonly Transition[],
  usualState?: string,
): WarningScores {
  const isChange = (previous: string, state: string): boolean => state !== previous && state !== usualState;
  const changes = total(outcomes.filter(({ previous, actual }) => isChange(previous, actual)));

  const ofTable: Warnings[] = [];
  let tableError = 0;
  for (const previous of new Set(outcomes.map((one) => one.previous))) {
    const cases = outcomes.filter((one) => one.previous === previous);
    // A state that the table does not know has no probability, and so an error of 1.
    tableError += total(cases);
    for (const [state, probability] of chancesAfter(previous, past)) {
      const [count, right] = [total(cases), total(cases.filter(({ actual }) => actual === state))];
      tableError += count * probability ** 2 - 2 * right * probability;
      if (isChange(previous, state)) ofTable.push({ probability, count, right });
    }
  }
  const score = outcomes.reduce((sum, { squaredError }) => sum + squaredError, 0) / total(outcomes);
  const table = tableError / total(outcomes);
  return {
    warnings: { changes, precision: precisionOf(warnings, changes), tablePrecision: precisionOf(ofTable, changes) },
    brier: { score, table, skill: table > 1e-12 ? 1 - score / table : null },
  };
}

/** A state that was never seen stays. */
function chancesAfter(previous: string, past: readonly Transition[]): Map<string, number> {
  const seen = past.filter((one) => one.previous === previous);
  const chances = new Map<string, number>(seen.length > 0 ? [] : [[previous, 1]]);
  for (const { actual, count } of seen) chances.set(actual, (chances.get(actual) ?? 0) + count / total(seen));
  return chances;
}

/** Where the `wanted` likeliest end among equals, those count by their share of right ones. */
function precisionOf(warnings: readonly Warnings[], wanted: number): number | null {
  const ties = new Map<number, { count: number; right: number }>();
  for (const { probability, count, right } of warnings) {
    const tie = ties.get(probability) ?? { count: 0, right: 0 };
    ties.set(probability, { count: tie.count + count, right: tie.right + right });
  }
  let [left, hits] = [wanted, 0];
  for (const [, { count, right }] of [...ties].sort(([a], [b]) => b - a)) {
    const taken = Math.min(left, count);
    hits += (right * taken) / count;
    left -= taken;
  }
  return wanted > 0 ? hits / wanted : null;
}
