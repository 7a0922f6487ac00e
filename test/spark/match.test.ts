import { beforeAll, expect, test } from '@jest/globals';
import { existsSync, readFileSync } from 'node:fs';
import evaluate from '../../jobs/trips/evaluate/index.ts';
import importPings from '../../jobs/import/pings/index.ts';
import match from '../../jobs/match/index.ts';
import traffic from '../../jobs/trips/traffic.ts';
import { generateDrives } from '../../src/demo/drives.ts';
import { pingsCsv, roadsCsv } from '../../src/demo/files.ts';
import { generateTown } from '../../src/demo/town.ts';
import { METRES_PER_DEGREE } from '../../src/geo/distance.ts';
import { createMatcher, readNetwork } from '../../src/index.ts';
import { scratchFolder } from '../support/scratch.ts';
import { testDatabase } from '../support/spark.ts';
import { UNJOINED } from '../support/unjoined.ts';

const scratch = scratchFolder();
const written = (name, chunks) => scratch.write(name, [...chunks].join(''));

const town = testDatabase('town');
const streets = generateTown({ blocks: 7 });
const drives = [...generateDrives(streets, 30)];
const roads = written('roads.csv', roadsCsv(streets));
const pings = written('pings.csv', pingsCsv(drives.flatMap((drive) => drive.pings)));

test('--explain prints the plans of the whole job and writes nothing', async () => {
  const { plans } = await town.run(match, { roads, pings, out: scratch.path('never'), explain: true });
  expect(plans.map(({ name }) => name)).toEqual(expect.arrayContaining(['pings', 'trip_points', 'matched_edges']));
  expect(plans.find(({ name }) => name === 'UDF match').plan).toContain('ScriptTransformation');
  expect(await town.sql(`SHOW DATABASES LIKE '${town.database}'`)).toEqual([]);
  expect(existsSync(scratch.path('never'))).toBe(false);
});

test('one command takes files to tables and files, with the routes of the matcher alone', async () => {
  const { status, stdout } = await town.cli(
    'match',
    '--roads',
    roads,
    '--pings',
    pings,
    '--out',
    scratch.path('out'),
    '--json',
  );
  expect(status).toBe(0);
  const summary = JSON.parse(stdout);
  expect(summary).toMatchObject({ plan: 'broadcast', trips: { matched: 30 } });
  expect(summary.output.matched_points).toBe(summary.input.pings);

  const matcher = createMatcher(await readNetwork(roads));
  const matchDrive = ({ pings }) => {
    const [lat, lon] = ['lat', 'lon'].map((axis) => pings.map((ping) => Number(ping[axis].toFixed(6))));
    return matcher.match({ time: pings.map((ping) => ping.timeS), lat, lon });
  };
  const expected = drives.map((one) => [one.tripId, matchDrive(one).edges.map((e) => `${e.edgeId} ${e.forward}`)]);
  const [header, ...rows] = readFileSync(scratch.path('out/matched_edges.csv'), 'utf8')
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));
  expect(header.slice(0, 5)).toEqual(['trip_id', 'part', 'seq', 'edge_id', 'forward']);
  for (const [trip, route] of expected)
    expect(rows.filter((row) => row[0] === trip).map((row) => `${row[3]} ${row[4]}`)).toEqual(route);
  expect(JSON.parse(readFileSync(scratch.path('out/matched_trips.geojson'), 'utf8')).features).toHaveLength(30);
  expect(await town.sql(UNJOINED)).toEqual([{ n: 0 }]);
  const { routeConfidence, noiseM, edges } = matchDrive(drives[0]);
  expect(
    await town.sql(`SELECT route_confidence, noise_m, clock_trusted, e.confidence, closed_road
      FROM matched_trips JOIN matched_edges e USING (trip_id) WHERE trip_id = '${drives[0].tripId}' ORDER BY seq`),
  ).toEqual(
    edges.map(({ confidence }) => ({
      route_confidence: expect.closeTo(routeConfidence, 2),
      noise_m: expect.closeTo(noiseM, 1),
      clock_trusted: true,
      confidence: expect.closeTo(confidence, 2),
      closed_road: false,
    })),
  );
  // One short drive lies up to 49 m from its roads.
  expect(drives.filter((one) => matchDrive(one).noiseM > 20)).toHaveLength(1);
  expect(summary).toMatchObject({ routeConfidence: expect.closeTo(1, 1), noisyTrips: 1, untrustedClocks: 0 });
  expect(
    await town.sql(
      `SELECT job, outcome, rows_out['matched_trips'] AS trips, step_seconds['match'] > 0 AS timed FROM job_runs`,
    ),
  ).toEqual([{ job: 'match', outcome: 'succeeded', trips: 30, timed: true }]);
});

