import { beforeAll, expect, test } from '@jest/globals';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fn } from '../../src/connect/index.ts';
import { createStatement, definitionOf } from '../../src/tables/definitions.ts';
import { packJson } from '../../src/tables/properties.ts';
import { beginRun, endRun } from '../../src/tables/run-id.ts';
import { scratchFolder } from '../support/scratch.ts';
import { testDatabase } from '../support/spark.ts';
import { filesOf, folderOf, intercept, stage } from '../support/stored.ts';
import { database, dieAt, expectNoLeftovers, inJob, nextJob, sql, stagePair, writers } from '../support/table-pair.ts';

const scratch = scratchFolder();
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
  await nextJob();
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
  await nextJob();
  expect(await writers()).toEqual([writer, writer]);
  await expectNoLeftovers();
});

test('a switch that is refused at its last table is taken back', async () => {
  const before = await writers();
  const run = inJob(async (context) => {
    await stagePair(context, 'refused');
    intercept(context, (statement, send) =>
      /`trip_points` SET/.test(statement) ? Promise.reject(new Error('no right')) : send(),
    );
  });
  await expect(run).rejects.toThrow('no right. No table was changed.');
  expect(await writers()).toEqual(before);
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

test('a reader neither waits nor clears up; a writer says for whom it waits', async () => {
  const [holder, dead] = [beginRun(), beginRun()];
  endRun(dead);
  const lock = { 'tragitto.run': holder, 'tragitto.since': Date.now(), 'tragitto.holder': packJson('tragitto match') };
  const properties = Object.entries(lock).map(([name, value]) => `'${name}' = '${value}'`);
  await sql(`CREATE VIEW tmp_tragitto_lock TBLPROPERTIES (${properties}) AS SELECT 1 AS locked`);
  await sql(`CREATE TABLE tmp_${dead}_0 (n INT) STORED AS PARQUET`);
  expect(await sql('SHOW TABLES')).toHaveLength(4);

  const notes = [];
  await nextJob({ onNote: (text) => notes.push(text) && endRun(holder) });
  expect(notes).toEqual([expect.stringContaining(`Waiting for tragitto match (run ${holder})`)]);
  await expectNoLeftovers();
});

test('a first write whose staged table was taken away fails, rather than report a table that is not there', async () => {
  const other = testDatabase('robbed');
  const run = other.inJob(async (context) => {
    await stage(context, 'trips', 'robbed');
    for (const { tableName } of await other.sql("SHOW TABLES LIKE 'tmp*'")) await other.sql(`DROP TABLE ${tableName}`);
  });
  await expect(run).rejects.toThrow('No table was changed');
  expect(await other.sql('SHOW TABLES')).toEqual([]);
});

test('a version that DESCRIBE would hide is read all the same', async () => {
  await sql(`ALTER TABLE trips SET TBLPROPERTIES ('tragitto.version' = '0murl1234_abcdef_1_abc_0')`);
  await inJob(async (context) => {
    expect((await context.tables.info('trips')).version).toBe('0murl1234_abcdef_1_abc_0');
    await context.tables.replace('trips', await context.tables.readToExtend('trips'));
  });
  await expectNoLeftovers();
});

test.each([
  ['with our format alone', {}],
  ['with all our properties', { 'tragitto.version': 'copied_0' }],
])('a folder that a table %s names is not deleted', async (name, properties) => {
  const other = testDatabase('external');
  const [letter, notes] = [scratch.write(`${name}/trips/_letter.txt`, 'mine'), []];
  await other.sql(`CREATE DATABASE ${other.database}`);
  await other.sql(
    createStatement(definitionOf('trips'), 'trips', { location: scratch.path(`${name}/trips`), properties }),
  );
  for (const writer of ['first', 'second']) {
    await other.inJob((context) => stage(context, 'trips', writer), { onNote: (text) => notes.push(text) });
  }
  expect(readFileSync(letter, 'utf8')).toBe('mine');
  expect(notes).toEqual([expect.stringContaining('which tragitto did not make')]);
  expect(await other.sql('SELECT trip_id FROM trips')).toEqual([{ trip_id: 'second' }]);
  expect(filesOf(other.database)).toHaveLength(1);
});

test('folders in the way of a table and of job_runs are left alone, and block nothing', async () => {
  const other = testDatabase('in_the_way');
  const folder = folderOf(other.database);
  for (const name of ['pings', 'job_runs']) mkdirSync(join(folder, name), { recursive: true });
  writeFileSync(join(folder, 'job_runs', 'theirs.txt'), 'theirs');
  const pings = scratch.write(
    'pings.csv',
    'id,time,lat,lon\na,2024-05-02T10:00:00Z,45,9\na,2024-05-02T10:01:00Z,45.001,9\n',
  );
  const imports = await Promise.all([1, 2].map(() => other.cli('import', 'pings', pings)));
  expect(imports).toMatchObject([{ status: 0 }, { status: 0 }]);
  const counts = 'SELECT (SELECT count(*) FROM pings) AS pings, (SELECT count(*) FROM job_runs) AS runs';
  expect(await other.sql(counts)).toEqual([{ pings: 2, runs: 2 }]);
  expect(['pings', 'job_runs'].map((name) => readdirSync(join(folder, name)))).toEqual([[], ['theirs.txt']]);
});

test('a table of an earlier format reads with nulls, and gains its columns when it is next written', async () => {
  const other = testDatabase('migrated');
  await other.sql(`CREATE DATABASE ${other.database}`);
  await other.sql(createStatement(definitionOf('trips'), 'trips', { columns: ['trip_id', 'object_id'] }));
  await other.sql("INSERT INTO trips VALUES ('old', 'van')");
  await other.inJob(async ({ tables }) => {
    const old = await tables.readToExtend('trips');
    expect(await old.collect()).toMatchObject([{ trip_id: 'old', points: null }]);
    await tables.replace('trips', old.union(old.withColumns({ trip_id: 'new', points: 7 })));
  });
  expect(await other.sql('SELECT trip_id, points FROM trips ORDER BY 1')).toEqual([
    { trip_id: 'new', points: 7 },
    { trip_id: 'old', points: null },
  ]);
});
