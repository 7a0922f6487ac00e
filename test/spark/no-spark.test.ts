import { beforeAll, expect, test } from '@jest/globals';
import importPings from '../../jobs/import/pings/index.ts';
import { sparkHash } from '../../jobs/output/report/spark-hash.ts';
import { REASONS } from '../../jobs/trips/segment/cut.ts';
import { scratchFolder } from '../support/scratch.ts';
import { testDatabase } from '../support/spark.ts';
import { cutHere, cutOnSpark, firstDifference, fleetCsv } from '../support/twin-cutters.ts';

const database = testDatabase('twins');
const { write } = scratchFolder();
const pings = write('fleet.csv', fleetCsv(1));
const triangle = [
  [8.9, 44.9],
  [9.2, 44.9],
  [8.9, 45.2],
  [8.9, 44.9],
];
const within = write('area.geojson', JSON.stringify({ type: 'Polygon', coordinates: [triangle] }));
let repeated;

beforeAll(async () => {
  ({ repeated } = (await database.run(importPings, { source: pings })).dropped.pings);
});

test.each([
  ['by default', {}, ['inaccurate', 'parked', 'spike', 'few', 'nowhere']],
  [
    'with every flag',
    { maxGap: 120, maxStop: 200, window: 7, maxAccuracy: 50, minPoints: 4, minRadius: 60, minSpeed: 1, within },
    Object.keys(REASONS),
  ],
])('the cutter of --no-spark makes the trips of the plan %s', async (_, flags, reasons) => {
  const [spark, here] = [await cutOnSpark(database, flags), await cutHere(pings, flags)];
  expect(firstDifference(here.trips, spark.trips)).toBeUndefined();
  expect(firstDifference(here.points, spark.points)).toBeUndefined();
  expect(here.dropped).toEqual({ ...spark.dropped, repeated: repeated + (spark.dropped.repeated ?? 0) });
  expect(Object.keys(spark.dropped)).toEqual(expect.arrayContaining(reasons.map((name) => REASONS[name])));
  expect(spark.trips.filter((trip) => trip.includes('/')).length).toBeGreaterThan(5);
});

test('the report draws its trips by the same hash', async () => {
  const ids = ['', 'a', 'van 12-3', '20000589-12', 'é😀é'];
  const [row] = await database.sql(`SELECT ${ids.map((id, i) => `hash('${id}') AS h${i}`).join()}`);
  expect(ids.map(sparkHash)).toEqual(Object.values(row));
});
