// Two small tables in a database of the test file's own.
import { expect } from '@jest/globals';
import { readdirSync } from 'node:fs';
import { testDatabase } from './spark.ts';
import { folderOf, intercept, stage } from './stored.ts';

export const { database, inJob, sql, run: runJob } = testDatabase('faults');
const PAIR = ['trips', 'trip_points'];

export async function stagePair(context, writer) {
  for (const table of PAIR) await stage(context, table, writer);
}
export const writers = async () =>
  (await sql('SELECT trip_id FROM trips UNION ALL SELECT trip_id FROM trip_points')).map((row) => row.trip_id);

/** Neither the metastore nor the disk holds anything but the two tables. */
export async function expectNoLeftovers() {
  expect((await sql('SHOW TABLES')).map((row) => row.tableName).sort()).toEqual(['trip_points', 'trips']);
  expect(readdirSync(folderOf(database))).toHaveLength(2);
}

/** From the nth statement that fits `pattern` on, none reaches Spark, as when the client has died. */
export function dieAt(context, pattern, nth) {
  intercept(context, (statement, run) => {
    if (pattern.test(statement)) nth--;
    return nth > 0 ? run() : Promise.reject(new Error('died'));
  });
}
export const nextJob = (options) => inJob(async () => {}, options);
