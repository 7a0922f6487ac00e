import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { lit } from '../../src/connect/index.ts';
import { columnsOf } from '../../src/tables/stage.ts';

/** Stages a table with one row, or one for each of `days`, whose trip_id says who wrote it. */
export function stage({ tables, session }, table, writer, { days = undefined, replacing = undefined } = {}) {
  const nulls = Object.fromEntries(columnsOf(table, true).map(({ name }) => [name, lit(null)]));
  const rows = (days ?? [null]).map((day) => session.range(1, 1).select({ ...nulls, trip_id: lit(writer), day }));
  return tables.replace(table, rows.reduce((all, row) => all.union(row)).coalesce(1), {
    byDayIn: days && 'UTC',
    days: replacing,
  });
}

export const folderOf = (database) => join(process.env.TRAGITTO_WAREHOUSE, 'tables', `${database}.db`);

/** The data files of a database, by their paths in it. */
export function filesOf(database) {
  const folder = folderOf(database);
  return existsSync(folder)
    ? readdirSync(folder, { recursive: true })
        .filter((name) => name.endsWith('.parquet'))
        .sort()
    : [];
}

/** Passes each statement of a job through `handle(statement, run)`. */
export function intercept({ session }, handle) {
  const run = session.run.bind(session);
  session.run = (statement) => handle(statement, () => run(statement));
}
