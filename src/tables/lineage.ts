// What follows from the versions that each table records of those it was made from.
import type { TableInfo } from './info.ts';

export type InfoSource = (table: string) => Promise<TableInfo | undefined>;

/** The tables that give out ids which others store. Each writing may give an id to something else. */
export const ID_TABLES = ['road_edges', 'staypoints'] as const;
export type IdTable = (typeof ID_TABLES)[number];

/** The record of a new table's sources. It inherits the versions of the tables whose ids they hold. */
export async function lineageOf(infoOf: InfoSource, sources: string[]): Promise<Pick<TableInfo, 'from' | 'marks'>> {
  const lineage: Pick<TableInfo, 'from' | 'marks'> = { from: {} };
  for (const source of sources) {
    const info = await infoOf(source);
    lineage.from[source] = info?.version ?? 'none';
    for (const ids of ID_TABLES) if (info?.from[ids]) lineage.from[ids] ??= info.from[ids];
    if (info?.daily) (lineage.marks ??= {})[source] = { epoch: info.daily.epoch, changes: info.daily.changes };
  }
  return lineage;
}

/** The record of a table that has only lost rows, as have these sources, with which it thus stays current. */
export async function keptUp(
  infoOf: InfoSource,
  { job, facts, from, marks }: TableInfo,
  sources: string[],
): Promise<Partial<TableInfo>> {
  const now = await lineageOf(infoOf, sources);
  const renewed = Object.fromEntries(sources.map((source) => [source, now.from[source]]));
  return { job, facts, from: { ...from, ...renewed }, marks: { ...marks, ...now.marks } };
}

/** The table, of those it was made from directly or not, that has changed since. */
export async function changedSource(infoOf: InfoSource, table: string): Promise<string | undefined> {
  for (const [source, version] of Object.entries((await infoOf(table))?.from ?? {})) {
    const now = await infoOf(source);
    const changed = now && now.version !== version ? source : await changedSource(infoOf, source);
    if (changed) return changed;
  }
  return undefined;
}

/** True when a table's ids may mean something else in `ids` now, so that the two must not be joined. */
export async function isRenumbered(infoOf: InfoSource, table: string, ids: IdTable): Promise<boolean> {
  const { from = {} } = (await infoOf(table)) ?? {};
  if (from[ids]) return from[ids] !== (await infoOf(ids))?.version;
  // Format 1 recorded direct sources only. Once such a source is replaced, nothing is known.
  for (const [source, version] of Object.entries(from)) {
    const now = await infoOf(source);
    if (now?.from[ids] && (now.version !== version || (await isRenumbered(infoOf, source, ids)))) return true;
  }
  return false;
}

/** The days of `source` that have changed since `table` was made; undefined when all may have. */
export async function changedDays(infoOf: InfoSource, table: string, source: string): Promise<string[] | undefined> {
  const [made, now] = [await infoOf(table), (await infoOf(source))?.daily];
  const mark = made?.marks?.[source];
  if (!made?.daily || !now || mark?.epoch !== now.epoch) return undefined;
  return Object.keys(now.days)
    .filter((day) => now.days[day].change > mark.changes)
    .sort();
}
