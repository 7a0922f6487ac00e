import { beforeAll, expect, test } from '@jest/globals';
import { bundleUdf } from '../../scripts/bundle-udf.mjs';
import { col, fromRows } from '../../src/connect/index.ts';
import echo from '../fixtures/echo.ts';
import { scratchFolder } from '../support/scratch.ts';
import { testDatabase } from '../support/spark.ts';

const { inJob, sql } = testDatabase('udf');
const scratch = scratchFolder();
beforeAll(() => bundleUdf('test/fixtures/echo.ts'));

const types = {
  id: 'string',
  n: 'int',
  big: 'bigint',
  flag: 'boolean',
  degrees: 'double',
  real: 'double',
  at: 'timestamp',
  text: 'string',
};
const ids = ['plain', 'a\tb', 'two\r\nlines', `"it's"`, '\\N', '', '%41', 'a;b', '海淀区 🚕', '${HOME}', null];
const rows = ids.flatMap((id) => [
  { id, n: 2, big: -9007199254740991, flag: false, degrees: -179.9999999, real: 1e-7, at: -1.5, text: id },
  { id, n: 1, big: 884148005787, flag: true, degrees: 45.1234567, real: 1 / 3, at: 1508761569.123, text: 'x' },
  { id, n: 3, big: null, flag: null, degrees: null, real: null, at: null, text: null },
]);

const pipe = (context, input, parameters = {}, together = false) =>
  context.applyUdf(echo, {
    key: 'id',
    inputs: { rows: input, others: fromRows(context.session, { id: 'string', n: 'int' }, [{ id: 'plain', n: 1 }]) },
    parameters,
    files: { greeting: Buffer.from('hello') },
    partitions: 2,
    together,
  });
const sorted = (list) => list.map((row) => JSON.stringify(row)).sort();

test('any id and any value survives the pipe, and a long group comes back whole', async () => {
  await inJob(async (context) => {
    const long = Array.from({ length: 2500 }, (_, n) => ({ ...rows[0], id: 'long', n: 2500 - n }));
    const all = [...rows, ...long];
    const out = await pipe(context, fromRows(context.session, types, all));
    expect(sorted(await out.rows.collect())).toEqual(
      sorted(all.map((row) => ({ ...row, at: row.at === null ? null : new Date(row.at * 1000) }))),
    );
    expect(
      await out.groups
        .where(col('id').isIn(['plain', 'long']))
        .orderBy('id')
        .collect(),
    ).toEqual([
      { id: 'long', rows: 2500, others: 0, file: 'hello' },
      { id: 'plain', rows: 3, others: 1, file: 'hello' },
    ]);
  });
});

test('groups that were promised to lie together, and do not, are shuffled after all', () =>
  inJob(async (context) => {
    const scattered = fromRows(
      context.session,
      types,
      rows.toSorted((a, b) => a.n - b.n),
    );
    const { groups } = await pipe(context, scattered, {}, true);
    expect((await groups.collect()).map((group) => group.rows)).toEqual(ids.map(() => 3));
  }));

test('a process that quits early with status 0 fails the job', async () => {
  const run = inJob((context) => pipe(context, fromRows(context.session, types, rows), { fault: 'quit' }));
  await expect(run).rejects.toThrow(/was sent 34 rows and answered for 0/);
});

test('a UDF that throws fails the job with its message, and leaves no scratch table', async () => {
  const run = inJob((context) => pipe(context, fromRows(context.session, types, rows), { fault: 'throw' }));
  await expect(run).rejects.toThrow(/no such luck/);
  expect(await sql('SHOW TABLES')).toEqual([]);
});

test('a process killed in mid-task is run again, with no row lost or doubled', async () => {
  await inJob(async (context) => {
    const parameters = { fault: 'die once', marker: scratch.path('died') };
    const out = await pipe(context, fromRows(context.session, types, rows), parameters);
    expect(await out.rows.count()).toBe(rows.length);
  });
});
