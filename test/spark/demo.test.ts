import { beforeAll, expect, test } from '@jest/globals';
import { existsSync, readFileSync } from 'node:fs';
import { launchChromium, visitReport } from '../../scripts/chromium.ts';
import { packageFile } from '../../src/package-files.ts';
import { tableNames } from '../../src/tables/definitions.ts';
import { viewDefinitions } from '../../src/tables/views.ts';
import { testInBrowser } from '../support/browser.ts';
import { DEMO_SUMMARY, TYPES, VIEWS as RELEASED_VIEWS, words } from '../support/released.ts';
import { scratchFolder } from '../support/scratch.ts';
import { testDatabase } from '../support/spark.ts';

const VIEWS = ['Overview', 'Trips', 'Traffic', 'Map issues', 'Places', 'Patterns', 'Rules', 'Sweeps'];
const scratch = scratchFolder();
const report = scratch.path('report.html');
const { cli, sql } = testDatabase('demo');
let summary, steps;

beforeAll(async () => {
  const { status, stdout, stderr } = await cli('demo', '--json', '--out', scratch.folder);
  if (status !== 0) throw new Error(`The demo exited with ${status}:\n${stderr}`);
  summary = JSON.parse(stdout);
  steps = stderr.trim().split('\n');
}, 600_000);

test('the demo fills every table and writes its files', () => {
  // The town's roads are an edge list, which has no turn restrictions.
  const unfilled = tableNames().filter((name) => !(summary.output[name] > 0));
  expect(unfilled.filter((name) => name !== 'job_runs')).toEqual(['turn_restrictions']);
  const files = ['matched_trips.geojson', 'matched_edges.csv', 'matched_points.csv', 'report.html'].map(scratch.path);
  expect(summary.files).toEqual(expect.arrayContaining(files));
  expect(files.filter((file) => !existsSync(file))).toEqual([]);
});

test('the demo names its first map before any job, lists its steps, and drops few of the pings that it shows', () => {
  expect(steps[0]).toMatch(/^1\/7 .* map /);
  expect([steps[0].endsWith(report), summary.open]).toEqual([true, report]);
  expect(steps.filter((line) => /^\d\/7 /.test(line))).toHaveLength(7);
  expect(steps.length).toBeLessThan(10);
  expect(summary.output.trip_points / summary.input.pings).toBeGreaterThan(0.95);
});

test('the demo finds what was planted', () => {
  expect(summary.accuracy).toBeGreaterThan(97);
  expect(summary.issues).toEqual({ wrong_way: 1 });
  for (const { right, planted } of [summary.homes, summary.jobs]) expect(right / planted).toBeGreaterThan(0.9);
  for (const { found, planted } of [summary.tours, summary.stationRules]) expect(found / planted).toBe(1);
  expect(summary.meanF1.rules).toBeGreaterThan(summary.meanF1.baseline);
});

test('its summary and the views keep what was released', async () => {
  expect(Object.keys(summary)).toEqual(
    expect.arrayContaining([...words(DEMO_SUMMARY), ...words(TYPES.Summary).filter((field) => !field.includes('.'))]),
  );
  for (const [view, columns] of Object.entries(RELEASED_VIEWS)) {
    const now = (await sql(`DESCRIBE ${view}`)).map((row) => row.col_name);
    expect(now.slice(0, words(columns).length)).toEqual(words(columns));
  }
});

test('every view and every query for analysts gives rows', async () => {
  const page = readFileSync(packageFile('docs', 'queries.md'), 'utf8');
  const queries = [...page.matchAll(/^```sql\n([^]*?)```/gm)].map((found) => found[1]);
  expect(queries.length).toBeGreaterThan(5);
  for (const query of [...queries, ...viewDefinitions().map(({ name }) => `SELECT * FROM ${name} LIMIT 1`)]) {
    expect([query, (await sql(query)).length > 0]).toEqual([query, true]);
  }
});

/** How many pixels of the data on a map, or else of the charts, are painted. */
function paintedPixels() {
  const scene = document.querySelectorAll('.leaflet-scene-pane canvas');
  const canvases = [...(scene.length > 0 ? scene : document.querySelectorAll('canvas'))];
  // Read from copies: Chromium warns when a canvas is read twice.
  const pixels = canvases.map((canvas) => {
    const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext('2d');
    copy.drawImage(canvas, 0, 0);
    return copy.getImageData(0, 0, canvas.width, canvas.height).data;
  });
  return pixels.reduce((sum, data) => sum + new Uint32Array(data.buffer).filter(Boolean).length, 0);
}

testInBrowser('every view of its report draws, with no console error and no network request', async () => {
  const browser = await launchChromium();
  try {
    const { page, errors, requests, go, settle } = await visitReport(browser, report);
    await go('');
    expect(await page.locator('nav a').allTextContents()).toEqual(VIEWS);
    const [pingsRead, trips] = await page.locator('.figures dd:not(.detail)').allTextContents();
    expect([pingsRead, trips]).toEqual(
      [summary.input.pings, summary.output.trips].map((n) => n.toLocaleString('en-US')),
    );

    for (const view of VIEWS) {
      await page.locator('nav').getByRole('link', { name: view }).click();
      await page.getByRole('main', { name: view }).waitFor();
      await settle();
      const modes = await page.locator('aside input[type=radio]').all();
      for (const mode of modes.length > 0 ? modes : [undefined]) {
        await mode?.check();
        const row = page.locator('.table tbody tr').first();
        await row.click();
        await settle();
        expect([view, (await page.evaluate(paintedPixels)) > 500]).toEqual([view, true]);
        expect(await page.locator('main').textContent()).not.toMatch(/undefined|NaN|\[object/);
        for (const slider of await page.locator('input[type=range]').all()) {
          for (const key of ['End', 'Home']) await slider.press(key);
        }
      }
    }
    expect({ errors, requests }).toEqual({ errors: [], requests: [] });
  } finally {
    await browser.close();
  }
});

test('a match in the demo’s database reports on itself, not on the demo’s places and rules', async () => {
  const [header, ...rows] = readFileSync(scratch.path('inputs/pings.csv'), 'utf8').split('\n');
  const own = scratch.write('own.csv', [header, ...rows.slice(0, 200)].join('\n'));
  const { stdout } = await cli('match', '--pings', own, '--out', scratch.path('own'), '--json');
  const { lines, notes } = JSON.parse(stdout);
  expect(lines).toContain('The report has these views: overview, trips.');
  expect(notes.filter((note) => /report|was made before/.test(note))).toEqual([
    expect.stringMatching(/^The report leaves out tables that are stale or the demo’s: .* and \d+ more/),
  ]);
});
