import { expect, test } from '@jest/globals';
import {
  col,
  countDistinct,
  fn,
  fromRows,
  lambda,
  lit,
  quoteText,
  struct,
  tryCast,
  when,
} from '../../src/connect/index.ts';
import { testDatabase } from '../support/spark.ts';

const { inJob, cli, sql } = testDatabase('frames');
const visits = (session) =>
  fromRows(session, { who: 'string', n: 'int', text: 'string' }, [
    { who: 'a', n: 1, text: '10' },
    { who: 'a', n: 3, text: 'x' },
    { who: 'b', n: 2, text: null },
  ]);

test('project, filter, join, aggregate, window, union and sort are run by Spark', () =>
  inJob(async ({ session }) => {
    const rows = visits(session);
    const totals = rows.groupBy('who').agg({ total: fn.sum(col('n')), kinds: countDistinct(col('text')) });
    const running = fn.sum(col('n')).over({ partitionBy: ['who'], orderBy: ['n'], rows: [-Infinity, 0] });
    const plan = rows
      .union(rows)
      .distinct()
      .repartition(['who'], 3)
      .join(totals.hint('broadcast'), ['who'])
      .withColumns({ running, number: tryCast('text', 'INT'), size: when(col('n').gt(1), 'big', 'small') })
      .where(col('n').ne(2))
      .drop('text')
      .orderBy(col('n').desc());
    expect(await plan.collect()).toEqual([
      { who: 'a', n: 3, total: 4, kinds: 2, running: 4, number: null, size: 'big' },
      { who: 'a', n: 1, total: 4, kinds: 2, running: 1, number: 10, size: 'small' },
    ]);
    expect(await rows.count()).toBe(3);
  }));

test('values stay values, in plans and in statements', () =>
  inJob(async ({ session }) => {
    const text = "'; DROP TABLE x; -- \\ ${env:HOME} `";
    const at = new Date('2026-03-29T01:30:00.250Z');
    const doubled = fn
      .transform(
        fn.array(1, 2),
        lambda((x) => x.times(2)),
      )
      .get(1);
    const values = { text, at, big: 2 ** 40, none: lit(1).dividedBy(0), doubled, pair: struct({ x: 0.5 }) };
    expect(await session.range(1).select(values).collect()).toEqual([
      { ...values, none: null, doubled: 4, pair: { x: 0.5 } },
    ]);
    expect(await session.run(`SELECT ${quoteText(text)} AS text`)).toEqual([{ text }]);
  }));

test('a large result comes in batches, and a deep plan is accepted', () =>
  inJob(async ({ session }) => {
    const sizes = [];
    for await (const batch of session
      .range(400_000)
      .select('id', { pad: 'x'.repeat(40) })
      .batches())
      sizes.push(batch.numRows);
    expect(sizes.length).toBeGreaterThan(2);
    expect(sizes.reduce((sum, size) => sum + size)).toBe(400_000);
    let deep = session.range(5);
    for (let i = 0; i < 70; i++) deep = deep.where(col('id').ge(0));
    expect(await deep.count()).toBe(5);
  }));

test('sql prints JSON rows or a table, and a wrong query exits with 2 and no trace', async () => {
  const json = await cli(
    'sql',
    '--json',
    "SELECT 1 AS a, 9007199254740993 AS b, TIMESTAMP '2026-01-02 03:04:05' AS c, array(1L) AS d",
  );
  expect(JSON.parse(json.stdout)).toEqual([{ a: 1, b: '9007199254740993', c: '2026-01-02T03:04:05Z', d: [1] }]);
  expect((await cli('sql', "SELECT 'x' AS name, 12 AS n")).stdout).toBe('name   n\nx     12\n');
  const missing = await cli('sql', 'SELECT * FROM matched_trips');
  expect([missing.status, missing.stderr]).toEqual([
    2,
    expect.stringMatching(/^There is no table .* tragitto match\n$/),
  ]);
  await expect(sql('SELEKT 1')).rejects.toMatchObject({
    name: 'InputError',
    message: expect.not.stringContaining('\n'),
  });
});
