import { type DataFrame, literalPath, quoteText } from '../connect/index.ts';
import { type Catalog, unlessExists } from './catalog.ts';
import { createStatement, definitionOf } from './definitions.ts';

/**
 * Adds the files of a scratch table to a log such as `job_runs`. Moving them in needs no lock, where two inserts into
 * one folder at once would delete each other's temporary files.
 */
export async function addToLog(
  catalog: Catalog,
  table: string,
  scratch: string,
  rows: DataFrame,
  exists: boolean,
): Promise<void> {
  const create = (name: string, location?: string): Promise<boolean> =>
    catalog.change(createStatement(definitionOf(table), catalog.qualified(name), { location })).catch(unlessExists);
  await create(scratch);
  const { location } = (await catalog.describe(scratch))!;
  // The name's own folder may be in use, by another metastore's log.
  if (!exists) await create(table).catch(() => create(table, `${location}_${table}`));
  await rows.coalesce(1).insertInto(catalog.qualified(scratch));
  // Without LOCAL, Spark would look for a file: path on the cluster's name node.
  const source = `${location.startsWith('file:') ? 'LOCAL ' : ''}INPATH ${quoteText(`${literalPath(location)}/part-*`)}`;
  await catalog.change(`LOAD DATA ${source} INTO TABLE ${catalog.qualified(table)}`);
}
