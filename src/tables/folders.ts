// Which folders a table names, and which of them are ours to delete.
import { posix } from 'node:path';
import type { Description } from './catalog.ts';
import { infoOf } from './info.ts';
import { VERSION_PROPERTY } from './properties.ts';
import { isScratchName } from './scratch.ts';

/** All that the metastore needs to show one version of a table. */
export type TableState = Pick<Description, 'location' | 'properties' | 'columns' | 'isPartitioned'>;

export const parentOf = (location: string): string => location.slice(0, location.lastIndexOf('/'));

/** A folder as `StoredDay` has it. */
export function folderFrom(tableLocation: string, location: string): string {
  return parentOf(location) === parentOf(tableLocation) ? posix.basename(location) : location;
}

/** The location of each day that has rows. */
export function dayLocations(state: TableState | undefined): Map<string, string> {
  const days = Object.entries((state && infoOf(state).daily?.days) ?? {});
  return new Map(
    days.flatMap(([day, { folder }]) =>
      folder ? [[day, `${folder.includes('/') ? folder : `${parentOf(state!.location)}/${folder}`}/day=${day}`]] : [],
    ),
  );
}

/** What `loser` names and `winner` does not: whole folders where possible, or else single days. */
export function spareFolders(loser: TableState | undefined, winner: TableState | undefined): string[] {
  if (!loser) return [];
  const keptDays = new Set(dayLocations(winner).values());
  const kept = new Set([winner?.location, ...[...keptDays].map(parentOf)]);
  const days = [...dayLocations(loser).values()].filter((day) => !keptDays.has(day));
  const folders = [loser.location, ...days.map((day) => (kept.has(parentOf(day)) ? day : parentOf(day)))];
  return [...new Set(folders)].filter((folder) => !kept.has(folder));
}

/**
 * We write only beside the database's other tables, in `home`, and under a scratch table's name or, once that is
 * renamed, the table's. A table may name any other folder: its definition may have been copied or altered.
 */
export function isOurFolder(folder: string, table: string, { properties }: TableState, home: string): boolean {
  const top = folder.replace(/\/day=[\d-]+$/, '');
  const name = posix.basename(top);
  return VERSION_PROPERTY in properties && parentOf(top) === home && (name === table || isScratchName(name));
}
