import { beforeAll, expect, test } from '@jest/globals';
import { quoteText } from '../../src/connect/index.ts';
import { createStatement, definitionOf } from '../../src/tables/definitions.ts';
import { packJson } from '../../src/tables/properties.ts';
import { beginRun, endRun } from '../../src/tables/run-id.ts';
import { filesOf } from '../support/stored.ts';
import sqlJob from '../../jobs/output/sql.ts';
import {
  database,
  dieAt,
  expectNoLeftovers,
  inJob,
  nextJob,
  runJob,
  sql,
  stagePair,
  writers,
} from '../support/table-pair.ts';

beforeAll(() => inJob((context) => stagePair(context, 'first')));

test('a reader is told of a switch that stopped half way, and of two jobs that find it just one goes on with it', async () => {
  const run = inJob(async (context) => {
    await stagePair(context, 'halted');
    dieAt(context, /SET LOCATION/, 4);
  });
  await expect(run).rejects.toThrow('stopped half way');
  const { notes } = await runJob(sqlJob, { query: 'SELECT 1' });
  expect(notes).toEqual([expect.stringContaining('some may be old and some new')]);
  const told = [];
  await Promise.all([1, 2].map(() => nextJob({ onNote: (text) => told.push(text) })));
  expect(told.filter((text) => text.includes('that is now complete'))).toHaveLength(1);
  expect(await writers()).toEqual(['halted', 'halted']);
  await expectNoLeftovers();
});

test.each([
  ['had pointed the staged table at the live files', true],
  ['had done so, and its lock was dropped by hand', false],
])('a run of format 1 that %s loses no row', async (_, hasLock) => {
  await inJob((context) => stagePair(context, 'live'));
  const dead = beginRun();
  endRun(dead);
  const staged = `tmp_${dead}_0`;
  const locationOf = async (table) =>
    (await sql(`DESCRIBE EXTENDED ${table}`)).find((row) => row.col_name === 'Location').data_type;
  await sql(createStatement(definitionOf('trips'), staged));
  const location = await locationOf(staged);
  if (hasLock) {
    await sql(`INSERT INTO ${staged} (trip_id) VALUES ('staged')`);
    const entry = { table: 'trips', staged, location, properties: { 'tragitto.version': `${dead}_0` } };
    const journal = `'tragitto.run' = '${dead}', 'tragitto.since' = '${Date.now()}', 'tragitto.switch.trips' = '${packJson(entry)}'`;
    await sql(`CREATE VIEW tmp_tragitto_lock TBLPROPERTIES (${journal}) AS SELECT 1 AS locked`);
  }
  await sql(`ALTER TABLE ${staged} SET LOCATION ${quoteText(await locationOf('trips'))}`);
  await nextJob();
  expect(await writers()).toEqual([hasLock ? 'staged' : 'live', 'live']);
  expect(await sql('SHOW TABLES')).toHaveLength(2);
  expect(filesOf(database)).toHaveLength(2);
});
