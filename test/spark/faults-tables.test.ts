import { beforeAll, expect, test } from '@jest/globals';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fn, lit } from '../../src/connect/index.ts';
import { definitionOf } from '../../src/tables/definitions.ts';
import { testDatabase } from '../support/spark.ts';

const { database, inJob, sql } = testDatabase('faults');
const PAIR = ['trips', 'trip_points'];

/** Stages a table with one row, whose trip_id says who wrote it. */
function stage({ tables, session }, table, writer) {
  const nulls = Object.fromEntries(definitionOf(table).columns.map(({ name }) => [name, lit(null)]));
  return tables.replace(table, session.range(1, 1).select({ ...nulls, trip_id: lit(writer) }));
}
async function stagePair(context, writer) {
  for (const table of PAIR) await stage(context, table, writer);
}
const writers = async () =>
  (await sql('SELECT trip_id FROM trips UNION ALL SELECT trip_id FROM trip_points')).map((row) => row.trip_id);

/** Neither the metastore nor the disk holds anything but the two tables. */
async function expectNoLeftovers() {
  expect((await sql('SHOW TABLES')).map((row) => row.tableName).sort()).toEqual(['trip_points', 'trips']);
  expect(readdirSync(join(process.env.TRAGITTO_WAREHOUSE, 'tables', `${database}.db`))).toHaveLength(2);
}

/** From the nth statement that fits `pattern` on, none reaches Spark, as when the client has died. */
function dieAt({ session }, pattern, nth) {
  const run = session.run.bind(session);
  session.run = (statement) => {
    if (pattern.test(statement)) nth--;
    return nth > 0 ? run(statement) : Promise.reject(new Error('died'));
  };
}

beforeAll(() => inJob((context) => stagePair(context, 'first')));

test('a job that fails in its second table leaves both as they were', async () => {
  const before = await writers();
  const run = inJob(async (context) => {
    await stage(context, 'trips', 'failing');
    const failing = fn.raise_error('out of luck');
    await context.tables.materialize(context.session.range(1).select({ id: failing.cast('int') }), '').catch(() => {});
    await stage(context, 'trip_points', failing);
  });
  await expect(run).rejects.toThrow(/out of luck/);
  expect(await writers()).toEqual(before);
  await expectNoLeftovers();
});

test('the scratch tables of a run that died are cleared by the next', async () => {
  const before = await writers();
  const run = inJob(async (context) => {
    await stage(context, 'trips', 'dead');
    dieAt(context, /CREATE VIEW/, 1);
  });
  await expect(run).rejects.toThrow('died');
  expect(await writers()).toEqual(before);
  await expectNoLeftovers();
});

test.each([
  ['within the switch of its first table', 2],
  ['between the switches of its tables', 3],
])('a run that died %s is completed by the next', async (writer, nth) => {
  const run = inJob(async (context) => {
    await stagePair(context, writer);
    dieAt(context, /SET LOCATION/, nth);
  });
  await expect(run).rejects.toThrow('died');
  expect(await writers()).toEqual([writer, writer]);
  await expectNoLeftovers();
});

test('of two jobs that switch the same tables at once, one has both', async () => {
  let ready = 0;
  let go;
  const bothReady = new Promise((resolve) => (go = resolve));
  const write = (writer) =>
    inJob(async (context) => {
      await stagePair(context, writer).finally(() => ++ready === 2 && go());
      await bothReady;
    });
  await Promise.all([write('a'), write('b')]);
  expect(['a,a', 'b,b']).toContain((await writers()).join());
  await expectNoLeftovers();
});

test('a job that adds to a table fails, rather than lose what another has written meanwhile', async () => {
  const run = inJob(async ({ tables }) => {
    await tables.replace('trips', await tables.readToExtend('trips'));
    await inJob((context) => stagePair(context, 'quicker'));
  });
  await expect(run).rejects.toThrow(`Another job changed ${database}.trips`);
  expect(await writers()).toEqual(['quicker', 'quicker']);
  await expectNoLeftovers();
});

test('a table that somebody else makes while a job runs is not replaced', async () => {
  const other = testDatabase('raced');
  const run = other.inJob(async (context) => {
    await stagePair(context, 'ours');
    await context.session.run(`CREATE TABLE ${other.database}.trip_points (theirs INT) STORED AS PARQUET`);
  });
  await expect(run).rejects.toThrow(`Somebody else made a table ${other.database}.trip_points`);
  expect(await other.sql('SHOW TABLES')).toMatchObject([{ tableName: 'trip_points' }]);
});

test('a table that is not ours, or of a newer format, is refused by name and left alone', async () => {
  const other = testDatabase('foreign');
  await other.inJob(async ({ session }) => {
    await session.run(`CREATE DATABASE ${other.database}`);
    await session.run(`CREATE TABLE ${other.database}.trips STORED AS PARQUET AS SELECT 'theirs' AS trip_id`);
    await session.run(`CREATE TABLE ${other.database}.trip_points (a INT) TBLPROPERTIES ('tragitto.format' = '99')`);
  });
  const write = (table) => other.inJob((context) => stage(context, table, 'ours'));
  await expect(write('trips')).rejects.toThrow(`${other.database}.trips was not made by tragitto`);
  await expect(write('trip_points')).rejects.toThrow(`${other.database}.trip_points has format 99`);
  await expect(other.inJob(({ tables }) => tables.read('trip_points'))).rejects.toThrow('has format 99');
  expect(await other.sql('SELECT * FROM trips')).toEqual([{ trip_id: 'theirs' }]);
});
