// Every job but the MLlib ones, on Spark 3.5 through --remote and on Spark 4. Each test goes on from the one before.
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { mkdirSync, readFileSync } from 'node:fs';
import evaluate from '../../jobs/trips/evaluate/index.ts';
import exportTable from '../../jobs/output/export/index.ts';
import sqlJob from '../../jobs/output/sql.ts';
import importPings from '../../jobs/import/pings/index.ts';
import importReadings from '../../jobs/import/readings.ts';
import importSites from '../../jobs/import/sites.ts';
import importVisits from '../../jobs/import/visits.ts';
import match from '../../jobs/match/index.ts';
import neighbours from '../../jobs/match/join/neighbours/index.ts';
import paths from '../../jobs/match/join/paths/index.ts';
import predict from '../../jobs/mining/predict/index.ts';
import report from '../../jobs/output/report/index.ts';
import rules from '../../jobs/mining/rules/index.ts';
import sweepMatch from '../../jobs/match/sweep/index.ts';
import traffic from '../../jobs/trips/traffic.ts';
import { col, fn, fromRows } from '../../src/connect/index.ts';
import { definitionOf } from '../../src/tables/definitions.ts';
import { scratchFolder } from '../support/scratch.ts';
import { cli, testDatabase } from '../support/spark.ts';
import { expectSameJob, succeed } from './support/compare.ts';
import { startOldSpark } from './support/old-spark.ts';
import { PLACE_TABLES, runPlaces } from './support/places.ts';
import { DRIVES, writeTown } from '../support/small-town.ts';

let old;
afterAll(() => old?.stop());
const scratch = scratchFolder();
const town = writeTown(scratch);
const database = testDatabase('old');
const MATCHED = ['matched_trips', 'matched_edges', 'matched_points'];
const notes = [];
const expectSame = (filled, work) =>
  expectSameJob(database, { remote: old.url, onNote: (text) => notes.push(text) }, filled, work);
const onOld = (...args) => [...args, '--remote', old.url, '--database', database.database];

beforeAll(async () => {
  mkdirSync(scratch.path('out'));
  old = await startOldSpark([scratch.path('inputs'), scratch.path('out')]);
});

test('the server is Spark 3.5, and sees neither our files nor a Node', async () => {
  const look = `cat > /dev/null; command -v node; ls "${scratch.path('inputs')}"; echo end`;
  const { json } = await succeed(onOld('sql', `SELECT version(), * FROM (SELECT TRANSFORM(1) USING '${look}' AS (a))`));
  expect(json.map(Object.values)).toEqual([[expect.stringMatching(/^3\.5\./), 'end']]);
});

test('match from files, with a Node that is sent there; traffic, evaluate and export', async () => {
  const [there, here] = await expectSame([...MATCHED, 'edge_traffic'], async (context, isOld) => {
    await context.run(match, { roads: town.roads, pings: town.pings });
    await context.run(traffic, {});
    const { accuracy } = await context.run(evaluate, { truth: town.truth });
    const file = scratch.path(`out/${isOld}.geojson`);
    await context.run(exportTable, { table: 'matched_trips', file });
    return { accuracy, routes: JSON.parse(readFileSync(file, 'utf8')).features };
  });
  expect(notes.join()).toContain('The executors have no Node');
  expect(there.routes).toHaveLength(DRIVES);
  expect(there.routes).toEqual(here.routes);
  expect(there.accuracy).toBeCloseTo(here.accuracy, 6);
});

test('neighbours, paths, and a sweep with the join plan', () =>
  expectSame(['neighbours', 'paths', 'match_sweeps'], async (context) => {
    const [near, far] = [
      { alpha: 3, tau: 50 },
      { theta: 3, gamma: 400 },
    ];
    await context.run(neighbours, near);
    await context.run(paths, far);
    await context.run(sweepMatch, { model: 'inverse-distance', plan: 'join', ...near, ...far, truth: town.truth });
  }));

test('match with the tiles plan', () =>
  expectSame(MATCHED, (context) => context.run(match, { plan: 'tiles', tiles: 2 })));

test('places, and the report', async () => {
  const [there, here] = await expectSame(PLACE_TABLES, async (context, isOld) => {
    await runPlaces(context, town);
    return (await context.run(report, { out: scratch.path(`out/${isOld}.html`) })).views;
  });
  expect(there).toEqual(here);
});

test('the other imports, and predict from rules that Spark 4 mined', async () => {
  let handOver;
  const mined = new Promise((resolve) => (handOver = resolve));
  const mine = async (context) => {
    await context.run(rules, { step: '2h' });
    const copies = [];
    for (const table of ['site_states', 'event_itemsets', 'event_rules']) {
      const json = (await context.tables.read(table)).select({ json: fn.to_json(fn.struct(col('*'))) });
      copies.push({ table, rows: await json.collect(), facts: (await context.tables.info(table)).facts });
    }
    return copies;
  };
  const adopt = async ({ session, tables }) => {
    for (const { table, rows, facts } of await mined) {
      const schema = definitionOf(table).columns.map(({ name, type }) => `\`${name}\` ${type}`);
      const texts = await tables.materialize(fromRows(session, { json: 'string' }, rows), table);
      const parsed = texts.select({
        row: fn.from_json(col('json'), `${schema}`),
      });
      await tables.replace(table, parsed.select('row.*'), { facts });
    }
  };
  await expectSame(['visits', 'sites', 'readings', 'predictions'], async (context, isOld) => {
    const imports = async () => {
      await context.run(importVisits, { source: town.stops });
      await context.run(importSites, { source: town.stations });
      await context.run(importReadings, { source: town.bikes });
    };
    if (isOld) await imports().then(() => adopt(context));
    else handOver(imports().then(() => mine(context)));
    await mined;
    await context.run(predict, { from: '2026-03-20', to: '2026-03-22' });
  });
});

test('predict by counts', () =>
  expectSame(['predictions'], async (context) => {
    await context.run(importSites, { source: town.stations });
    await context.run(importReadings, { source: town.bikes });
    await context.run(predict, { method: 'counts', from: '2026-03-20', to: '2026-03-22' });
  }));

test('pings by day', async () => {
  const { run } = testDatabase('old_days');
  for (const times of [['01T10'], ['01T11', '02T10']]) {
    const lines = times.map((time) => `a,2024-05-${time}:00:00Z,45,9`);
    const source = scratch.write('day.csv', ['object_id,time,lat,lon', ...lines].join('\n'));
    await run(importPings, { source, append: true, byDay: true, remote: old.url });
  }
  const { rows } = await run(sqlJob, {
    query: 'SELECT day, count(*) AS n FROM pings GROUP BY 1 ORDER BY 1',
    remote: old.url,
  });
  expect(rows.map(Object.values)).toEqual([
    ['2024-05-01', 2],
    ['2024-05-02', 1],
  ]);
});

test('an MLlib job says that it needs Spark 4, its run is recorded, and no scratch table is left', async () => {
  expect((await cli(onOld('rules'))).stderr).toContain('needs the ML commands of Spark 4');
  const run = async (query) => (await succeed(onOld('sql', query))).json;
  expect(await run('SELECT job, outcome FROM job_runs')).toEqual([{ job: 'rules', outcome: 'failed' }]);
  expect(await run("SHOW TABLES LIKE 'tmp*'")).toEqual([]);
});
