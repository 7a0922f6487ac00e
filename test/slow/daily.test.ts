// A database that is kept by day. Each test goes on from the one before.
import { expect, test } from '@jest/globals';
import forget from '../../jobs/forget/index.ts';
import importPings from '../../jobs/import/pings/index.ts';
import match from '../../jobs/match/index.ts';
import segment from '../../jobs/trips/segment/index.ts';
import { generateDrives } from '../../src/demo/drives.ts';
import { roadsCsv } from '../../src/demo/files.ts';
import { generateTown } from '../../src/demo/town.ts';
import { scratchFolder } from '../support/scratch.ts';
import { testDatabase } from '../support/spark.ts';
import { filesOf } from '../support/stored.ts';

const scratch = scratchFolder();
const town = generateTown({ blocks: 8 });
const roads = scratch.write('roads.csv', [...roadsCsv(town)].join(''));
const drives = [...generateDrives(town, 16)].map(({ pings }) => pings);
const timeZone = 'Europe/Rome';
const at = (day, time) => Date.parse(`2024-05-0${day}T${time}+02:00`) / 1000;

/** The next drive, with its middle at this time. */
function drive(object, middleS, trip = '') {
  const pings = drives.pop();
  const shiftS = middleS - pings[pings.length >> 1].timeS;
  return pings.map(({ timeS, lat, lon }) => ({ object, trip, timeS: timeS + shiftS, lat, lon }));
}
const parked = (last, untilS) =>
  Array.from({ length: (untilS - last.timeS) / 60 }, (_, i) => ({ ...last, timeS: last.timeS + 60 * (i + 1) }));
const beforeParking = drive('van', at(2, '22:00'));
const loop = drives.pop();
const PINGS = [
  ...[1, 2, 3, 5, 8].flatMap((day) => drive('van', at(day, '09:00'))),
  ...drive('cab', at(2, '00:00')),
  ...drive('cab', at(3, '00:00')),
  ...beforeParking,
  ...parked(beforeParking.at(-1), at(3, '06:00')),
  // It never rests from the 2nd to the 6th, so the last of these days changes a trip of the first.
  ...Array.from({ length: 1300 }, (_, i) => ({
    ...loop[(i * 7) % loop.length],
    object: 'ferry',
    trip: '',
    timeS: at(2, '12:00') + 240 * i,
  })),
  ...drive('bus', at(1, '12:00'), 'T'),
  ...drive('bus', at(8, '12:00'), 'T'),
  ...drive('tram', at(5, '12:00'), 'T'),
];
const dayOf = ({ timeS }) => Math.floor((timeS - at(1, '00:00')) / 86_400) + 1;
const isLate = (ping) => ping.object === 'van' && ping.timeS > at(1, '09:00') && ping.timeS < at(1, '10:00');
let files = 0;
const csv = (isIn) =>
  scratch.write(
    `${files++}.csv`,
    [
      'object_id,trip_id,time,lat,lon',
      ...PINGS.filter(isIn).map((p) => [p.object, p.trip, p.timeS, p.lat, p.lon].join()),
    ].join('\n'),
  );
const ofDays = (...days) => csv((ping) => days.includes(dayOf(ping)) && !isLate(ping));

const daily = testDatabase('daily');
const TABLES = ['trips', 'trip_points', 'matched_trips', 'matched_edges', 'matched_points'];
const digests = ({ sql }) =>
  sql(
    `${TABLES.map((table) => `SELECT '${table}' AS name, day, count(*) AS n, bit_xor(xxhash64(*)) AS digest FROM ${table === 'trips' ? '(SELECT trip_id, object_id, started_at, ended_at, points, round(length_m), day FROM trips)' : table} GROUP BY day`).join(' UNION ALL ')} ORDER BY 1, 2`,
  );
const ids = async () => (await daily.sql('SELECT trip_id FROM trips ORDER BY 1')).map((row) => row.trip_id);
const daysWritten = (before) =>
  [
    ...new Set(
      filesOf(daily.database).flatMap((file) =>
        before.includes(file) ? [] : (/day=2024-05-0(\d)/.exec(file)?.[1] ?? []),
      ),
    ),
  ].sort();

