import { beforeAll, expect, test } from '@jest/globals';
import { asyncBufferFromFile, parquetReadObjects } from 'hyparquet';
import { existsSync, readFileSync } from 'node:fs';
import { exportPlan } from '../../jobs/output/export/export-plan.ts';
import exportJob from '../../jobs/output/export/index.ts';
import importRoads from '../../jobs/import/roads.ts';
import { node, osmPbf, relation, way } from '../support/osm-files.ts';
import { readRoads } from '../unit/roads/read-roads.ts';
import { scratchFolder } from '../support/scratch.ts';
import { testDatabase } from '../support/spark.ts';

const { write, path } = scratchFolder();
const { run, sql, inJob } = testDatabase('roads');
const TOWN = [
  ...[node(1, 9, 45), node(2, 9, 45.001), node(3, 9, 45.002), node(4, -9, 45)],
  way(7, [1, 2], { highway: 'primary', name: '=Via "Po"', oneway: 'yes' }),
  way(8, [2, 3], { highway: 'cycleway' }),
  way(9, [2, 4], { highway: 'service', access: 'private' }),
  relation(1, ['from way 7', 'via node 2', 'to way 8'], { type: 'restriction', restriction: 'no_straight_on' }),
];
const lines = (name) => readFileSync(path(name), 'utf8').trimEnd().split('\n');

let imported;
beforeAll(async () => {
  imported = await run(importRoads, {
    source: write('town.osm.pbf', osmPbf(TOWN)),
    profile: 'bicycle',
    openOnly: true,
  });
});

test('an import accounts for every way, and stores the restrictions and the profile', async () => {
  expect(imported).toMatchObject({
    input: { ways: 3, 'turn restrictions': 1 },
    dropped: { ways: { closed: 1 } },
    output: { road_edges: 2, turn_restrictions: 1 },
  });
  expect(await sql('SELECT * FROM turn_restrictions')).toEqual([
    {
      from_edge: '7000',
      from_forward: true,
      to_edge: '8000',
      to_forward: true,
      via: null,
      via_forward: null,
      kind: 'no_straight_on',
      osm_id: 1,
    },
  ]);
  expect((await inJob(({ tables }) => tables.info('road_edges'))).facts).toEqual({
    profile: 'bicycle',
    rows: expect.any(String),
    source: expect.any(String),
  });
});

test('a file that fails at its very end leaves the earlier roads, which export as CSV', async () => {
  const source = write('twice.csv', `edge_id,wkt\n${'1,"LINESTRING (9 45, 9 46)"\n'.repeat(2)}`);
  await expect(run(importRoads, { source })).rejects.toThrow(/has the id of/);
  expect(await run(exportJob, { table: 'road_edges', file: path('new/roads.csv') })).toMatchObject({ rows: 2 });
  expect(lines('new/roads.csv').map((line) => line.replace(/111\.19\d+/, '111'))).toEqual([
    'edge_id,source,target,oneway,osm_way_id,highway,name,speed_kmh,length_m,wkt,closure,tunnel',
    `7000,1,2,true,7,primary,"'=Via ""Po""",18,111,"LINESTRING (9 45, 9 45.001)",,false`,
    '8000,2,3,false,8,cycleway,,18,111,"LINESTRING (9 45.001, 9 45.002)",,false',
  ]);
});

test('a table of the user that names edges is drawn as those edges', async () => {
  await sql(`CREATE VIEW busy AS SELECT 12 AS trips, '8000' AS edge_id`);
  await run(exportJob, { table: 'busy', file: path('busy.geojson') });
  expect(JSON.parse(lines('busy.geojson').join('')).features).toEqual([
    {
      type: 'Feature',
      properties: { trips: 12, edge_id: '8000' },
      geometry: {
        type: 'LineString',
        coordinates: [
          [9, 45.001],
          [9, 45.002],
        ],
      },
    },
  ]);
});

