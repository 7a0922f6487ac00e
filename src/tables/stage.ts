// Writes the new files of a table beside the live ones.
import { col, type Column, countRows, type DataFrame, literalPath, lit, quoteName } from '../connect/index.ts';
import type { Catalog } from './catalog.ts';
import { type ColumnDefinition, createStatement, definitionOf } from './definitions.ts';

export interface Written {
  folder: string;
  /** The rows, as stored. */
  plan: DataFrame;
  /** Their number for each day; for a table without days, under ''. */
  counts: Record<string, number>;
}

/** With `day`, for a table that is kept by day. */
export function columnsOf(table: string, byDay: boolean): ColumnDefinition[] {
  const { columns, dailyColumns } = definitionOf(table);
  return byDay ? [...columns, ...dailyColumns] : columns;
}

/** Takes a table's columns by name and casts them to its DDL. Those not `present`, as in an earlier format, are null. */
export function conform(rows: DataFrame, columns: ColumnDefinition[], present?: string[]): DataFrame {
  const valueOf = (name: string): Column => (present?.includes(name) === false ? lit(null) : col(quoteName(name)));
  return rows.select(...columns.map(({ name, type }) => valueOf(name).cast(type).as(name)));
}

/** Writes conformed rows into the folder of a new scratch table, `staged`. */
export async function writeStaged(
  catalog: Catalog,
  table: string,
  staged: string,
  rows: DataFrame,
  byDay: boolean,
): Promise<Written> {
  const { session } = catalog;
  const definition = definitionOf(table);
  await catalog.change(createStatement(definition, catalog.qualified(staged)));
  const { location: folder } = (await catalog.describe(staged))!;
  if (!byDay) {
    await rows.insertInto(catalog.qualified(staged));
    const plan = session.table(catalog.qualified(staged));
    return { folder, plan, counts: { '': await plan.count() } };
  }
  // By path, so that the scratch table has no partitions, each of which would have to let go of its files.
  await rows.addByPartition(folder, 'day');
  const ddl = columnsOf(table, true)
    .map(({ name, type }) => `${quoteName(name)} ${type}`)
    .join(', ');
  const plan = session.read('parquet', [literalPath(folder)], {}, ddl);
  const counted = await plan.groupBy('day').agg({ rows: countRows() }).collect<{ day: string; rows: number }>();
  return { folder, plan, counts: Object.fromEntries(counted.map(({ day, rows: count }) => [day, count])) };
}

/** A condition on `day` that the metastore can answer: ranges, since it fails on a long list. */
export function isOnDays(wanted: Iterable<string>, all: string[]): Column {
  const chosen = new Set(wanted);
  const ranges: Column[] = [];
  for (let first = 0; first < all.length; first++) {
    if (!chosen.has(all[first])) continue;
    let last = first;
    while (chosen.has(all[last + 1])) last++;
    ranges.push(col('day').between(all[first], all[last]));
    first = last;
  }
  return ranges.length > 0 ? ranges.reduce((either, range) => either.or(range)) : lit(false);
}
