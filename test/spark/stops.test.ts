import { beforeAll, expect, test } from '@jest/globals';
import { cutTrips, reachS } from '../../jobs/trips/segment/cut.ts';
import { col, fn, fromRows } from '../../src/connect/index.ts';
import { Random } from '../../src/demo/random.ts';
import { METRES_PER_DEGREE } from '../../src/geo/distance.ts';
import { plainTrips } from '../support/plain-stops.ts';
import { testDatabase } from '../support/spark.ts';

const { inJob } = testDatabase('stops');
const TYPES = {
  object_id: 'string',
  trip_id: 'string',
  seq: 'bigint',
  ts: 'timestamp',
  lat: 'double',
  lon: 'double',
  accuracy_m: 'double',
  reason: 'string',
};
const START_S = 1_700_000_040;
const random = new Random(1);

/** Drives east from Milan, leg by leg: so many seconds at so many metres a second. */
function track(object_id, legs, { everyS = 10, noiseM = 0, strays = 0, ...all } = {}) {
  const metres = legs.flatMap(([seconds, mps]) => Array(seconds).fill(mps));
  let eastM = 0;
  return metres.flatMap((stepM, s) => {
    eastM += stepM;
    if (s % everyS > 0) return [];
    const errorM = () => random.normal(noiseM);
    const strayM = s > 0 && random.chance(strays) ? 700 : 0;
    const lat = 45 + (errorM() + strayM) / METRES_PER_DEGREE;
    const lon = 9 + ((eastM + errorM()) * Math.SQRT2) / METRES_PER_DEGREE;
    return { object_id, seq: s, ts: START_S + s, lat, lon, ...all };
  });
}
const DRIVE = [900, 10];
const RATES_S = [1, 10, 60, 300, 600];
const vans = RATES_S.map((everyS) =>
  track(`van ${everyS}`, [DRIVE, [everyS < 60 ? 1800 : 14_400, 0], [1500, 10]], { everyS, noiseM: 20, strays: 0.01 }),
);
const lap = (s) => [Math.cos, Math.sin].map((side) => (120 * side((2 * Math.PI * s) / 60)) / METRES_PER_DEGREE);
const objects = [
  ...vans,
  track('clean', [DRIVE, [660, 0], DRIVE]),
  track('nine minutes', [DRIVE, [540, 0], DRIVE], { noiseM: 5 }),
  track(
    'jam',
    [
      DRIVE,
      ...Array(20)
        .fill([
          [110, 0],
          [10, 3],
        ])
        .flat(),
      DRIVE,
    ],
    { noiseM: 5 },
  ),
  track('laps', [[1800, 0]], { everyS: 5 }).map((ping) => ({ ...ping, lat: lap(ping.seq)[0], lon: lap(ping.seq)[1] })),
  track('errand', [
    [1200, 0],
    [60, 10],
    [60, -10],
    [1200, 0],
  ]),
  track('garaged', [[3600, 0]], { noiseM: 20 }),
  track('heartbeat', [DRIVE, [3000, 0], DRIVE]).filter(({ seq }) => seq <= 900 || seq >= 3900 || seq % 300 === 0),
  track('minutes', [DRIVE, [1800, 0], DRIVE], { noiseM: 3 }).map((ping) => ({ ...ping, ts: ping.ts - (ping.ts % 60) })),
];
const named = track('named', [DRIVE, [1800, 0], DRIVE], { trip_id: 'mine' });

const cut = (pings, parameters = {}, options = {}) =>
  inJob(({ session }) => {
    const day = fn.floor(fn.unix_seconds(col('ts')).dividedBy(86_400));
    const rows = fromRows(session, TYPES, pings.toReversed()).withColumns({ day });
    return cutTrips(rows, { window: 1, ...parameters }, { anyToCut: true, anyUntimed: false, ...options })
      .select('object_id', 'seq', 'number', 'reason')
      .orderBy('object_id', 'seq')
      .collect();
  });
const of = (rows, object) => rows.filter((row) => row.object_id === object);
/** The first and last second of each trip that is kept. */
function spans(rows, object) {
  const kept = of(rows, object).filter((row) => !row.reason);
  return [...new Set(kept.map((row) => row.number))].map((number) => [
    kept.find((row) => row.number === number).seq,
    kept.findLast((row) => row.number === number).seq,
  ]);
}

let rows;
beforeAll(async () => void (rows = await cut([...objects.flat(), ...named])));

test.each(RATES_S)('a van that wanders and strays while parked makes two trips, at a ping every %i s', (everyS) => {
  const [[, arrivesS], [leavesS], ...more] = spans(rows, `van ${everyS}`);
  expect(more).toEqual([]);
  expect(Math.abs(arrivesS - 900)).toBeLessThanOrEqual(Math.max(40, everyS));
  expect(Math.abs(leavesS - (everyS < 60 ? 2700 : 15_300))).toBeLessThanOrEqual(Math.max(40, everyS));
});

test('trips keep the pings with which they arrive and leave, and the others of a stop are parked', () => {
  expect(spans(rows, 'clean')).toEqual([
    [0, 900],
    [1550, 2450],
  ]);
  expect(spans(rows, 'errand')).toEqual([[1190, 1320]]);
  expect(spans(rows, 'heartbeat')).toEqual([
    [0, 900],
    [3900, 4790],
  ]);
  expect(spans(rows, 'minutes')).toHaveLength(2);
  for (const object of ['clean', 'errand', 'heartbeat', 'garaged']) {
    expect(new Set(of(rows, object).flatMap((row) => row.reason ?? []))).toEqual(new Set(['parked']));
  }
});

test.each(['nine minutes', 'jam', 'laps', 'named'])('%s: not cut', (object) => {
  expect(of(rows, object).filter((row) => row.reason || row.number > 1)).toEqual([]);
});

test('the plan follows the plain rule, ping by ping', () => {
  for (const pings of objects) {
    const [{ object_id }] = pings;
    const everyS = object_id === 'minutes' ? 60 : pings[1].seq;
    const found = of(rows, object_id).map((row) => (row.reason === 'parked' ? null : row.number - 1));
    expect([object_id, found]).toEqual([object_id, plainTrips(pings, Math.min(Math.max(5 * everyS, 60), 900))]);
  }
});

test('the flag cuts trips that the pings name, and 0 cuts none', async () => {
  const given = await cut(named, { maxStop: 1500 }, { anyToCut: false });
  expect(spans(given, 'named')).toEqual([
    [0, 900],
    [2690, 3590],
  ]);
  expect(spans(await cut(vans[1], { maxStop: 0 }), 'van 10')).toEqual([[0, 4190]]);
});

test('pings beyond the reach change nothing, and each day can have its own gap', async () => {
  const dayS = 86_400 - (START_S % 86_400);
  const slower = track('slower', [[2 * dayS, 1]], { everyS: 10 }).filter(
    ({ seq }) => seq < dayS - 200 || (seq >= dayS && seq % 100 === 0),
  );
  const fromS = 3000;
  const part = await cut([...vans[2].filter(({ seq }) => seq >= fromS), ...slower], {}, { gapByDay: true });
  const beyond = (all) => of(all, 'van 60').flatMap(({ seq, reason }) => (seq > fromS + reachS({}) ? [reason] : []));
  expect(beyond(part)).toEqual(beyond(rows));
  expect(beyond(part)).toEqual(expect.arrayContaining(['parked', null]));
  expect(spans(part, 'slower')).toEqual([[0, slower.at(-1).seq]]);
});