test('swapped coordinates are named as the cause, and every earlier table stays', async () => {
  const swapped = written(
    'swapped.csv',
    pingsCsv(drives[0].pings.map((ping) => ({ ...ping, lat: ping.lon, lon: ping.lat }))),
  );
  await expect(town.run(match, { pings: swapped })).rejects.toThrow(/swapped/);
  expect(
    await town.sql('SELECT count(DISTINCT trip_id) AS n FROM pings UNION ALL SELECT count(*) FROM matched_trips'),
  ).toEqual([{ n: 30 }, { n: 30 }]);
});

// Five edges of 200 m in a row. Three trips drive from the middle of the first to the middle of the last
// at 10 m/s, on Sunday at 23:30 UTC. One of them waits 20 s on the third edge; all are parked at first.
const row = testDatabase('row');
const east = (metres) => (metres / METRES_PER_DEGREE).toFixed(7);
const drive = (trip, waitS) =>
  [
    [-300, 100],
    ...[100, 200, 300, 400, 500].map((m) => [m / 10, m]),
    ...[500, 600, 700, 800, 900].map((m) => [m / 10 + waitS, m]),
  ]
    .map(([s, m]) => `${trip},${Date.UTC(2026, 2, 1, 23, 30) / 1000 + s},0.00001,${east(m)}\n`)
    .join('');

beforeAll(async () => {
  const edges = [0, 1, 2, 3, 4].map(
    (i) => `e${i},${i},${i + 1},false,"LINESTRING (${east(200 * i)} 0, ${east(200 * i + 200)} 0)"\n`,
  );
  const roads = written('row.csv', ['edge_id,source,target,oneway,wkt\n', ...edges]);
  await row.run(match, {
    roads,
    pings: written('three.csv', ['trip_id,time,lat,lon\n', drive('a', 0), drive('b', 20), drive('c', 20)]),
  });
});

test('traffic counts waits, by local hour, and takes no speed from a partly driven edge', async () => {
  await row.run(traffic, { timeZone: 'Europe/Rome' });
  const speeds = [null, 10, 5, 10, null];
  expect(
    await row.sql(
      'SELECT edge_id, forward, weekday, hour, trips, round(median_speed_mps) AS mps FROM edge_traffic ORDER BY 1',
    ),
  ).toEqual(speeds.map((mps, i) => ({ edge_id: `e${i}`, forward: true, weekday: 1, hour: 0, trips: 3, mps })));
});

