import { afterAll, afterEach, expect } from '@jest/globals';
import { readBundle, renderPage } from '../../../jobs/output/report/html.ts';
import { launchChromium, visitReport } from '../../../scripts/chromium.ts';
import { modelOf } from '../../../src/report/page/views/trip-model.ts';
import { testInBrowser } from '../../support/browser.ts';
import { HOSTILE, samplePayload } from '../../support/sample-payload.ts';
import { scratchFolder } from '../../support/scratch.ts';

const scratch = scratchFolder();
let browser, visit;
afterAll(() => browser?.close());
afterEach(async () => {
  const { page, errors, requests } = visit;
  await page.close();
  expect({ errors, requests }).toEqual({ errors: [], requests: [] });
});

async function open(hash, { payload = samplePayload(), ...options } = {}) {
  browser ??= await launchChromium();
  visit = await visitReport(
    browser,
    scratch.write('a report.html', await renderPage(payload, await readBundle())),
    options,
  );
  visit.page.setDefaultTimeout(15_000);
  await visit.go(hash);
  return visit.page;
}

async function rowsOf(label) {
  await visit.settle();
  const rows = visit.page.locator(`table[aria-label="${label}"] tbody tr`);
  return rows.evaluateAll((all) => all.map((row) => [...row.cells].map((cell) => cell.textContent.trim())));
}

async function figures() {
  await visit.settle();
  return visit.page.locator('.figures dd').allTextContents();
}

const ADDRESSES = [
  '#overview',
  '#trips',
  '#trips?trip=lost',
  '#traffic',
  '#issues?issue=0',
  '#places',
  '#places?show=flows',
  '#places?show=commutes',
  '#patterns',
  '#patterns?show=rules',
  '#rules',
  '#rules?show=consequents',
  '#rules?show=predictions',
  '#rules?show=warnings',
];

testInBrowser('markup in names stays text in every view, and no view is wider than a phone', async () => {
  const page = await open('#sweeps', { viewport: { width: 360, height: 740 } });
  for (const hash of ADDRESSES) {
    await visit.go(hash);
    const seen = await page.evaluate((text) => {
      const shown = [...document.querySelectorAll('td, dd, h2, .warning')].some((one) =>
        one.textContent.includes(text),
      );
      return {
        shown,
        images: document.images.length,
        title: document.title,
        width: document.documentElement.scrollWidth,
      };
    }, HOSTILE);
    expect({ hash, ...seen }).toEqual({ hash, shown: true, images: 0, title: 'sample · tragitto report', width: 360 });
  }
  await visit.go('#traffic');
  await page.locator('.map').hover();
  expect(await page.locator('.leaflet-tooltip').textContent()).toBe(`${HOSTILE}40 trips at 25 km/h`);
});

testInBrowser('trips are searched, sorted, chosen by keyboard and linked to', async () => {
  const page = await open('#trips');
  const ids = async () => (await rowsOf('Trips')).map(([name]) => name.replace(/ (partial|failed)$/, ''));
  expect(await figures()).toEqual(['25%', '402 m', '80 s', '4 of 5', '1', '1']);
  expect(await page.locator('.legend').textContent()).toMatch(/Outlier.*Break/);

  await page.getByRole('row', { selected: true }).press('ArrowDown');
  await page.getByRole('heading', { name: 'a&b #1?' }).waitFor();
  await page.reload();
  await page.getByRole('heading', { name: 'a&b #1?' }).waitFor();

  await page.getByRole('button', { name: 'Length' }).click();
  expect(await ids()).toEqual(['a&b #1?', HOSTILE, 'c', 'lost']);
  await page.getByRole('searchbox').fill('NICOLO via');
  expect(await ids()).toEqual(['a&b #1?']);
  await visit.go('#trips?trip=other');
  expect(await page.locator('main .message').textContent()).toMatch(/other is not in this report/);
});

testInBrowser('a trip shows its route confidence, its guesses and what is wrong with its tracker', async () => {
  const payload = samplePayload();
  const guesses = [{ part: 1, from: 0.25, to: 1 }];
  Object.assign(payload.trips.trips[3], { routeConfidence: 0.6, noiseM: 45, clockTrusted: false, guesses });
  const page = await open('#trips?trip=c', { payload });
  expect((await rowsOf('Trips')).at(-1).at(-1)).toBe('60%');
  expect(await page.locator('.details').textContent()).toMatch(/45 m.*clock was not believed.*Route confidence60%/);
  expect(await page.locator('.legend').textContent()).toMatch(/Guessed stretch/);
  const [piece] = modelOf(payload.trips.trips[3]).guesses;
  expect(piece.map(([, lon]) => (lon - 9) / 0.00127)).toEqual([expect.closeTo(6.5, 1), expect.closeTo(8, 1)]);
});

