import { expect, test } from '@jest/globals';
import { scoreWarnings } from '../../../src/mining/warnings.ts';

const outcome = (previous, actual, count, squaredError = 0) => ({ previous, actual, count, squaredError });
const past = [outcome('normal', 'normal', 9), outcome('normal', 'full', 1)];

test('takes as many warnings as there were changes, and shares out a tie', () => {
  // A return to normal is no change to warn of.
  const outcomes = [
    outcome('normal', 'full', 3),
    outcome('normal', 'empty', 1),
    outcome('normal', 'normal', 16),
    outcome('full', 'normal', 5),
  ];
  const warnings = [
    { probability: 0.1, count: 9, right: 1 },
    { probability: 0.5, count: 3, right: 0 },
    { probability: 0.9, count: 2, right: 2 },
    { probability: 0.5, count: 1, right: 1 },
  ];
  expect(scoreWarnings(outcomes, warnings, past, 'normal').warnings).toEqual({
    changes: 4,
    precision: 2.5 / 4,
    tablePrecision: 3 / 20,
  });
});

test('the Brier skill is against the table, by which an unknown state stays', () => {
  const outcomes = [outcome('normal', 'full', 1, 0.5), outcome('shut', 'normal', 1, 0.405), outcome('shut', 'shut', 2)];
  const { brier } = scoreWarnings(outcomes, [], past, 'normal');
  expect(brier.table).toBeCloseTo((2 * 0.81 + 2) / 4, 12);
  expect(brier.skill).toBeCloseTo(0.75, 12);
});

test('there are no scores where nothing changes', () => {
  const { warnings, brier } = scoreWarnings([outcome('full', 'full', 3)], [], past, 'normal');
  expect([warnings.precision, brier.skill]).toEqual([null, null]);
});
