import { expect, test } from '@jest/globals';
import { readFileSync } from 'node:fs';
import exportTable from '../../jobs/output/export/index.ts';
import importReadings from '../../jobs/import/readings.ts';
import importSites from '../../jobs/import/sites.ts';
import predict from '../../jobs/mining/predict/index.ts';
import rules from '../../jobs/mining/rules/index.ts';
import sweepRules from '../../jobs/mining/sweep.ts';
import { Random } from '../../src/demo/random.ts';
import { bruteItemsets, bruteRules, ruleLines } from '../support/brute-force.ts';
import { scratchFolder } from '../support/scratch.ts';
import { testDatabase } from '../support/spark.ts';

const { write, path } = scratchFolder();
const START_S = Date.UTC(2024, 4, 1) / 1000;
const STEP_S = 1800;
const timeOf = (step) => new Date((START_S + step * STEP_S) * 1000).toISOString();
const itemOf = ({ offset, site_id, state }) => `${offset}_${site_id}_${state}`;
const rowsOf = async (context, table) => (await context.tables.read(table)).collect();
const linesOf = (rows) =>
  ruleLines(
    rows.map((rule) => ({ ...rule, antecedent: rule.antecedent.map(itemOf), consequent: itemOf(rule.consequent) })),
  );

/** The published method on `[step, site, state]` rows, in a window of three steps. */
function reference(states, support, confidence) {
  const windows = new Map();
  for (const [step, site, state] of states) {
    for (const offset of [0, 1, 2])
      windows.set(step - offset, [...(windows.get(step - offset) ?? []), `${offset}_${site}_${state}`]);
  }
  const itemsets = bruteItemsets([...windows.values()], support * windows.size);
  const isInOrder = ({ antecedent, consequent }) => antecedent[0][0] === '0' && antecedent.at(-1)[0] < consequent[0];
  return {
    itemsets: new Map([...itemsets].filter(([key]) => key[0] === '0')),
    rules: bruteRules(itemsets, windows.size, confidence).filter(isInOrder),
  };
}

test('the published method equals a brute-force count, with gaps, faults and several readings a step', async () => {
  const random = new Random(3);
  const counts = [
    [9, 2, 'full'],
    [2, 1, 'full'],
    [2, 9, 'empty'],
    [1, 2, 'empty'],
    [3, 3, 'normal'],
  ];
  const lines = ['site,time,used,free'];
  const states = [];
  for (let step = 0; step < 70; step++) {
    for (const site of ['a', 'b;1', 'c_é'].filter(() => random.chance(0.9) && (step < 30 || step > 34))) {
      const [used, free, state] = random.pick(counts);
      const atS = START_S + step * STEP_S;
      lines.push(`${site},${atS + 900},${used},${free}`, `${site},${atS},5,5`, `${site},${atS + 1799},0,0`);
      states.push([step, site, state]);
    }
  }
  // --until falls inside step 60, whose reading is later.
  const until = timeOf(60.25);
  const mined = states.filter(([step]) => step < 60);
  const expected = reference(mined, 0.05, 0.4);
  expect(expected.rules.length).toBeGreaterThan(30);

  await testDatabase('rules').inJob(async (context) => {
    await context.run(importReadings, { source: write('counts.csv', lines.join('\n')) });
    const options = { method: 'published', until, step: STEP_S };
    await context.run(rules, { ...options, support: 0.05, confidence: 0.4 });
    expect(context.summary.dropped.readings).toEqual({ 'station fault (0 used, 0 free)': states.length });
    const stored = (await rowsOf(context, 'site_states')).map(({ ts, site_id, state }) => [
      (ts / 1000 - START_S) / STEP_S,
      site_id,
      state,
    ]);
    expect(stored.sort()).toEqual(states.toSorted());
    const itemsets = await rowsOf(context, 'event_itemsets');
    expect(new Map(itemsets.map(({ items, count }) => [items.map(itemOf).join(' '), count]))).toEqual(
      expected.itemsets,
    );
    const found = (await rowsOf(context, 'event_rules')).sort((a, b) => a.rank - b.rank);
    expect(linesOf(found)).toEqual(ruleLines(expected.rules));
    expect(found).toEqual(found.toSorted((a, b) => b.confidence - a.confidence || b.support - a.support));

    const sweep = { ...options, support: [0.001, 0.05, 0.1], confidence: [0.4, 0.6], maxPatterns: 2000 };
    const { settings } = await context.run(sweepRules, sweep);
    expect(settings.map(({ status }) => status)).toEqual(['refused', 'refused', 'done', 'done', 'done', 'done']);
    for (const row of settings.slice(2)) {
      const kept = reference(mined, row.support, row.confidence).rules;
      const mean = (of) =>
        kept.length > 0 ? expect.closeTo(kept.reduce((sum, rule) => sum + of(rule), 0) / kept.length, 9) : null;
      expect(row).toMatchObject({
        rules: kept.length,
        mean_length: mean((rule) => rule.antecedent.length + 1),
        mean_confidence: mean((rule) => rule.confidence),
      });
    }
  });
});