test('traffic leaves out parking, impossible speeds and false clocks, keeps jams and coarse clocks, and takes the zone of the match', async () => {
  /** Pings every 10 s from the middle of the first edge, leg by leg: so many pings, so many metres apart. */
  const legs = (trip, hour, ...steps) => {
    let metres = 100;
    return steps
      .flatMap(([count, stepM, everyS = 10]) => Array(count).fill([stepM, everyS]))
      .reduce((all, [stepM, everyS]) => [...all, [all.at(-1)[0] + everyS, (metres += stepM)]], [[0, metres]])
      .map(([s, m]) => `${trip},${Date.UTC(2026, 2, 2, hour) / 1000 + s},0.00001,${east(m)}\n`);
  };
  const fleet = testDatabase('fleet');
  const pings = written('fleet.csv', [
    'trip_id,time,lat,lon\n',
    ...legs('parks', 0, [4, 100], [70, 0], [4, 100]),
    ...legs('sleeps', 1, [4, 100], [1, 0, 7200], [4, 100]),
    ...legs('crawls', 5, [3, 100], [80, 2.5], [3, 100]),
    ...legs('races', 6, [6, 50, 5], [4, 50, 0.9], [6, 50, 5]),
    ...legs('counts', 7, [8, 100, 1]),
    ...legs('rounds', 8, [16, 50]).map((line) => line.replace(/\d+/, (time) => time - (time % 60))),
  ]);
  const { lines } = await fleet.run(match, { roads: scratch.path('row.csv'), pings, timeZone: 'Asia/Tokyo', noise: 4 });
  expect(lines.join()).toMatch(/clock was not believed in 1 of 6 trips/);
  expect(await fleet.sql('SELECT DISTINCT noise_m FROM matched_trips')).toEqual([{ noise_m: 4 }]);
  const { dropped } = await fleet.run(traffic);
  expect(dropped.passages).toEqual({ parked: 2, 'at an impossible speed': 1, 'by a clock that was not believed': 5 });
  expect(
    await fleet.sql(`SELECT hour, round(median_speed_mps, 2) AS mps FROM edge_traffic WHERE edge_id = 'e2' ORDER BY 1`),
  ).toEqual([
    { hour: 14, mps: 0.25 },
    { hour: 17, mps: 5 },
  ]);
});

test('evaluate gives the measures worked out by hand, and refuses routes on other roads', async () => {
  const route = (trip, edges) => edges.map((edge, seq) => `${trip},${seq},e${edge},true\n`);
  const header = 'trip_id,seq,edge_id,forward\n';
  // a is right, b has two edges too many, and d was never matched.
  const truth = written('truth.csv', [
    header,
    ...route('a', [0, 1, 2, 3, 4]),
    ...route('b', [0, 1, 2]),
    ...route('d', [0]),
  ]);
  expect(await row.run(evaluate, { truth })).toMatchObject({
    trips: 3,
    accuracy: 72.73,
    mismatch: 33.33,
    conformity: 72.73,
    deviation: 11.11,
    beta: 0,
    worst: [
      { tripId: 'b', sharedM: 600, missedM: 0, addedM: 400 },
      { tripId: 'd', sharedM: 0, missedM: 200, addedM: 0 },
    ],
  });
  await expect(row.run(evaluate, { truth: written('other.csv', [header, ...route('a', [9])]) })).rejects.toThrow(
    /edge e9 of trip a/,
  );
});

test('trips are cut again when the pings have changed', async () => {
  await row.run(importPings, { source: written('one.csv', ['trip_id,time,lat,lon\n', drive('z', 0)]) });
  const { notes } = await row.run(match);
  expect(notes.join()).toMatch(/pings have changed/);
  expect(await row.sql('SELECT trip_id, status FROM matched_trips')).toEqual([{ trip_id: 'z', status: 'matched' }]);
});

test('roads are imported and compiled again only when their file or their table has changed', async () => {
  const file = scratch.path('row.csv');
  const again = async (given) => {
    await row.run(match, given);
    const { version } = await row.inJob(({ tables }) => tables.info('road_edges'));
    const [{ route }] = await row.sql(
      `SELECT array_join(sort_array(collect_list(edge_id)), ' ') AS route FROM matched_edges`,
    );
    return { version, route };
  };
  const { version } = await row.inJob(({ tables }) => tables.info('road_edges'));
  expect(await again({ roads: file })).toEqual({ version, route: 'e0 e1 e2 e3 e4' });

  await row.sql(
    `CREATE TABLE edited AS SELECT replace(edge_id, 'e2', 'x') AS edge_id, * EXCEPT (edge_id) FROM road_edges`,
  );
  await row.sql('INSERT OVERWRITE road_edges SELECT * FROM edited');
  expect((await again({})).route).toBe('e0 e1 e3 e4 x');
  expect((await again({ roads: file })).route).toBe('e0 e1 e2 e3 e4');
  scratch.write('row.csv', readFileSync(file, 'utf8').replace('e3', 'e9'));
  expect((await again({ roads: file })).route).toBe('e0 e1 e2 e4 e9');
});
