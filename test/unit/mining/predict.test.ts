import { expect, test } from '@jest/globals';
import { periodOf } from '../../../jobs/mining/predict/period.ts';
import { describeRule } from '../../../src/mining/events.ts';
import { nearestSites } from '../../../src/mining/nearest-sites.ts';
import { createPredictor, sureConfidence } from '../../../src/mining/predict.ts';
import { scorePredictions } from '../../../src/mining/scores.ts';

/** `0_A_full 1_B_empty > 2_B_full` */
function rule(text, rank, confidence = 0.9, count = 90) {
  const events = text.split(/[ >]+/).map((item) => item.split('_'));
  const antecedent = events.map(([offset, site_id, state]) => ({ offset: Number(offset), site_id, state }));
  return { consequent: antecedent.pop(), antecedent, rank, confidence, count };
}

/** The state of B at step 2, from a letter for each site and step; a dot is a gap. */
function predicted(rules, history, options = {}) {
  const predict = createPredictor(rules, { method: 'cautious', aheadSteps: 1, overrule: 0.5, ...options });
  const stateAt = (site, step) => ({ f: 'full', e: 'empty', n: 'normal' })[history[site]?.[step]];
  const { state, rule: used } = predict('B', 2, stateAt);
  return [state, used?.rank];
}

test('first: the best rule whose antecedents hold is shifted onto the step, and no rule gives no prediction', () => {
  const rules = [rule('0_A_empty > 1_B_full', 2), rule('0_A_full 1_A_empty > 2_B_empty', 1)];
  const first = { method: 'first' };
  expect(predicted(rules, { A: 'fe' }, first)).toEqual(['empty', 1]);
  expect(predicted(rules, { A: '.e' }, first)).toEqual(['full', 2]);
  expect(predicted(rules, { A: 'e.', B: 'nn' }, first)).toEqual([null, undefined]);
});

test('a prediction two steps ahead uses nothing from the step between', () => {
  const rules = [rule('0_A_empty > 1_B_full', 1), rule('0_A_full > 2_B_empty', 2)];
  expect(predicted(rules, { A: 'fe' }, { method: 'first', aheadSteps: 2 })).toEqual(['empty', 2]);
  expect(predicted([], { B: 'fe' }, { aheadSteps: 2 })).toEqual(['full', undefined]);
});

test('cautious: a sure change beats a more confident stay, and an unsure one does not', () => {
  const stay = rule('0_B_normal > 1_B_normal', 1, 0.97, 2000);
  const change = (confidence, count) => [stay, rule('0_A_empty 0_B_normal > 1_B_full', 2, confidence, count)];
  expect(predicted(change(0.8, 40), { A: 'ne', B: 'nn' })).toEqual(['full', 2]);
  expect(predicted(change(0.8, 40), { A: 'nn', B: 'nn' })).toEqual(['normal', 1]);
  expect(predicted(change(0.8, 4), { A: 'ne', B: 'nn' })).toEqual(['normal', 1]);
  expect(predicted(change(0.8, 4), { A: 'ne', B: 'nn' }, { overrule: 0.2 })).toEqual(['full', 2]);
});

test('cautious: a return to the usual state needs more confidence than another change', () => {
  const ends = (confidence) => [rule('0_B_full > 1_B_normal', 1, confidence, 500)];
  expect(predicted(ends(0.7), { B: 'ff' })).toEqual(['normal', 1]);
  expect(predicted(ends(0.7), { B: 'ff' }, { usualState: 'normal' })).toEqual(['full', undefined]);
  expect(predicted(ends(0.9), { B: 'ff' }, { usualState: 'normal' })).toEqual(['normal', 1]);
});

test("cautious: rules that do not start from the site's present state are not used", () => {
  const rules = [rule('0_A_full > 1_B_full', 1), rule('0_B_full > 2_B_full', 2)];
  expect(predicted(rules, { A: 'ff', B: 'fn' })).toEqual(['normal', undefined]);
});