testInBrowser('the keyboard reaches the end of a long list', async () => {
  const payload = samplePayload();
  payload.trips.trips = Array.from({ length: 400 }, (_, i) => ({ ...payload.trips.trips[3], id: `trip-${i}` }));
  const page = await open('#trips', { payload });
  await page.locator('[aria-selected=true]').press('End');
  await page.getByRole('heading', { name: 'trip-399' }).waitFor();
  await page.keyboard.press('ArrowUp');
  await visit.settle();
  expect(await page.locator('tr:focus td').first().textContent()).toMatch(/^trip-398/);
});

testInBrowser('traffic and flows follow their filters', async () => {
  const page = await open('#traffic?hour=99&colour=nonsense');
  expect(await rowsOf('Busiest roads')).toHaveLength(2);
  expect(await page.locator('.notes .warning').textContent()).toMatch(/since matched_edges changed: edge_traffic/);
  await page.getByLabel('Weekday').selectOption('Weekends');
  expect(await rowsOf('Busiest roads')).toEqual([[HOSTILE, '10', '40']]);
  await page.getByLabel('Weekday').selectOption('Mondays');
  await page.getByRole('slider').fill('17');
  await page.getByRole('radio', { name: 'Speed' }).check();
  expect(await rowsOf('Busiest roads')).toEqual([['Via Roma', '7', '–']]);
  expect(await page.locator('.legend').textContent()).toMatch(/km\/h.*Mondays, 17:00–18:00/);

  await visit.go('#places?show=flows');
  await page.getByRole('slider').fill('17');
  expect(await rowsOf('Flows')).toHaveLength(2);
  await page.getByLabel('To', { exact: true }).selectOption('Home');
  expect(await rowsOf('Flows')).toEqual([['East', HOSTILE, '20']]);
  await page.getByRole('radio', { name: 'Commutes' }).check();
  await page.getByLabel('Residents of').selectOption(HOSTILE);
  expect(await rowsOf('Commutes')).toEqual([[HOSTILE, 'East', '10–14', '15 min']]);
});

testInBrowser('map issues are filtered by kind, and the chosen one links to OpenStreetMap', async () => {
  const page = await open('#issues?issue=0');
  const details = page.getByRole('region', { name: 'The chosen issue' });
  expect(await details.textContent()).toMatch(/9 vehicles drove against.*12 trips. 2 drove it as mapped.Edges: a/);
  await page.getByLabel('Kind').selectOption('Forbidden turn');
  expect(await rowsOf('Map issues')).toEqual([['Way 7', 'Forbidden turn', '3']]);
  await page.getByRole('gridcell', { name: 'Way 7' }).click();
  await details.getByText('no_left_turn').waitFor();
  const paths = await details.getByRole('link').evaluateAll((links) => links.map((link) => link.pathname));
  expect(paths).toEqual(['/way/7', '/way/8', '/relation/70']);
});

testInBrowser('the rule viewer sums up consequents, and filters predictions by time and state', async () => {
  const page = await open('#rules?rule=2');
  expect(await page.locator('.rule ol').textContent()).toMatch(/^If unplaced is full.*after 1 h$/);
  await page.getByRole('radio', { name: 'Consequents' }).check();
  expect(await figures()).toEqual(['8', '62.5%', '50.0%', '90.0%']);
  await page.getByRole('slider').fill('70');
  expect(await figures()).toEqual(['4', '75.0%', '70.0%', '90.0%']);
  await page.getByRole('slider').fill('91');
  expect(await figures()).toEqual(['0', '–', '–', '–']);

  await page.getByRole('radio', { name: 'Warnings' }).check();
  expect((await rowsOf('Warnings')).map((row) => row.slice(1))).toEqual([
    [HOSTILE, 'full', '40%'],
    ['full', '–', '10%'],
  ]);

  await page.getByRole('radio', { name: 'Predictions' }).check();
  await page.getByRole('combobox').selectOption('full');
  await page.getByRole('slider').press('End');
  expect(await rowsOf('Predictions')).toEqual([]);
  await page.getByRole('slider').press('Home');
  expect(await rowsOf('Predictions')).toHaveLength(2);
  expect(await page.getByRole('slider').getAttribute('aria-valuetext')).toMatch(/4 Mar 2024.*09:00/);
});

testInBrowser('only views with data are offered, and tiles load only once switched on', async () => {
  const { overview, base, traffic } = samplePayload();
  const page = await open('#rules', { payload: { overview, base, traffic } });
  expect(await page.locator('nav a').allTextContents()).toEqual(['Overview', 'Traffic']);
  expect(visit.requests).toEqual([]);
  expect(await page.locator('.credit').textContent()).not.toContain('OpenStreetMap');

  await page.getByLabel('Online tiles').check();
  await page.getByRole('link', { name: '© OpenStreetMap contributors' }).waitFor();
  await page.waitForFunction(() => document.images.length > 0 && [...document.images].every((tile) => tile.complete));
  const hosts = visit.requests.splice(0).map((url) => new URL(url).host);
  expect(new Set(hosts)).toEqual(new Set(['tile.openstreetmap.org']));
});
