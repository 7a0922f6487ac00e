// Spark knows nothing of Hive's transactions. Of a transactional table it reads no rows, or also the deleted ones.
import { quoteName, type Session, SparkError } from '../connect/index.ts';
import { InputError } from '../errors.ts';
import { Catalog, type Description, hidesAcidTable } from './catalog.ts';

/** How an analysed plan names each table and view under it. */
const SOURCE = /SubqueryAlias spark_catalog\.`?([^.`\s]+)`?\.`?([^`\s]+)/g;

/** Refuses a user's table that is transactional, or a view that reads one. `name` has its database. */
export async function refuseAcid(session: Session, name: string[]): Promise<void> {
  const own = name[0].toLowerCase() === 'spark_catalog' && name.length > 2 ? name.slice(1) : name;
  if (own.length !== 2) return; // Of another catalog than Hive's.
  const [described, subject] = [await describe(session, own), name.join('.')];
  if (described?.isAcid) throw refusal(`${subject} is a transactional (ACID) table`);
  if (!described || described.location) return; // Only a view has none.

  const query = `SELECT * FROM ${name.map(quoteName).join('.')}`;
  await session.run(`${query} LIMIT 0`).catch((error: unknown) => {
    throw explainHiddenAcid(error, subject) ?? error;
  });
  await refuseAcidSources(session, query, subject);
}

/** Refuses a statement that would misread a transactional table. Its other faults are left for its run to show. */
export async function refuseAcidSources(session: Session, statement: string, subject: string): Promise<void> {
  if (/\bEXECUTE\b.*\bIMMEDIATE\b/is.test(statement)) return; // Spark would run it to explain it.
  const rows = await session
    .run<{ plan: string }>(`EXPLAIN EXTENDED ${statement}`)
    .catch((error: unknown) => (error instanceof SparkError ? [] : Promise.reject(error)));
  for (const [, ...source] of rows.flatMap(({ plan }) => [...plan.matchAll(SOURCE)])) {
    if (!(await describe(session, source))?.isAcid) continue;
    throw refusal(`${subject} reads the transactional (ACID) table ${source.join('.')}`);
  }
}

/** The refusal for a query that failed because the metastore keeps a transactional table from Spark. */
export function explainHiddenAcid(error: unknown, subject: string): Error | undefined {
  return hidesAcidTable(error) ? refusal(`${subject} reads a transactional (ACID) table`) : undefined;
}

function describe(session: Session, [database, table]: string[]): Promise<Description | undefined> {
  return new Catalog(session, database).describe(table);
}

function refusal(cause: string): Error {
  return new InputError(
    `${cause}, which Spark cannot read. In Hive, copy the rows into an external table, and name that.`,
  );
}
