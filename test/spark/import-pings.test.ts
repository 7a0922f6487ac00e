import { expect, test } from '@jest/globals';
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import importPings from '../../jobs/import/pings/index.ts';
import { readSources } from '../../jobs/import/pings/sources.ts';
import { ReadLog } from '../../src/formats/records/read-log.ts';
import { fixture } from '../support/read-pings.ts';
import sqlJob from '../../jobs/output/sql.ts';
import { warehouseFolder } from '../../src/spark/folders.ts';
import { ServerState } from '../../src/spark/server-state.ts';
import { scratchFolder } from '../support/scratch.ts';
import { testDatabase } from '../support/spark.ts';

const { write, path } = scratchFolder();
const { database, run, sql, cli, inJob } = testDatabase('pings');
const uri = (file) => decodeURI(pathToFileURL(file).href);
const stored = () => sql('SELECT object_id, ts, lat FROM pings ORDER BY ts NULLS LAST, seq');

const ROWS = ['007,2024-03-14T10:00:15Z,45.2,9', '007,2024-03-14T10:00:00Z,45.1,9', '007,2024-03-14T10:00:15Z,45.2,9'];
const FLEET = write('fleet.csv', `id,time,lat,lon\n${ROWS.join('\n')}\n007,soon,45,9\n`);
const LOOP = write(
  'loop.gpx',
  `<gpx version="1.1"><rte>${[1, 2, 1].map((lat) => `<rtept lat="${lat}" lon="9"/>`).join('')}</rte></gpx>`,
);
const EXPECTED = [
  { object_id: '007', ts: '2024-03-14T10:00:00Z', lat: 45.1 },
  { object_id: '007', ts: '2024-03-14T10:00:15Z', lat: 45.2 },
  ...[1, 2, 1].map((lat) => ({ object_id: 'loop', ts: null, lat })),
];

test('repeated rows are stored once, also across --append, and a failed import leaves the table whole', async () => {
  const first = await cli('import', 'pings', FLEET, '--append', '--json');
  expect(JSON.parse(first.stdout)).toMatchObject({
    input: { pings: 4 },
    output: { pings: 2 },
    dropped: { pings: { repeated: 1, 'unreadable ts': 1 } },
  });
  expect(first.stderr).toMatch(
    /Read .*fleet.csv as CSV, UTF-8, commas; object_id=id[^]*1 unreadable ts \(.*fleet.csv:5\)/,
  );

  const second = await run(importPings, { source: [FLEET, LOOP], append: true });
  expect(second.dropped.pings).toEqual({ repeated: 1, 'unreadable ts': 1, 'already in the table': 2 });
  const third = await run(importPings, { source: LOOP, append: true });
  expect(third.dropped.pings).toEqual({ 'already in the table': 3 });

  const bad = write('bad.csv', 'time,lat,lon\n1700000000,north,9\n');
  await expect(run(importPings, { source: bad })).rejects.toThrow(/No row of .*bad.csv could be used/);
  expect((await run(importPings, { source: FLEET, explain: true })).plans.map(({ name }) => name)).toEqual(['pings']);
  expect(await stored()).toEqual(EXPECTED);
});

test('an object that is named after its file keeps its name under --append', async () => {
  const vans = testDatabase('vans');
  await vans.run(importPings, { source: fixture('two-vans/van1/track.csv') });
  const moved = write('moved/track.csv', readFileSync(fixture('two-vans/van1/track.csv')));
  const later = write('van3/track.csv', 'time,lat,lon\n2024-06-01T08:00:00Z,45,9\n');
  const source = [moved, fixture('two-vans/van2/track.csv')];
  expect((await vans.run(importPings, { source, append: true })).dropped.pings).toEqual({ 'already in the table': 6 });
  expect((await vans.run(importPings, { source: later, append: true })).notes.join()).toMatch('is named van3/track');
  expect(await vans.sql('SELECT object_id, count(*) AS n FROM pings GROUP BY 1 ORDER BY 1')).toEqual([
    { object_id: 'track', n: 6 },
    { object_id: 'van2/track', n: 6 },
    { object_id: 'van3/track', n: 1 },
  ]);
});

