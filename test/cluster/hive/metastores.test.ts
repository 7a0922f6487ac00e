import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { rmSync } from 'node:fs';
import { ServerState } from '../../../src/spark/server-state.ts';
import { tableNames } from '../../../src/tables/definitions.ts';
import { viewDefinitions } from '../../../src/tables/views.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { cli } from '../../support/spark.ts';
import { stage } from '../../support/stored.ts';
import { succeed } from '../support/compare.ts';
import { installs } from '../support/daemon.ts';
import { databaseAt, testMainJob, testSwitches, townWithAnswers } from '../support/storage.ts';
import { startHive } from './support/hive.ts';
import { expectHiveReads, stageSample } from './support/same-rows.ts';

const scratch = scratchFolder();
const town = townWithAnswers(scratch);
/** Not Spark's, which is UTC. Hive 3 subtracts the readings of clocks, so docs/queries.md asks for one without summer time. */
const HIVE_ZONES = { 3: 'Asia/Kolkata', 4: 'America/New_York' };
const STRICT = { 'hive.strict.managed.tables': true, 'metastore.create.as.acid': true };
let sites = 0;

/** A Hive for one block of tests, and a local Spark that has been told nothing but its hive-site.xml. */
function siteWith(release, options) {
  const site = { stored: () => site.hive.stored() };
  beforeAll(async () => {
    site.hive = await startHive(release, { timeZone: HIVE_ZONES[release], ...options });
    site.env = { HADOOP_CONF_DIR: site.hive.confDir, TRAGITTO_WAREHOUSE: scratch.path(`warehouse ${sites++}`) };
    await succeed(['spark', 'start'], site.env);
  });
  afterAll(async () => {
    if (site.env) await cli(['spark', 'stop'], site.env);
    await site.hive?.stop();
  });
  return site;
}

/** Each release has its own way with a rename whose folder is taken. */
function testTakenFolder(site) {
  test('a folder that has a table’s name is neither read nor deleted', async () => {
    const db = databaseAt(site, 'taken');
    await db.inJob((context) => stage(context, 'trip_points', 'first'));
    const theirs = site
      .stored()
      .find((uri) => uri.includes(`/${db.database}.db/`))
      .replace(/\.db\/.*/, '.db/trips');
    await db.sql(`INSERT OVERWRITE DIRECTORY '${theirs}' USING parquet SELECT 'theirs' AS trip_id`);
    for (const writer of ['first', 'second']) {
      await db.inJob((context) => stage(context, 'trips', writer));
      expect(await db.sql('SELECT trip_id FROM trips')).toEqual([{ trip_id: writer }]);
    }
    expect(await db.sql(`SELECT trip_id FROM parquet.\`${theirs}\``)).toEqual([{ trip_id: 'theirs' }]);
    rmSync(theirs.replace('file:', ''), { recursive: true });
    await db.expectNothingLeft();
  });
}