test('pages hold every row once and in order, null keys too', async () => {
  const query = `SELECT CASE WHEN id % 50 > 0 THEN concat('k', id % 50) END AS key, id FROM range(0, 1000, 1, 3)`;
  await inJob((context) => exportPlan(context, context.session.sql(query), path('paged.csv'), { pageBytes: 6000 }));
  const rows = Array.from({ length: 1000 }, (_, id) => [id % 50 > 0 ? `k${id % 50}` : '', id]);
  rows.sort(([a], [b]) => (a < b ? -1 : Number(a > b)));
  expect(lines('paged.csv')).toEqual(['key,id', ...rows.map((row) => row.join())]);
});

test("Spark's types reach JSON Lines and Parquet, whatever the time zone", async () => {
  const query = `SELECT timestamp'2024-05-01 08:30:00.000123Z' AS ts, date'2024-05-01' AS day, 1.25 AS amount,
    map('a', 1L) AS counts, array(named_struct('site', 's', 'offset', -1)) AS items, CAST(NULL AS DOUBLE) AS nothing`;
  const both = async (context) => {
    for (const name of ['a.jsonl', 'a.csv', 'a.parquet'])
      await exportPlan(context, context.session.sql(query), path(name));
  };
  await inJob(both, { timeZone: 'Asia/Tokyo' });
  const common = { amount: 1.25, items: [{ site: 's', offset: -1 }], nothing: null };
  expect(JSON.parse(lines('a.jsonl')[0])).toEqual({
    ts: '2024-05-01T08:30:00.000123Z',
    day: '2024-05-01',
    counts: { a: 1 },
    ...common,
  });
  expect(lines('a.csv')[1]).toMatch(/^2024-05-01T08:30:00\.000123Z,2024-05-01,1\.25,/);
  const stored = await parquetReadObjects({ file: await asyncBufferFromFile(path('a.parquet')) });
  expect(stored).toMatchObject([{ ts: new Date('2024-05-01T08:30:00Z'), ...common }]);
});

test('refuses a missing table and a map without geometry, and writes nothing when explaining', async () => {
  const file = path('no.kml');
  await expect(run(exportJob, { table: 'nothing', file })).rejects.toThrow(/no table .*nothing/);
  await expect(run(exportJob, { table: 'turn_restrictions', file })).rejects.toThrow(/neither wkt nor lat and lon/);
  expect((await run(exportJob, { table: 'road_edges', file, explain: true })).plans[0].plan).toContain('Sort');
  expect(existsSync(file)).toBe(false);
});

test('exported roads import back the same, and restrictions keep their via ways', async () => {
  const west = (id, tags) => node(id, -9 + id / 1000, 45, tags);
  const town = [
    ...[west(1), west(2), west(3), west(4), west(5, { barrier: 'bollard' }), west(6)],
    way(-7, [1, 2], { highway: 'primary', name: '=Via "Po"', oneway: '-1', tunnel: 'yes' }),
    way(8, [2, 3], { highway: 'service', access: 'private' }),
    way(9, [3, 2], { highway: 'service', name: '007' }),
    way(10, [3, 4], { route: 'ferry' }),
    way(11, [4, 5, 6], { highway: 'service' }),
    relation(1, ['from way 10', 'via way 9', 'to way -7'], { type: 'restriction', restriction: 'no_u_turn' }),
  ];
  await run(importRoads, { source: write('west.osm.pbf', osmPbf(town)) });
  expect(
    await sql(`SELECT kind, osm_id, to_json(via) via, to_json(via_forward) forward FROM turn_restrictions ORDER BY 1`),
  ).toEqual([
    ...Array(2).fill({ kind: 'barrier', osm_id: 5, via: null, forward: null }),
    { kind: 'no_u_turn', osm_id: 1, via: '["9000"]', forward: '[true]' },
  ]);
  const inOrder = ({ edges }) =>
    edges.map((edge) => ({ ...edge, isTurned: undefined })).sort((a, b) => a.edgeId.localeCompare(b.edgeId));
  const original = inOrder(await readRoads(path('west.osm.pbf')));
  for (const format of ['csv', 'jsonl', 'geojson', 'parquet', 'gpkg', 'kml']) {
    await run(exportJob, { table: 'road_edges', file: path(`west.${format}`) });
    const again = await readRoads(path(`west.${format}`));
    expect([format, inOrder(again)]).toEqual([format, original]);
  }
});