/** The rows that reading gives, and its log, without storing them. */
function read(inputs, timeZone = 'UTC') {
  const work = async (context) => {
    const results = [];
    for (const input of inputs) {
      const log = new ReadLog();
      const { rows } = await readSources(context, [input], { timeZone }, log);
      const pings = await rows.drop('seq', 'in_line').orderBy('ts', 'lat').collect();
      results.push({ pings, dropped: log.tally.counts(), manner: log.manners().join() });
    }
    return results;
  };
  return inJob(work, { timeZone });
}

test.each([
  [
    'day-first dates and decimal commas',
    `\uFEFFTarga;Data;Ora;Latitudine;Longitudine;Velocità (km/h)
    007;14/03/2024;10:00:00;45,5;9,25;36\n;;;;;\n"a;""b""";1/7/2024;9:30;45,75;9,5;-1
    007;31/03/2024;02:30:00;45;9;\n007;31/02/2024;10:00:00;45;9;\n007;14/03/2024;;45;9;\n;14/03/2024;10:00:00;45;9;
    007;14/03/2024;10:00:00;0;0;\n007;14/03/2024;10:00:00;95;9;\n007;14/03/2024;10:00:00;x;9;\n007;14/03/2024;10:00:00;4;5;9;1`,
  ],
  [
    'ISO times with offsets',
    'time,lat,lon\n2024-03-14T10:00:00.25+05:30,1,2\n2024-03-14T10:00:00Z,1,2\n2024-01-14 10:00:00,1,2\n2024-03-14 10:00:00-08,1,2\n10:00,1,2\n',
  ],
  [
    'Unix times in JSON Lines',
    ['1700000000123', '1700000001', '0'].map((time) => `{"u":{"uid":1},"ts":${time},"lat":1,"lon":2}\n`).join(''),
  ],
  [
    'AIS',
    'MMSI,time,lat,lon,SOG,COG,Heading\n1,1700000000,1,2,10,90,511\n1,1700000001,1,2,,360,511\n1,1700000002,1,2,0,90,80\n,1700000003,,,,,\n',
  ],
  [
    'a column of zones',
    'time,lat,lon,tz\n1700000000,1,2,Asia/Tokyo\n1700000001,1,2,America/New_York\n1700000002,1,2,\n',
  ],
])('a plan reads %s as this process does', async (name, content) => {
  const file = write(`${name}.${content[0] === '{' ? 'jsonl' : 'csv'}.gz`, gzipSync(content));
  const [here, there] = await read([file, uri(file)], 'Europe/Rome');
  expect(there.manner).toMatch('by Spark');
  expect(there.pings).toEqual(here.pings);
  expect(there.dropped).toEqual(here.dropped);
  expect(here.pings.length).toBeGreaterThan(1);
});

test('what a plan cannot read comes through this process: files whose headers differ, GPX, nested lists', async () => {
  write('mixed/a.csv', 'id,time,lat,lon\na,1700000000,45,9\n');
  write('mixed/b.csv', 'id,time,lon,lat\nb,1700000001,9,46\n');
  const nested = write('nested.jsonl', '{"uid":1,"fixes":[{"time":1700000000,"lat":45,"lon":9}]}\n'.repeat(2));
  const [mixed, gpx, lists] = await read([uri(path('mixed')), uri(LOOP), uri(nested)]);
  expect(lists.pings).toHaveLength(2);
  expect(mixed.pings.map(({ lat }) => lat)).toEqual([45, 46]);
  expect(gpx.pings).toHaveLength(3);
});