test('an existing database is converted, and remembers its zone', async () => {
  await daily.run(match, { roads, pings: ofDays(1), maxGap: '5min', minPoints: 5 });
  const { notes } = await daily.run(match, { pings: ofDays(2, 3, 4), append: true, byDay: true, timeZone });
  expect(notes.join()).toContain('by day, in Europe/Rome');
  expect(await daily.sql("SELECT min(ts) AS first, hour(min(ts)) AS hour FROM pings WHERE day = '2024-05-02'")).toEqual(
    [{ first: '2024-05-01T22:00:00Z', hour: 0 }],
  );
  const [{ plan }] = await daily.sql("EXPLAIN SELECT * FROM matched_edges WHERE day = '2024-05-02'");
  expect(plan).toMatch(/PartitionFilters: \[.*2024-05-02/);
});

test('a new day rewrites only the days whose trips it changes, and trips keep their ids', async () => {
  const [before, idsBefore] = [filesOf(daily.database), await ids()];
  await daily.run(importPings, { source: ofDays(8), append: true });
  const { lines } = await daily.run(match);
  // The bus's trip T began on the 1st.
  expect(daysWritten(before)).toEqual(['1', '8']);
  expect(lines).toContain(`Matching 2 trips; ${idsBefore.length - 1} keep their routes.`);
  expect(await ids()).toEqual(expect.arrayContaining(idsBefore));
});

test('a day given twice changes nothing', async () => {
  const before = filesOf(daily.database);
  const { dropped, output } = await daily.run(match, { pings: ofDays(3), append: true, maxGap: 300 });
  expect(dropped).toEqual({ pings: { 'already in the table': PINGS.filter((ping) => dayOf(ping) === 3).length } });
  expect([output, filesOf(daily.database)]).toEqual([{}, before]);
});

test('late pings and days out of order give what one run over everything gives', async () => {
  await daily.run(importPings, { source: ofDays(6), append: true });
  await daily.run(segment, { maxGap: 300, minPoints: 5 });
  await daily.run(match, { pings: csv((ping) => dayOf(ping) === 5 || isLate(ping)), append: true });
  const once = testDatabase('once');
  const everything = { pings: csv(() => true), maxGap: 300, minPoints: 5, timeZone };
  await once.run(match, { roads, ...everything, byDay: true });
  expect(await digests(daily)).toEqual(await digests(once));
  expect(await ids()).toEqual(expect.arrayContaining(['T', 'tram/T', 'ferry-20240502T100000Z']));

  const plain = testDatabase('plain');
  await plain.inJob(async (context) => {
    await context.run(importPings, { source: everything.pings });
    await context.run(segment, { maxGap: 300, minPoints: 5 });
  });
  const spans = 'SELECT object_id, started_at, ended_at, points FROM trips ORDER BY 1, 2';
  expect(await daily.sql(spans)).toEqual(await plain.sql(spans));
});

test('forget removes an object, then the first days, from the tables and their files', async () => {
  const before = filesOf(daily.database);
  const tram = await daily.run(forget, { object: 'tram' });
  expect(Object.keys(tram.removed).sort()).toEqual(['pings', ...TABLES].sort());
  expect([tram.stale, daysWritten(before)]).toEqual([[], ['5']]);

  const early = await daily.run(forget, { before: '2024-05-03' });
  expect(early.stale).toContain('trips');
  expect(filesOf(daily.database).filter((file) => /day=2024-05-0[12]/.test(file))).toEqual([]);
  const { notes } = await daily.run(match, { tau: 80 });
  expect(notes).toEqual(['The settings have changed: matching all days again.']);
  // What is left of the trips that ran past the date makes trips of its own.
  const objects = await daily.sql('SELECT object_id, min(day) AS day FROM matched_trips GROUP BY 1 ORDER BY 1');
  expect(objects.map(Object.values)).toEqual([
    ['bus', '2024-05-08'],
    ['cab', '2024-05-03'],
    ['ferry', '2024-05-03'],
    ['van', '2024-05-03'],
  ]);
});
