import { expect, test } from '@jest/globals';
import { readFileSync } from 'node:fs';
import importPings from '../../jobs/import/pings/index.ts';
import importZones from '../../jobs/import/zones.ts';
import patterns from '../../jobs/mining/patterns/index.ts';
import { col, fn, fromBatch } from '../../src/connect/index.ts';
import { withFpGrowth } from '../../src/connect/ml.ts';
import { Random } from '../../src/demo/random.ts';
import { bruteItemsets, bruteRules, bruteSequences, ruleLines } from '../support/brute-force.ts';
import { scratchFolder } from '../support/scratch.ts';
import { sharedData, testOnSharedData } from '../support/shared-data.ts';
import { testDatabase } from '../support/spark.ts';

const { write } = scratchFolder();
const db = testDatabase('patterns');
const rowsOf = async (context, table) => (await context.tables.read(table)).collect();
const countsOf = (rows) => new Map(rows.map(({ regions, count }) => [regions.join(' '), count]));

testOnSharedData('FPGrowth finds the published itemsets of the mushrooms, and its model is released', async () => {
  const line = readFileSync(sharedData('checks/mushroom.dat'), 'utf8').trim().split('\n');
  await db.inJob(async ({ session }) => {
    const transactions = fromBatch(session, { line: 'string' }, { line }).select({
      items: fn.split(fn.trim(col('line')), ' '),
    });
    for (const [minSupport, count] of [
      [0.4, 565],
      [0.3, 2735],
    ]) {
      const model = await withFpGrowth(session, transactions, { minSupport }, async (fitted) => {
        expect(await fitted.itemsets.count()).toBe(count);
        return fitted;
      });
      await expect(model.itemsets.count()).rejects.toThrow(/cache/i);
    }
  });
});

test('sets, rules and sequences equal a brute-force count, on local days and with regions that overlap', async () => {
  // Strips by longitude. D covers the east of C, and x is in none.
  const strips = { A: [1, 2], B: [2, 3], C: [3, 5], D: [4, 5] };
  const spots = [[1.5, 'A'], [2.5, 'B'], [3.5, 'C'], [4.5, 'C', 'D'], [6]];
  const features = Object.entries(strips).map(([name, [west, east]]) => ({
    type: 'Feature',
    properties: { name },
    geometry: {
      type: 'Polygon',
      coordinates: [
        [
          [west, 1],
          [east, 1],
          [east, 2],
          [west, 2],
          [west, 1],
        ],
      ],
    },
  }));
  const random = new Random(5);
  const lines = ['user_id,time,lat,lon'];
  const days = Array.from({ length: 60 }, (_, i) => {
    const stops = Array.from({ length: 1 + (i % 5) }, () => random.pick(spots));
    // In UTC, each of these days is cut in two.
    stops.forEach(([lon], n) =>
      lines.push(`u${i >> 1},2024-05-0${1 + (i % 2)}T${String(1 + 5 * n).padStart(2, '0')}:00+09:00,1.5,${lon}`),
    );
    const seen = stops.map(([, ...regions]) => regions).filter((regions) => regions.length > 0);
    return seen
      .map((regions, n) => regions.filter((one) => !seen[n - 1]?.includes(one)))
      .filter((set) => set.length > 0);
  }).filter((sets) => sets.length > 0);
  const minCount = Math.ceil(0.05 * days.length);
  const itemsets = bruteItemsets(
    days.map((sets) => sets.flat()),
    minCount,
  );

  await db.inJob(async (context) => {
    await context.run(importPings, { source: write('pings.csv', lines.join('\n')) });
    await context.run(importZones, {
      source: write('strips.geojson', JSON.stringify({ type: 'FeatureCollection', features })),
      layer: 'strips',
    });
    expect(await context.run(patterns, { layer: 'strips', support: 0.05, confidence: 0.5 })).toMatchObject({
      objectDays: days.length,
    });
    expect(countsOf(await rowsOf(context, 'region_sets'))).toEqual(itemsets);
    expect(ruleLines(await rowsOf(context, 'region_rules'))).toEqual(ruleLines(bruteRules(itemsets, days.length, 0.5)));
    const sequences = [...bruteSequences(days, minCount)].filter(([key]) => !key.includes('+'));
    expect(countsOf(await rowsOf(context, 'region_sequences'))).toEqual(new Map(sequences));
    expect(context.summary.lines.join('\n')).toMatch(/100% of those who see D also see C/);
    expect(context.summary.dropped.pings).toEqual({
      'in no region': lines.filter((line) => line.endsWith(',6')).length,
    });
  });
});

testOnSharedData('the photos of Rome make 251 owner-days', async () => {
  await db.inJob(
    async (context) => {
      await context.run(importPings, { source: sharedData('rome-photos/photos.jsonl') });
      await context.run(importZones, { source: sharedData('rome-photos/rome.kml'), layer: 'rome' });
      expect(await context.run(patterns, { layer: 'rome' })).toMatchObject({ objectDays: 251 });
      const counts = Object.fromEntries(countsOf(await rowsOf(context, 'region_sets')));
      expect(counts).toMatchObject({ stpeterbasilica: 53, colosseum: 49, piazzanavona: 31, pantheon: 29 });
    },
    { timeZone: 'Europe/Rome' },
  );
});