test('partitions give the same ids in a plan, and rows that stay in Spark are checked for sense', async () => {
  for (const [id, lat] of [
    ['007', 45],
    ['a%2Fb c+d', 46],
    ['__HIVE_DEFAULT_PARTITION__', 47],
  ]) {
    write(`lake/vehicle_id=${id}/day=14/part-00000.csv`, `time,lat,lon\n1700000000,${lat},9\n1700000010,${lat},9\n`);
  }
  const [here, there] = await read([path('lake'), uri(path('lake'))]);
  expect(there.manner).toMatch('by Spark');
  expect(there.pings.map(({ object_id }) => object_id)).toEqual(['007', 'a/b c+d', '007', 'a/b c+d']);
  expect([there.pings, there.dropped]).toEqual([here.pings, here.dropped]);
  await expect(run(importPings, { source: uri(fixture('unknown-id-column.csv')) })).rejects.toThrow(
    /distant places at the same time.*Add --column object_id=cab;/,
  );
});

test('a Hive table is read by its column names, with nested fields and lines', async () => {
  await sql(`CREATE TABLE ${database}.raw USING parquet AS SELECT named_struct('id', 9007199254740993L) AS vehicle,
    TIMESTAMP '2024-03-14 10:00:00Z' AS \`GPS Time\`, CAST(lat AS DOUBLE) AS y, 9 AS x FROM VALUES (45.5), (45.5), (NULL) AS t(lat)`);
  await sql(`CREATE VIEW ${database}.lines AS SELECT 't' AS trip_id, TIMESTAMP_NTZ '2024-03-14 12:00:00' AS ts,
    array(array(9, 1), array(9, 2)) AS polyline`);
  const source = [`table:${database}.raw`, 'table:lines'];
  const summary = await run(importPings, { source, interval: 15, timeZone: 'Europe/Rome' });
  expect(summary.dropped.pings).toEqual({ 'no lat': 1, repeated: 1 });
  expect(await stored()).toEqual([
    { object_id: '9007199254740993', ts: '2024-03-14T10:00:00Z', lat: 45.5 },
    { object_id: 'lines', ts: '2024-03-14T11:00:00Z', lat: 1 },
    { object_id: 'lines', ts: '2024-03-14T11:00:15Z', lat: 2 },
  ]);
});

test('a missing or transactional table, a missing URI and a truncated file on the cluster are errors of the input', async () => {
  const lines = Array.from({ length: 5000 }, (_, index) => `${1_700_000_000 + index},45,9\n`);
  const cut = write('cut.csv.gz', gzipSync(`time,lat,lon\n${lines.join('')}`).subarray(0, -50));
  await sql(
    `CREATE TABLE ${database}.acid (lat DOUBLE) CLUSTERED BY (lat) INTO 2 BUCKETS STORED AS ORC TBLPROPERTIES ('transactional' = 'TRUE')`,
  );
  await sql(`CREATE VIEW ${database}.over_acid AS SELECT (SELECT max(lat) FROM ${database}.acid) AS lat`);
  for (const [source, message] of [
    ['table:absent', /There is no table:absent/],
    ['table:acid', /acid is a transactional/],
    ['table:over_acid', /over_acid reads the transactional/],
    [uri(path('absent')), /does not exist where Spark runs/],
    [uri(cut), /Spark cannot read/],
  ]) {
    await expect(run(importPings, { source })).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringMatching(message),
    });
  }
});

test('on a metastore that others share, a query that reads a transactional table is refused, and no other', async () => {
  const { port, token } = new ServerState(warehouseFolder()).running();
  const query = (text) => run(sqlJob, { query: text, remote: `sc://127.0.0.1:${port}/;token=${token}` });
  for (const text of ['SELECT count(*) FROM acid', 'CREATE TABLE copy AS SELECT * FROM over_acid']) {
    await expect(query(text)).rejects.toThrow(/query reads the transactional \(ACID\) table \w+\.acid/);
  }
  await query('CREATE TABLE once (acid INT)');
  await query("EXECUTE IMMEDIATE 'INSERT INTO once VALUES (1)'");
  expect((await query('SELECT acid FROM once')).rows).toEqual([{ acid: 1 }]);
  await expect(query('SELECT * FROM absent')).rejects.toThrow(/There is no table absent/);
  await query('DROP TABLE acid');
});
