import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { requireMl } from '../../../src/connect/ml.ts';
import { Random } from '../../../src/demo/random.ts';
import { countItemsets } from '../../../src/mining/count-itemsets.ts';
import { countSequences } from '../../../src/mining/count-sequences.ts';
import { countAtSupport, estimatePatterns, planSample, supportThatFits } from '../../../src/mining/search-size.ts';
import { bruteItemsets, bruteSequences } from '../../support/brute-force.ts';
import { sharedData, testOnSharedData } from '../../support/shared-data.ts';

const set = (max, maxLength) => fc.uniqueArray(fc.integer({ min: -1, max }), { minLength: 1, maxLength });
const range = (length) => Array.from({ length }, (_, i) => i);

test('the count of itemsets is that of brute force, or past the cap when that is', () => {
  const transactions = fc.array(set(6, 7), { maxLength: 90, size: 'max' });
  fc.assert(
    fc.property(transactions, fc.integer({ min: 1, max: 12 }), fc.nat(260), (rows, minCount, cap) => {
      const exact = bruteItemsets(rows, minCount).size;
      expect(Math.min(countItemsets(rows, minCount, cap), cap + 1)).toBe(Math.min(exact, cap + 1));
    }),
    { seed: 1 },
  );
});

test('the count of sequences is that of brute force, or past the cap when that is', () => {
  const sequences = fc.array(fc.array(set(2, 3), { maxLength: 3 }), { maxLength: 10 });
  const small = fc.integer({ min: 1, max: 5 });
  fc.assert(
    fc.property(sequences, small, small, fc.nat(400), (rows, minCount, maxLength, cap) => {
      const exact = bruteSequences(rows, minCount, maxLength).size;
      expect(Math.min(countSequences(rows, minCount, maxLength, cap), cap + 1)).toBe(Math.min(exact, cap + 1));
    }),
    { seed: 1 },
  );
});

testOnSharedData('the mushrooms have their published numbers of itemsets', () => {
  const lines = readFileSync(sharedData('checks/mushroom.dat'), 'utf8').trim().split('\n');
  const rows = lines.map((line) => line.trim().split(' ').map(Number));
  expect([0.4, 0.3].map((support) => countItemsets(rows, countAtSupport(support, rows.length), 1e6))).toEqual([
    565, 2735,
  ]);
});

test('searches that would never end are told so', () => {
  const random = new Random(1);
  const dense = range(200).map(() => range(150).filter(() => random.chance(0.9)));
  expect(countItemsets(dense, 30, 10_000)).toBeGreaterThan(10_000);
  expect(countItemsets([range(2000), range(2000)], 2, 1e9)).toBeGreaterThan(1e9);
  expect(countSequences([range(100).map((item) => [item])], 1, 10, 10_000)).toBeGreaterThan(10_000);
});

test('a support becomes a count without a rounding error', () => {
  expect([countAtSupport(0.07, 100), countAtSupport(0.01, 251), countAtSupport(1e-12, 5)]).toEqual([7, 3, 1]);
});

test('a sample stands for all groups, has the heaviest, and is thinned only where it is large', () => {
  const groups = range(1000).map((id) => ({
    id,
    rows: id === 500 ? 1e6 : 100,
    items: 5000,
    load: id === 500 ? 1e9 : id,
  }));
  const plan = planSample(groups, 0.01);
  expect(plan).toHaveLength(64);
  expect(plan.reduce((sum, { weight }) => sum + weight, 0)).toBeCloseTo(1000);
  expect(plan.filter(({ share }) => share < 1)).toEqual([{ id: 500, weight: 1, share: 8192 / 1e6 }]);
});

test('a thinned sample still shows an explosion that it holds a little too seldom', () => {
  const rows = [...range(35).map(() => range(30)), ...range(4000).map(() => [1])];
  expect(estimatePatterns([{ id: 0, share: 0.01, weight: 1, rows }], countItemsets, 4000, 1e6)).toBeGreaterThan(1e6);
  expect(estimatePatterns([{ id: 0, share: 1, weight: 3, rows }], countItemsets, 40, 1e6)).toBe(3);
});

test('the advice is the lowest round support that fits, if any does', () => {
  expect(supportThatFits(0.15, (support) => support > 0.33)).toBe(0.35);
  expect(supportThatFits(0.15, () => false)).toBeUndefined();
});

test('a server without ML commands is refused, with the way out', async () => {
  await expect(requireMl({ version: async () => '3.5.7' })).rejects.toThrow(/Spark 3\.5\.7\. Leave out --remote/);
  await expect(requireMl({ version: async () => '4.0.1' })).resolves.toBeUndefined();
});
