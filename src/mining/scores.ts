/** How many predictions went one way. */
export interface Outcome {
  /** The state when the prediction was made: the baseline's answer. */
  previous: string;
  predicted: string | null;
  actual: string;
  byRule?: boolean;
  count: number;
}

/** A share is null where it would be of nothing. */
export interface StateScore {
  precision: number | null;
  /** A case with no prediction is a miss. */
  recall: number | null;
  f1: number;
  /** The share of the state's cases that got a prediction. */
  coverage: number | null;
}

export interface MethodScores {
  meanF1: number;
  states: Record<string, StateScore>;
}

export interface Scores {
  cases: number;
  /** By true state, then by predicted state. */
  confusion: Record<string, Record<string, number>>;
  /** By true state: the share of its cases that a rule answered. */
  ruleCoverage: Record<string, number | null>;
  /** Of the method used, with or without rules. */
  rules: MethodScores;
  baseline: MethodScores;
  /** By the state changed into. */
  changes: Record<string, { happened: number; foreseen: number; falseAlarms: number }>;
}

type Test = (outcome: Outcome) => boolean;

/** The states that came or were predicted, but the usual one. */
export const statesOfInterest = (outcomes: readonly Outcome[], usualState?: string): string[] =>
  [...new Set(outcomes.flatMap(({ actual, predicted }) => [actual, predicted ?? actual]))].filter(
    (state) => state !== usualState,
  );

/** Scores a method and the baseline "it stays as it is" on the same cases. `changesInto` are the states of interest. */
export function scorePredictions(all: readonly Outcome[], changesInto: readonly string[]): Scores {
  const outcomes = merged(all);
  const seen = new Set(outcomes.flatMap(({ previous, predicted, actual }) => [previous, predicted ?? actual, actual]));
  const states = [...seen].sort();
  const count = (test: Test): number => outcomes.reduce((sum, one) => sum + (test(one) ? one.count : 0), 0);
  const share = (part: Test, whole: Test): number | null =>
    count(whole) === 0 ? null : count((one) => whole(one) && part(one)) / count(whole);
  const byState = <T>(value: (state: string) => T, of = states): Record<string, T> =>
    Object.fromEntries(of.map((state) => [state, value(state)]));

  const scoresOf = (answer: 'predicted' | 'previous'): MethodScores => {
    const scores = byState((state) => {
      const said: Test = (one) => one[answer] === state;
      const came: Test = (one) => one.actual === state;
      return {
        precision: share(came, said),
        recall: share(said, came),
        f1: (2 * count((one) => said(one) && came(one))) / (count(said) + count(came) || 1),
        coverage: share((one) => one[answer] !== null, came),
      };
    });
    return { meanF1: states.reduce((sum, state) => sum + scores[state].f1 / states.length, 0), states: scores };
  };

  return {
    cases: count(() => true),
    confusion: byState((came) => byState((said) => count((one) => one.actual === came && one.predicted === said))),
    ruleCoverage: byState((state) =>
      share(
        (one) => Boolean(one.byRule),
        (one) => one.actual === state,
      ),
    ),
    rules: scoresOf('predicted'),
    baseline: scoresOf('previous'),
    changes: byState(
      (state) => ({
        happened: count((one) => one.previous !== state && one.actual === state),
        foreseen: count((one) => one.previous !== state && one.actual === state && one.predicted === state),
        falseAlarms: count((one) => one.previous !== state && one.actual !== state && one.predicted === state),
      }),
      states.filter((state) => changesInto.includes(state)),
    ),
  };
}

/** One for each way, since they are gone through once for each pair of states. */
function merged(outcomes: readonly Outcome[]): Outcome[] {
  const byWay = new Map<string, Outcome>();
  for (const one of outcomes) {
    const way = JSON.stringify([one.previous, one.predicted, one.actual, one.byRule]);
    byWay.set(way, { ...one, count: one.count + (byWay.get(way)?.count ?? 0) });
  }
  return [...byWay.values()];
}
