import { expect } from '@jest/globals';
import { col, fn, quoteName } from '../../../src/connect/index.ts';
import { definitionOf } from '../../../src/tables/definitions.ts';
import { cli } from '../../support/spark.ts';

/** Runs a command that must succeed, and gives its summary and what it said on the way. */
export async function succeed(args, env = {}) {
  const { status, stdout, stderr } = await cli([...args, '--json'], env);
  if (status !== 0) throw new Error(`tragitto ${args.slice(0, 2).join(' ')} ended with ${status}:\n${stderr}`);
  return { json: JSON.parse(stdout), stderr };
}

/**
 * Every row of some tables as JSON, in order and without timings. Doubles keep the 24 bits of a float,
 * because a sum depends in its last bits on how the rows were split.
 */
export async function linesOf({ tables }, names) {
  const plans = [];
  for (const table of names) {
    const columns = definitionOf(table).columns.filter(({ name }) => !name.endsWith('seconds'));
    const cells = columns.map(({ name, type }) =>
      col(quoteName(name)).cast(type.replaceAll('DOUBLE', 'FLOAT')).as(name),
    );
    plans.push((await tables.read(table)).select({ line: fn.concat(`${table} `, fn.to_json(fn.struct(...cells))) }));
  }
  const rows = await plans.reduce((all, plan) => all.union(plan)).collect();
  return rows.map(({ line }) => line).sort();
}

/** Shows only the first lines that differ, so that a failure is short enough to read. */
export function expectSameLines(there, here) {
  const only = (lines, others) => {
    const known = new Set(others);
    return lines
      .filter((line) => !known.has(line))
      .slice(0, 3)
      .map((line) => line.slice(0, 500));
  };
  expect(here.length).toBeGreaterThan(0);
  expect([there.length, only(there, here), only(here, there)]).toEqual([here.length, [], []]);
}

/**
 * Runs `work` as a job on another Spark and on the local one, at once. Both must count, drop and write the same,
 * and none of `filled` may be empty. Gives what `work` returned on each.
 */
export async function expectSameJob({ inJob }, elsewhere, filled, work) {
  const run = (options, isElsewhere) =>
    inJob(
      async (context) => {
        const value = await work(context, isElsewhere);
        const { written } = context.tables;
        const { input, dropped } = context.summary;
        return { value, counts: { input, dropped, written }, lines: await linesOf(context, Object.keys(written)) };
      },
      { ...options, timeZone: 'Europe/Rome' },
    );
  const results = await Promise.allSettled([run(elsewhere, true), run({}, false)]);
  const [there, here] = results.map(({ value, reason }) => {
    if (reason) throw reason;
    return value;
  });
  expect(filled.filter((table) => !here.counts.written[table])).toEqual([]);
  expect(there.counts).toEqual(here.counts);
  expectSameLines(there.lines, here.lines);
  return [there.value, here.value];
}
