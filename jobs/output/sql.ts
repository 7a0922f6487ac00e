import { type Table, Type } from '@uwdata/flechette';
import { z } from 'zod';
import { quoteName, type Row, SparkError } from '../../src/connect/index.ts';
import { InputError } from '../../src/errors.ts';
import { explainHiddenAcid, refuseAcidSources } from '../../src/tables/acid.ts';
import { definitionOf, tableNames } from '../../src/tables/definitions.ts';
import { viewDefinitions } from '../../src/tables/views.ts';
import type { JobContext } from '../../src/job/context.ts';
import { defineJob } from '../../src/job/job.ts';
import { text } from '../../src/job/parameters.ts';

/** Runs a query in the job's database, and yields its rows as JSON values, a batch at a time. */
export async function* queryRows(
  context: JobContext,
  query: string,
): AsyncGenerator<{ columns: string[]; rows: Row[] }> {
  const { session, tables, options, summary } = context;
  if (tables.databaseExists) await session.run(`USE ${quoteName(options.database)}`);
  await noteStaleTables(context, query);
  if (context.spark.sharedMetastore) await refuseAcidSources(session, query, 'The query');
  try {
    if (context.explain) {
      // Asking Connect to explain a statement such as DROP would run it.
      const [{ plan }] = await session.run<{ plan: string }>(`EXPLAIN ${query}`);
      summary.plans.push({ name: 'query', plan });
      return;
    }
    for await (const batch of session.sql(query).batches({ useDate: true, useBigInt: true, useMap: true })) {
      yield jsonRows(batch);
    }
  } catch (error) {
    throw error instanceof SparkError ? blameQuery(error, options.database) : error;
  }
}

/** Of the tables that a query names, directly or through one of our views. */
async function noteStaleTables({ tables }: JobContext, query: string): Promise<void> {
  const words = new Set(query.toLowerCase().match(/\w+/g));
  const viewed = viewDefinitions().flatMap(({ name, sources }) => (words.has(name) ? sources : []));
  for (const table of tableNames().filter((name) => words.has(name) || viewed.includes(name))) {
    await tables.noteIfStale(table).catch(() => {}); // It may be somebody else's, or the word may mean something else.
  }
}

function jsonRows(batch: Table): { columns: string[]; rows: Row[] } {
  const columns: string[] = [];
  for (const { name } of batch.schema.fields) {
    let unique = name;
    for (let n = 2; columns.includes(unique); n++) unique = `${name}_${n}`;
    columns.push(unique);
  }
  const values = batch.schema.fields.map(({ type }, i) =>
    Array.from(batch.getChildAt(i), (value) =>
      type.typeId === Type.Date && value ? (value as Date).toISOString().slice(0, 10) : jsonValue(value),
    ),
  );
  const rows = Array.from({ length: batch.numRows }, (_, row) =>
    Object.fromEntries(columns.map((name, i) => [name, values[i][row]])),
  );
  return { columns, rows };
}

/** Instants become ISO text in UTC, and integers that a double cannot hold become text. */
function jsonValue(value: unknown): unknown {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (typeof value !== 'object' || value === null) return value;
  if (value instanceof Date) return value.toISOString().replace('.000Z', 'Z');
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return Array.from(value as unknown[], jsonValue);
  const entries = value instanceof Map ? [...value] : Object.entries(value);
  return Object.fromEntries(entries.map(([key, inner]) => [String(jsonValue(key)), jsonValue(inner)]));
}

function blameQuery(error: SparkError, database: string): Error {
  if (error.condition === 'TABLE_OR_VIEW_NOT_FOUND') {
    const table = /`([^`]+)` cannot be found/.exec(error.message)?.[1] ?? '';
    const next = tableNames().includes(table)
      ? `Make it with: ${definitionOf(table).writtenBy}`
      : 'List them with: tragitto sql "show tables"';
    return new InputError(`There is no table ${table} in the database ${database}. ${next}`);
  }
  const isUsers = /AnalysisException/.test(error.classes);
  return explainHiddenAcid(error, 'The query') ?? (isUsers ? new InputError(error.message) : error);
}

export default defineJob({
  command: 'sql',
  describe: 'Run a Spark SQL query on the tables and print its rows',
  parameters: z.object({ query: text().describe('The query') }),
  positionals: ['query'],
  examples: ['tragitto sql "SELECT status, count(*) FROM matched_points GROUP BY status"'],
  readsOnly: true,
  recorded: false,
  async run(context, { query }) {
    const batches: Row[][] = [];
    for await (const { rows } of queryRows(context, query)) batches.push(rows);
    return { rows: batches.flat() };
  },
});