test('the sure confidence is where the observed one lies 2.326 deviations above', () => {
  const sure = sureConfidence({ count: 40, confidence: 0.8 });
  expect((0.8 - sure) / Math.sqrt((sure * (1 - sure)) / 50)).toBeCloseTo(2.326, 9);
});

test('scores count a missing prediction as a miss, and tell changes apart', () => {
  const outcomes = [
    ['normal', 'normal', 'normal', 80],
    ['normal', 'full', 'full', 3],
    ['normal', 'full', 'normal', 1],
    ['normal', 'normal', 'full', 5],
    ['full', 'full', 'full', 10],
    ['full', null, 'full', 2],
  ].map(([previous, said, actual, count]) => ({ previous, predicted: said, actual, count, byRule: said === 'full' }));
  const scores = scorePredictions(outcomes, ['full', 'empty']);
  expect(scores.confusion).toEqual({ full: { full: 13, normal: 5 }, normal: { full: 1, normal: 80 } });
  expect(scores.rules.states.full).toEqual({ precision: 13 / 14, recall: 13 / 20, f1: 26 / 34, coverage: 0.9 });
  expect(scores.baseline.states.full).toEqual({ precision: 1, recall: 0.6, f1: 0.75, coverage: 1 });
  expect(scores.rules.meanF1).toBeCloseTo((26 / 34 + 160 / 166) / 2, 12);
  expect(scores.ruleCoverage).toEqual({ full: 13 / 20, normal: 1 / 81 });
  expect(scores.changes).toEqual({ full: { happened: 8, foreseen: 3, falseAlarms: 1 } });
});

// One day of readings in steps of half an hour.
const facts = { stepS: 1800, originS: Date.UTC(2024, 0, 1) / 1000, window: 3, firstStep: 0, lastStep: 47 };

test.each([
  [{}, [48, 48, 1]],
  [{ ahead: 3600 }, [49, 49, 2]],
  [{ at: '2024-01-01 08:45' }, [17, 17, 1]],
  [{ at: '2024-01-01T08:45+01:00' }, [15, 15, 1]],
  [{ at: '2024-01-02 00:30' }, [49, 49, 2]],
  [{ from: '2020-01-01', ahead: 3600 }, [2, 47, 2]],
  [{ from: '2024-01-01 10:00', to: '2024-01-01 12:00' }, [20, 23, 1]],
])('%j predicts the steps %j', (flags, [firstStep, lastStep, aheadSteps]) => {
  expect(periodOf(flags, facts, 'UTC')).toEqual({ firstStep, lastStep, aheadSteps });
});

test.each([
  [{ at: '2024-01-02 01:00' }, /out of reach.*look 1 h ahead/],
  [{ at: '2024-01-01' }, /out of reach/],
  [{ from: '2024-01-02' }, /nothing to score: the readings run from 2024-01-01 00:00 to 2024-01-02 00:00/],
  [{ ahead: 2700 }, /45 min is no whole number/],
  [{ ahead: 7200 }, /--window 5/],
])('%j is refused', (flags, message) => {
  expect(() => periodOf(flags, facts, 'UTC')).toThrow(message);
});

test('a rule is told from its last antecedent', () => {
  expect(describeRule(rule('0_A_full 1_C_empty > 3_B_full', 1), 1800, (id) => `${id} St`)).toBe(
    'When C St is empty and A St was full 30 min before, B St is full 1 h later',
  );
});

test('nearness is on the ground, also across the date line', () => {
  const sites = [
    { site_id: 'here', lat: 70, lon: 179.999 },
    { site_id: 'north', lat: 70.001, lon: 179.999 },
    { site_id: 'east', lat: 70, lon: -179.999 },
    { site_id: 'lost', lat: null, lon: null },
  ];
  expect(nearestSites(sites, 5).get('here')).toEqual(['east', 'north']);
  expect(nearestSites(sites, 5).has('lost')).toBe(false);
});
