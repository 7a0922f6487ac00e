// One night of a database that is kept by day. test/slow/daily.test.ts has the harder ones.
import { expect, test } from '@jest/globals';
import match from '../../jobs/match/index.ts';
import { generateDrives } from '../../src/demo/drives.ts';
import { roadsCsv } from '../../src/demo/files.ts';
import { generateTown } from '../../src/demo/town.ts';
import { scratchFolder } from '../support/scratch.ts';
import { testDatabase } from '../support/spark.ts';
import { filesOf } from '../support/stored.ts';

const scratch = scratchFolder();
const town = generateTown({ blocks: 8 });
const MIDNIGHT_S = Date.parse('2024-05-05T00:00+02:00') / 1000;
const STARTS_S = [-3 * 86_400, -7200, -60, 7200].map((offsetS) => MIDNIGHT_S + offsetS);
const drives = [...generateDrives(town, STARTS_S.length)].map(({ pings }, i) =>
  pings.map((ping) => ({ ...ping, timeS: STARTS_S[i] + ping.timeS - pings[0].timeS })),
);
const file = (name, isIn) =>
  scratch.write(
    name,
    [
      'object_id,time,lat,lon',
      ...drives
        .flat()
        .filter(isIn)
        .map(({ timeS, lat, lon }) => `van,${timeS},${lat},${lon}`),
    ].join('\n'),
  );

test('a night matches its own trips and the one across midnight, with the settings and the zone of the first run', async () => {
  const { database, run, sql } = testDatabase('night');
  const [roads, pings] = [
    scratch.write('roads.csv', [...roadsCsv(town)].join('')),
    file('first.csv', ({ timeS }) => timeS < MIDNIGHT_S),
  ];
  await run(match, { roads, pings, byDay: true, timeZone: 'Europe/Rome', maxGap: 300, window: 1 });
  const firstDay = () => filesOf(database).filter((name) => name.includes('day=2024-05-02'));
  const before = firstDay();

  const { lines, notes } = await run(match, {
    pings: file('next.csv', ({ timeS }) => timeS >= MIDNIGHT_S),
    append: true,
    maxGap: '5min',
  });
  expect(lines).toContain('Matching 2 trips; 2 keep their routes.');
  expect(notes.join()).not.toContain('again');
  expect([before.length, firstDay()]).toEqual([6, before]);
  const trips = await sql('SELECT trip_id, day, count(*) AS points FROM matched_points GROUP BY 1, 2 ORDER BY 1');
  expect(trips.map(Object.values)).toEqual([
    ['van-20240501T220000Z', '2024-05-02', drives[0].length],
    ['van-20240504T200000Z', '2024-05-04', drives[1].length],
    ['van-20240504T215900Z', '2024-05-04', drives[2].length],
    ['van-20240505T000000Z', '2024-05-05', drives[3].length],
  ]);
});
