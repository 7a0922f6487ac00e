// A warehouse that the released commit wrote, copied to another folder. Each test goes on from the one before.
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { cpSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { TABLES, VIEWS, words } from '../support/released.ts';
import { scratchFolder } from '../support/scratch.ts';
import { cli } from '../support/spark.ts';
import { succeed } from './support/compare.ts';
import { DIGESTS, historyProblem, releasedWarehouse } from './support/released-warehouse.ts';

const problem = historyProblem();
if (problem) process.stderr.write(`Skipping the tests on a released warehouse: ${problem}\n`);
const testOnIt = problem ? test.skip : test;

afterAll(() => cli(['spark', 'stop'], env));
const scratch = scratchFolder();
const env = { TRAGITTO_WAREHOUSE: scratch.path("a copy, Zoë's") };
const run = async (...args) => (await succeed(args, env)).json;
const filesIn = (folder) =>
  readdirSync(folder, { recursive: true }).map((name) => `${name} ${statSync(join(folder, name)).size}`);

let released, filesBefore;
beforeAll(async () => {
  if (problem) return;
  released = await releasedWarehouse();
  filesBefore = filesIn(released.warehouse);
  cpSync(released.warehouse, env.TRAGITTO_WAREHOUSE, { recursive: true });
}, 1_200_000);

testOnIt('every table and view has the rows that the release read, and from the copy’s own files', async () => {
  expect(released.digests.map(({ name }) => name)).toEqual([...Object.keys(TABLES), ...Object.keys(VIEWS)]);
  expect(released.digests.filter(({ rows }) => rows === 0).map(({ name }) => name)).toEqual(['turn_restrictions']);
  expect(await run('sql', DIGESTS)).toEqual(released.digests);
  const [{ file }] = await run('sql', 'SELECT input_file_name() AS file FROM pings LIMIT 1');
  expect(decodeURI(file)).toContain(env.TRAGITTO_WAREHOUSE);
});

testOnIt('it makes a report', async () => {
  expect((await run('report', '--out', scratch.path('report.html'))).views).toEqual(
    expect.arrayContaining(['trips', 'traffic', 'places', 'patterns', 'rules', 'sweeps']),
  );
});

testOnIt('it takes more pings and a match on its stored roads, and its tables gain their new columns', async () => {
  const rowsOf = (table) => released.digests.find(({ name }) => name === table).rows;
  const [header, ...lines] = readFileSync(join(released.inputs, 'pings.csv'), 'utf8').split('\n');
  const first = lines[0].split(',')[0];
  const added = lines.filter((line) => line.startsWith(`${first},`)).map((line) => `new-${line}`);
  const imported = await run('import', 'pings', scratch.write('more.csv', [header, ...added].join('\n')), '--append');
  expect(imported.output.pings).toBe(rowsOf('pings') + added.length);

  const { output } = await run('match');
  expect(output.matched_trips).toBeGreaterThan(rowsOf('matched_trips'));
  const [counts] = await run(
    'sql',
    `SELECT count(route_confidence) AS trips, count_if(object_id = 'new-${first}') > 0 AS has_new,
      (SELECT count(name) > 0 FROM route_steps) AS has_names FROM matched_trips`,
  );
  expect(counts).toEqual({ trips: output.matched_trips, has_new: true, has_names: true });
  expect(Object.keys((await run('sql', 'SELECT * FROM matched_edges LIMIT 1'))[0]).length).toBeGreaterThan(
    words(TABLES.matched_edges).length,
  );
});

testOnIt('the original is untouched, and the copy has one folder for each table', () => {
  expect(filesIn(released.warehouse)).toEqual(filesBefore);
  expect(readdirSync(join(env.TRAGITTO_WAREHOUSE, 'tables', 'tragitto.db'))).toHaveLength(Object.keys(TABLES).length);
});
