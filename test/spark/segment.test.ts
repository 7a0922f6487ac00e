import { beforeAll, expect, test } from '@jest/globals';
import importPings from '../../jobs/import/pings/index.ts';
import { ensureTrips } from '../../jobs/match/current-trips.ts';
import segment from '../../jobs/trips/segment/index.ts';
import { fromRows } from '../../src/connect/index.ts';
import { METRES_PER_DEGREE } from '../../src/geo/distance.ts';
import { scratchFolder } from '../support/scratch.ts';
import { testDatabase } from '../support/spark.ts';

const { run, inJob, sql } = testDatabase('segment');
const scratch = scratchFolder();
const TYPES = {
  object_id: 'string',
  trip_id: 'string',
  seq: 'bigint',
  ts: 'timestamp',
  lat: 'double',
  lon: 'double',
  accuracy_m: 'double',
  speed_mps: 'double',
  heading_deg: 'double',
  utc_offset_s: 'int',
};

/** Pings along the equator at these metres, changed at some indices. */
const track = (object_id, eastM, { everyS = 10, fromS = 0, at = {}, ...all } = {}) =>
  eastM.map((m, i) => ({
    object_id,
    seq: i,
    ts: 1.7e9 + fromS + i * everyS,
    lat: 0,
    lon: m / METRES_PER_DEGREE,
    ...all,
    ...at[i],
  }));
const steady = (count, stepM = 100) => Array.from({ length: count }, (_, i) => i * stepM);
const aside = { lat: 900 / METRES_PER_DEGREE };

const pings = [
  ...track('gap', steady(6)),
  ...track('gap', steady(4), { fromS: 50 + 61 }),
  ...track('minutely', steady(6, 800), { everyS: 70 }),
  ...track('spike', steady(9), { at: { 4: aside } }),
  ...track('second', steady(6), { at: { 1: aside } }),
  ...track('lights', [0, 140, 280, 380, 420, 421, 421, 422, 470, 590, 730]),
  ...track('parked', [0, 3, 1, 4, 2]),
  ...track('lonely', [0]),
  ...track('vague', steady(4), { at: { 2: { accuracy_m: 900 } } }),
  ...track('twice', steady(3)),
  ...track('twice', steady(3)),
  ...track('given', steady(5), { trip_id: 'mine', everyS: 3600, at: { 2: aside } }),
  ...track('a', [0], { trip_id: '1' }),
  ...track('b', [0, 5], { trip_id: '1' }),
  ...track('untimed', steady(3), { trip_id: 'line', at: { 1: { ts: null } } }),
];
const pointsByTrip = async () =>
  Object.fromEntries(
    (await sql('SELECT trip_id, count(*) AS n FROM trip_points GROUP BY 1')).map((row) => [row.trip_id, row.n]),
  );

beforeAll(() => inJob(({ tables, session }) => tables.replace('pings', fromRows(session, TYPES, pings.toReversed()))));

test('by default it cuts at gaps, drops only the spike, keeps given trips whole, and counts every ping', async () => {
  const summary = await run(segment);
  expect(await pointsByTrip()).toEqual({
    'gap-1': 6,
    'gap-2': 4,
    'minutely-1': 6,
    'spike-1': 8,
    'second-1': 5,
    'lights-1': 11,
    'vague-1': 3,
    'twice-1': 3,
    mine: 5,
    'a/1': 1,
    'b/1': 2,
    line: 3,
  });
  expect(summary.dropped.pings).toEqual({
    outlier: 2,
    repeated: 3,
    'poor accuracy': 1,
    'in a trip that goes nowhere': 5,
    'in a trip with too few pings': 1,
  });
  expect(summary.output.trip_points + 12).toBe(pings.length);
  const inOrder = await sql(`SELECT seq, lat, round(lon * ${METRES_PER_DEGREE}) AS m FROM trip_points
    WHERE trip_id IN ('spike-1', 'line') ORDER BY trip_id, seq`);
  expect(inOrder).toEqual(
    [
      [0, 100, 200],
      [0, 100, 200, 300, 500, 600, 700, 800],
    ].flatMap((trip) => trip.map((m, seq) => ({ seq, lat: 0, m }))),
  );
  expect(await sql(`SELECT points, round(length_m) AS m FROM trips WHERE trip_id = 'spike-1'`)).toEqual([
    { points: 8, m: 800 },
  ]);
});

test('flags replace the defaults and hold for given trips too', async () => {
  const ring = [
    [-1, -1],
    [0.006, -1],
    [0.006, 1],
    [-1, 1],
    [-1, -1],
  ];
  const within = scratch.write('west.geojson', JSON.stringify({ type: 'Polygon', coordinates: [ring] }));
  const summary = await run(segment, { maxGap: '2min', window: 1, minPoints: 5, minSpeed: '20km/h', within });
  expect(await pointsByTrip()).toEqual({ 'gap-1': 10, 'spike-1': 7, 'second-1': 6, 'lights-1': 10 });
  expect(summary.dropped.pings).toMatchObject({ 'outside the boundary': 8, 'in a trip that is too slow': 5 });
});

test('one flag on match keeps the other settings, and the same flag again cuts nothing', async () => {
  const pings = ['object_id,time,lat,lon', ...[0, 1, 2].map((i) => `a,${1.7e9 + 30 * i},${45 + i / 500},9`)];
  await testDatabase('settings').inJob(async (context) => {
    const cutting = () => context.tables.info('trip_points');
    await context.run(importPings, { source: scratch.write('three.csv', pings.join('\n')) });
    await context.run(segment, { maxGap: '5min', minPoints: 10 });
    const first = await cutting();
    await ensureTrips(context, { maxGap: 300 });
    expect(await cutting()).toBe(first);
    await ensureTrips(context, { maxGap: 120 });
    expect(await cutting()).toMatchObject({ rows: 0, facts: { maxGap: 120, minPoints: 10 } });
  });
});
