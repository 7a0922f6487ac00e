import { expect, test } from '@jest/globals';
import importReadings from '../../jobs/import/readings.ts';
import rules from '../../jobs/mining/rules/index.ts';
import { Random } from '../../src/demo/random.ts';
import { scratchFolder } from '../support/scratch.ts';
import { testDatabase } from '../support/spark.ts';

const { write } = scratchFolder();

test('the default support gives way to one that fits, and a given one does not', async () => {
  const random = new Random(8);
  const sites = ['a', 'b', 'c', 'd'];
  const rows = Array.from({ length: 1000 }, (_, step) => [
    new Date(Date.UTC(2024, 4, 1, 0, 30 * step)).toISOString(),
    ...sites.map(() => random.pick(['full', 'empty', 'normal'])),
  ]);
  await testDatabase('support').inJob(async (context) => {
    await context.run(importReadings, { source: write('wide.csv', [['time', ...sites], ...rows].join('\n')) });
    const options = { step: 1800, maxPatterns: 2000 };
    const { support } = await context.run(rules, options);
    expect(support).toBeGreaterThan(0.005);
    expect(context.summary.notes.join()).toContain(`The support is ${support}`);
    await expect(context.run(rules, { ...options, support: 0.005 })).rejects.toThrow(`Raise --support to ${support}`);
  });
});