// Thirty sites in a row, nearly always normal. s29 is full one step after s0, at the other end, is empty.
const db = testDatabase('rules');
const ids = Array.from({ length: 30 }, (_, i) => `s${i}`);
const random = new Random(4);
const grid = Array.from({ length: 600 }, () =>
  ids.map(() => (random.chance(0.03) ? random.pick(['full', 'empty']) : 'normal')),
);
grid.forEach((row, step) => {
  row[0] = step % 10 === 3 ? 'empty' : 'normal';
  row[29] = step % 10 === 4 ? 'full' : 'normal';
});

test('the defaults find a planted rule between distant sites, and count it over all windows', async () => {
  const wide = [['time', ...ids], ...grid.map((row, step) => [timeOf(step), ...row])].join('\n');
  const sites = ['id,name,lat,lon', ...ids.map((id, i) => `${id},<b>${id} & co,45,${9 + i / 100}`)].join('\n');
  const found = await db.inJob(async (context) => {
    await context.run(importSites, { source: write('sites.csv', sites) });
    await context.run(importReadings, { source: write('wide.csv', wide) });
    await context.run(importReadings, { source: write('wide.csv', wide), append: true });
    expect(context.summary.dropped.readings).toEqual({ 'already in the table': grid.length * ids.length });
    await context.run(rules, { until: timeOf(400) });
    return (await rowsOf(context, 'event_rules')).sort((a, b) => a.rank - b.rank);
  });
  expect(found[0]).toMatchObject({
    kind: 'change',
    consequent: { site_id: 's29', state: 'full' },
    confidence: 1,
    days: 9,
  });
  const planted = {
    antecedent: ['0_s0_empty'],
    consequent: '1_s29_full',
    count: 40,
    support: 40 / 402,
    confidence: 1,
    lift: 402 / 40,
  };
  expect(linesOf(found)).toContain(ruleLines([planted])[0]);
  // Nothing can make that rule surer.
  expect(
    linesOf(found.filter(({ kind }) => kind === 'other sites')).filter((line) =>
      /0_s0_empty.*\| 1_s29_full/.test(line),
    ),
  ).toHaveLength(1);
});

test('predict foresees the planted changes, which the baseline misses', async () => {
  const { scores, notes } = await db.run(predict, { from: timeOf(400) });
  const changes = grid
    .slice(400)
    .flatMap((row, i) => row.filter((state, site) => state === 'full' && grid[399 + i][site] !== 'full'));
  expect(scores.cases).toBe(200 * 30);
  expect(scores.changes.full).toEqual({ happened: changes.length, foreseen: 20, falseAlarms: 0 });
  expect(scores.rules.meanF1).toBeGreaterThan(scores.baseline.meanF1);
  expect(notes).toEqual([]);
});

test('predict --at gives every site a state, and warns inside the training period', async () => {
  const { notes, lines, output } = await db.run(predict, { at: timeOf(394.5) });
  expect(output.predictions).toBe(30);
  expect(lines.join('\n')).toMatch(/s29 & co +normal +full +1\.00 +full/);
  expect(notes.join()).toMatch(/training period/);
});

test('the KML has a folder for each rule, with names as text', async () => {
  const { rows } = await db.run(exportTable, { table: 'event_rules', file: path('rules.kml') });
  const kml = readFileSync(path('rules.kml'), 'utf8');
  const folders = kml.split('<Folder>').slice(1);
  expect(folders).toHaveLength(rows);
  expect(folders[0]).toMatch(/support 0\.0995, confidence 1,/);
  expect(folders[0]).toMatch(/&lt;b&gt;s0 &amp; co: empty<\/name><styleUrl>#antecedent.*>9,45</);
  expect(folders[0]).toMatch(/s29 &amp; co: full, \+30 min<\/name><styleUrl>#consequent.*>9\.29,45</);
  expect(kml).toMatch(/id="antecedent".*ff00ff00.*\n.*id="consequent".*ff0000ff/);
});

test('a search that would explode is refused with the flags to change', async () => {
  await expect(db.run(rules, { method: 'published', step: STEP_S })).rejects.toThrow(
    /more than 1,000,000 frequent itemsets.*--support.*--sites/,
  );
});
