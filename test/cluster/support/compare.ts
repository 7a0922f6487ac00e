import { definitionOf } from '../../../src/tables/definitions.ts';
import { cli } from '../../support/spark.ts';

/** Runs a command that must succeed, and gives its summary and what it said on the way. */
export async function succeed(args, env = {}, run = cli) {
  const { status, stdout, stderr } = await run([...args, '--json'], env);
  if (status !== 0) throw new Error(`tragitto ${args.slice(0, 2).join(' ')} ended with ${status}:\n${stderr}`);
  return { json: JSON.parse(stdout), stderr };
}

/**
 * A query for every row of some tables as JSON, in order. Doubles keep the 24 bits of a float,
 * because a sum depends in its last bits on how the rows were split.
 */
export function dumpQuery(tables) {
  const selects = tables.map((table) => {
    const cells = definitionOf(table).columns.map(({ name, type }) =>
      type === 'DOUBLE' ? `float(\`${name}\`) AS \`${name}\`` : `\`${name}\``,
    );
    return `SELECT concat('${table} ', to_json(struct(${cells.join()}))) AS line FROM ${table}`;
  });
  return `${selects.join(' UNION ALL ')} ORDER BY line`;
}

/** The first lines that only one of two dumps has, so that a failure is short enough to read. */
export function differences(ours, theirs) {
  const only = (rows, others) => {
    const known = new Set(others.map(({ line }) => line));
    return rows.flatMap(({ line }) => (known.has(line) ? [] : [line.slice(0, 400)])).slice(0, 3);
  };
  const counts = ours.length === theirs.length ? [] : [`${ours.length} rows against ${theirs.length}`];
  return [...counts, ...only(ours, theirs), ...only(theirs, ours)];
}