describe.each([3, 4])('Hive %i as it comes', (release) => {
  const site = siteWith(release);
  const db = databaseAt(site, 'main');
  const inHive = (statement) => site.hive.sql(statement.replaceAll('$.', `${db.database}.`));

  // An analyst has Hive gather statistics, from which it then answers what it can without reading a row.
  testMainJob(db, town, async (trips) => {
    expect(await inHive('SELECT count(*) FROM $.matched_trips')).toEqual([String(trips)]);
    const isByDay = (await inHive('DESCRIBE $.matched_trips')).some((row) => row.startsWith('day'));
    const [{ day }] = isByDay ? await db.sql('SELECT min(day) AS day FROM matched_trips') : [{}];
    for (const query of [
      `SELECT count(points) AS a, max(points) AS b FROM $.matched_trips ${day ? `WHERE day = '${day}'` : ''}`,
      'SELECT count(*) FROM $.job_runs',
    ]) {
      const [row] = await db.sql(query.replace('$.', ''));
      expect(await inHive(query)).toEqual([Object.values(row).join('\t')]);
    }
    await inHive(`ANALYZE TABLE $.matched_trips ${day ? 'PARTITION (day)' : ''} COMPUTE STATISTICS FOR COLUMNS points`);
    await inHive('ANALYZE TABLE $.job_runs COMPUTE STATISTICS');
  });

  test('Hive itself reads every table and view as Spark does, days included', async () => {
    await db.succeed('traffic');
    await db.inJob(async (context) => {
      const missing = tableNames().filter((table) => !context.tables.has(table));
      for (const table of missing) await stageSample(context, table);
    });
    const names = [...tableNames(), ...viewDefinitions().map(({ name }) => name)];
    await expectHiveReads(site.hive, db, names, HIVE_ZONES[release]);
    expect(await inHive('SHOW PARTITIONS $.matched_edges')).toContain('day=2026-03-02');
  });

  test('Hive reads a view that has been altered to stop its join', async () => {
    await db.inJob((context) => stageSample(context, 'road_edges'));
    expect(await inHive('SELECT count(*) > 0, count(highway) FROM $.route_steps')).toEqual(['true\t0']);
  });

  test.each([
    ['default', 'ORC'],
    ['insert_only', 'PARQUET'],
  ])(
    'a transactional table of the kind %s is refused: as a source, under a view and in place of ours',
    async (kind, format) => {
      const lake = databaseAt(site, 'acid');
      const { database } = lake;
      const columns = `(object_id STRING, lat DOUBLE, lon DOUBLE) STORED AS ${format}`;
      await site.hive.sql(`CREATE DATABASE ${database}`);
      await site.hive.sql(`CREATE TABLE ${database}.gps ${columns}`);
      await site.hive.sql(`CREATE VIEW ${database}.northern AS SELECT * FROM ${database}.gps WHERE lat > 0`);
      await site.hive.sql(`CREATE TABLE ${database}.pings ${columns} TBLPROPERTIES ('tragitto.format' = '1')`);
      for (const table of ['gps', 'pings']) await site.hive.makeAcid(database, table, kind);
      for (const [args, words] of [
        [['import', 'sites', 'table:gps'], /gps is a transactional \(ACID\) table.*into an external table/],
        [['import', 'sites', `table:${database}.northern`], /northern reads (a|the) transactional \(ACID\) table/],
        [['export', 'gps', scratch.path('gps.csv')], /gps is a transactional \(ACID\) table/],
        [['sql', 'SELECT count(*) FROM northern'], /query reads (a|the) transactional \(ACID\) table/],
        [['import', 'pings', town.early], /pings is transactional \(ACID\).*--database/],
      ]) {
        expect(await lake.cli(...args)).toMatchObject({ status: 2, stderr: expect.stringMatching(words) });
      }
    },
  );

  test('a table that Hive wrote is a source, also under a view', async () => {
    await inHive('CREATE EXTERNAL TABLE $.copy (site_id STRING, lat DOUBLE, lon DOUBLE) STORED AS PARQUET');
    await inHive("INSERT INTO $.copy SELECT 'a', 45.5, 9");
    await inHive('CREATE VIEW $.northern AS SELECT * FROM $.copy WHERE lat > 0');
    await db.succeed('import', 'sites', 'table:northern');
    expect(await inHive('SELECT site_id, lat FROM $.sites')).toEqual(['a\t45.5']);
  });

  testTakenFolder(site);

  describe('in a database with a location of its own', () => {
    const own = databaseAt(site, 'own');
    beforeAll(() =>
      site.hive.sql(`CREATE DATABASE ${own.database} LOCATION '${site.hive.root}/external/team/${own.database}.db'`),
    );
    testSwitches(own);
  });
});

describe('Hive 3 with strict managed tables', () => {
  const site = siteWith(3, { settings: STRICT });

  test('a job is refused before it writes a file, since the metastore would never delete one', async () => {
    const refused = await databaseAt(site, 'strict').cli('import', 'pings', town.early);
    expect(refused).toMatchObject({ status: 1, stderr: expect.stringContaining('hive.strict.managed.tables') });
    expect(site.stored().filter((uri) => uri.endsWith('.parquet'))).toEqual([]);
  });
});

describe.each([
  [
    'Hive 4 with strict managed tables and no transformer',
    { settings: { ...STRICT, 'metastore.metadata.transformer.class': ' ' } },
  ],
  ['Hive 4 with one warehouse folder', { hasExternalFolder: false }],
])('%s', (_, options) => {
  const site = siteWith(4, options);
  const db = databaseAt(site, 'switches');
  testSwitches(db);
  testTakenFolder(site);

  test('a job replaces its table and is recorded', async () => {
    for (const pings of [town.early, town.pings]) await db.succeed('import', 'pings', pings);
    const counts = 'SELECT (SELECT count(*) FROM pings) AS pings, (SELECT count(*) FROM job_runs) AS runs';
    expect(await db.sql(counts)).toEqual([{ pings: 800, runs: 2 }]);
    await db.expectNothingLeft();
  });

  test('the tables are external ones that are purged, translated by Hive only where it has a transformer', async () => {
    const properties = (await db.sql('SHOW TBLPROPERTIES pings')).map(({ key }) => key);
    expect(properties).toContain('external.table.purge');
    expect(properties.includes('TRANSLATED_TO_EXTERNAL')).toBe(!options.settings);
  });

  if (options.settings) return;
  test('a remote Spark with nothing but its own client is told which settings it needs', async () => {
    const unaided = `spark.driver.extraClassPath=${installs.spark}/jars/*`;
    await succeed(['spark', 'start', '--conf', unaided], site.env);
    const { port, token } = new ServerState(site.env.TRAGITTO_WAREHOUSE).running();
    const { status, stderr } = await db.cli(
      'sql',
      'SELECT * FROM pings',
      '--remote',
      `sc://127.0.0.1:${port}/;token=${token}`,
    );
    expect([status, stderr]).toEqual([1, expect.stringContaining('spark.sql.hive.metastore.version')]);
  });
});
