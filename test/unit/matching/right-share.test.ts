import { expect, test } from '@jest/globals';
import { tableOf } from '../../../src/matching/match-columns.ts';
import { NO_ASSUMPTIONS } from '../../../src/matching/match.ts';
import { rightShare } from '../../../src/matching/right-share.ts';

/** Of a route of 50 passages of 100 m. */
function shareOf(confidenceAt, unseenM = 0) {
  const edges = Array.from({ length: 50 }, (_, i) => ({ part: 0, lengthM: 99, confidence: confidenceAt(i) }));
  return rightShare(tableOf([], edges, { ...NO_ASSUMPTIONS, unseenM }).table);
}

test('small doubts even out, and a doubt about one long stretch does not', () => {
  expect(shareOf(() => 0.95)).toBeCloseTo(0.95, 9);
  expect(shareOf((i) => (i < 10 ? 0.75 : 1))).toBeLessThan(0.9);
  expect(shareOf((i) => (i % 5 === 0 ? 0.75 : 1))).toBeGreaterThan(shareOf((i) => (i < 10 ? 0.75 : 1)));
});

test('the margin fades, so that a poor route is given its mean', () => {
  expect(shareOf((i) => (i < 20 ? 0.5 : 1))).toBeCloseTo(0.8, 9);
});

test('time to spare on the first step counts against a route that is sure of each passage', () => {
  expect([0, 1000].map((unseenM) => shareOf(() => 1, unseenM) > 0.9)).toEqual([true, false]);
});
