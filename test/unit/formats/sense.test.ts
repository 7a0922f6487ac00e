import { expect, test } from '@jest/globals';
import { READING_FIELDS, SITE_FIELDS } from '../../../src/formats/readings/fields.ts';
import { VISIT_FIELDS } from '../../../src/formats/visit-fields.ts';
import { fixture, pingsOf } from '../../support/read-pings.ts';
import { recordsOf } from '../../support/read-records.ts';
import { scratchFolder } from '../../support/scratch.ts';

const { write, path } = scratchFolder();
const START_S = 1_710_410_401;
const csv = (header, count, row) =>
  write('rows.csv', [header, ...Array.from({ length: count }, (_, i) => row(i))].join('\n'));

test('taxis that never report at the same instant are found out, and so is their column', async () => {
  const file = csv('busy,time,lat,lon,licence', 900, (i) => [
    i % 2,
    START_S + i / 2,
    41.9 + ((i % 9) ** 2 % 11) / 100,
    12.5 + i / 1e5,
    100 + (i % 9),
  ]);
  await expect(pingsOf(file)).rejects.toThrow(/distant places at the same time.*Add --column object_id=licence;/);
  expect((await pingsOf(file, { column: { object_id: 'licence' } })).warnings).toBe('');
});

test('objects that follow each other in a long file are found out beyond the first rows', async () => {
  const file = csv('cab,time,lat,lon', 54_000, (i) => [
    i < 27_000 ? 'A' : 'B',
    START_S + (i % 27_000),
    i < 27_000 ? 50 : 51,
    10,
  ]);
  await expect(pingsOf(file)).rejects.toThrow('--column object_id=cab');
});

test('a partition under an unknown name is offered as the id', async () => {
  for (const cab of [50, 51])
    write(`lake/day=14/cab=${cab}/part-00000.csv`, `time,lat,lon\n${START_S},${cab},10\n${START_S + 9},${cab},10\n`);
  await expect(pingsOf(path('lake'))).rejects.toThrow('--column object_id=cab');
  expect((await pingsOf(path('lake'), { column: { object_id: 'cab' } })).column('object_id')).toEqual([
    '50',
    '50',
    '51',
    '51',
  ]);
});

test.each([
  ['an aircraft', 'time,lat,lon', (i) => [START_S + 5 * i, 40 + i / 80, 10]],
  ['a satellite', 'time,lat,lon', (i) => [START_S + 5 * i, i / 3, 10]],
  ['a track with a few spikes', 'time,lat,lon', (i) => [START_S + i, i % 25 === 0 ? 45.5 : 45, 9 + i / 1e4]],
  ['trips at the same time', 'trip_id,time,lat,lon', (i) => [i % 2, START_S + (i >> 1), 45 + (i % 2), 9 + i / 1e4]],
  ['a snapshot of a fleet', 'vehicle,time,lat,lon', (i) => [i, START_S, 45 + i / 10, 9]],
  ['a parked car that repeats itself', 'time,lat,lon', () => [START_S, 45, 9]],
])('%s makes sense', async (_, header, row) => {
  expect((await pingsOf(csv(header, 100, row))).warnings).toBe('');
});

test.each([
  [
    'ids that do not tell objects apart',
    'vehicle,time,lat,lon,bus no',
    (i) => ['tram', START_S + (i >> 1), 45 + (i % 2), 9, i % 2],
    /told apart by "vehicle". Add --column object_id="bus no"/,
  ],
  ['times from zero', 'time,lat,lon', (i) => [i, 45, 9 + i / 1e4], /has times in 1970/],
  [
    'times without seconds',
    'time,lat,lon',
    (i) => [`2024-03-14 10:${10 + (i >> 2)}`, 45, 9 + i / 200],
    /has no seconds/,
  ],
  ['dates alone', 'date,lat,lon', (i) => [`2024-03-${10 + (i >> 3)}`, 45, 9 + i / 200], /without a time of day/],
  [
    'ids cut to 15 figures',
    'imei,time,lat,lon',
    (i) => ['8939104200012340000', START_S + i, 45, 9],
    /a spreadsheet rounded/,
  ],
])('%s get a warning', async (_, header, row, warning) => {
  expect((await pingsOf(csv(header, 100, row))).warnings).toMatch(warning);
});

test('one time for a moving object stops the import, and ts=none keeps the order', async () => {
  const file = csv('device,time,lat,lon', 5, (i) => ['a', START_S, 45, 9 + i / 1e4]);
  await expect(pingsOf(file)).rejects.toThrow(/one time for all rows.*--column ts=none/);
  expect((await pingsOf(file, { column: { ts: 'none' } })).column('seq')).toEqual([0, 1, 2, 3, 4]);
});

test.each(['bus;2024-03-14 10:00:0N;POINT(10 50)', 'taxi,2024-03-14T10:00:0NZ,50.000N,10.000E'])(
  'the first row of %s is not taken for a header',
  async (row) => {
    const file = write('bare.csv', [1, 2, 3].map((second) => row.replace(/(?<=:0)N/, second)).join('\n'));
    await expect(pingsOf(file)).rejects.toThrow('It has no header');
  },
);

test('sites, readings and visits are checked too', async () => {
  const warnings = async (fields, header, row) => (await recordsOf(csv(header, 20, row), fields)).warnings;
  expect(await warnings(SITE_FIELDS, 'id,lat,lon', (i) => [i, 45, 9])).toMatch('all sites are at one position');
  expect(await warnings(SITE_FIELDS, 'code,lat,lon', (i) => ['MI', 45 + i / 10, 9])).toMatch(
    '"code" is in distant places',
  );
  expect(await warnings(READING_FIELDS, 'name,time,bikes', (i) => ['MI', START_S, i])).toMatch(
    'different counts at the same time',
  );
  const visit = (i) => [`p${i % 2}`, START_S + 9000 * (i >> 1), START_S + 9000 * (i >> 1) + 900, 45 + (i % 2), 9];
  await expect(warnings(VISIT_FIELDS, 'who,start,end,lat,lon', visit)).rejects.toThrow('--column object_id=who');
});

test('the files of a folder that are not read are named, but not the markers of Spark', async () => {
  const rows = `time,lat,lon\n${START_S},45,9\n`;
  const files = {
    'a.csv': rows,
    'a.xlsx': '',
    'b.xls': '',
    'app.log': 'started\nstopped\n',
    _SUCCESS: '',
    'README.txt': 'Hello',
  };
  for (const [name, content] of Object.entries(files)) write(`mixed/${name}`, content);
  const { warnings, column } = await pingsOf(path('mixed'));
  expect(column('object_id')).toEqual(['a']);
  expect(warnings.replaceAll(`${path('mixed')}/`, '')).toMatch(/^Skipped README.txt, a.xlsx, b.xls, app.log\./);
  const layers = await pingsOf(fixture('layers.gpkg.gz'));
  expect([layers.rows.length, layers.warnings]).toEqual([2, expect.stringMatching(/^Skipped .*\/districts\./)]);

  write('delta/_delta_log/0.json', '{}');
  write('delta/part-00000.csv', rows);
  await expect(pingsOf(path('delta'))).rejects.toThrow(/table of Delta.*table:db.name/);
});
