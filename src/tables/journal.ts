// The metastore has no transaction over several tables, so a run writes its switches on the database's lock before it
// makes them. If one is refused, all are taken back; if the run dies, whoever inherits the lock goes on.
import type { Catalog, Description, Properties } from './catalog.ts';
import { isOurFolder, parentOf, spareFolders } from './folders.ts';
import type { Lock } from './lock.ts';
import { persist } from './persist.ts';
import { packLarge, unpackLarge } from './properties.ts';
import { emptyFolders, isSwitched, type Switch, switchBack, switchForward, tryRename } from './switch.ts';
import { Trash } from './trash.ts';

const JOURNAL_PROPERTY = 'tragitto.journal';

export interface Journal {
  switches: Switch[];
  /** The name of the `Trash`, which gets the losing folders once the outcome is certain. */
  trash: string;
  /** Set once there is only one way left. */
  direction?: 'forward' | 'back';
}

export function writeJournal(lock: Lock, journal: Journal): Promise<void> {
  return lock.record(packLarge(JOURNAL_PROPERTY, journal));
}

export function readJournal(properties: Properties): Journal | undefined {
  return unpackLarge<Journal>(JOURNAL_PROPERTY, properties);
}

/** The tables to drop once the journal is gone, and not before. */
export function tablesOf({ switches, trash }: Journal): string[] {
  return [...switches.map(({ staged }) => staged), trash];
}

/**
 * Leaves the tables all new, or all old, and then gives the reason. Throws if it can do neither.
 * `lives` are the tables as they are now.
 */
export async function settle(
  lock: Lock,
  journal: Journal,
  { lives, isResumed, note }: { lives: (Description | undefined)[]; isResumed: boolean; note(text: string): void },
): Promise<{ refusal?: Error }> {
  const catalog = lock.fenced;
  const { switches } = journal;
  const trash = new Trash(catalog, journal.trash);
  let refusal: Error | undefined = journal.direction === 'back' ? new Error('Its switch had been refused.') : undefined;
  try {
    if (!refusal) await switchAll(catalog, trash, switches, lives, isResumed);
  } catch (error) {
    if (journal.direction === 'forward') throw error;
    refusal = error as Error;
    await persist(() => writeJournal(lock, { ...journal, direction: 'back' }));
  }
  if (refusal) for (const entry of switches) await persist(() => switchBack(catalog, entry));

  const spare = switches.flatMap((entry) => (refusal ? [entry.folder] : spareAfter(entry, note)));
  await persist(() => trash.add('spare', spare)).catch((error: Error) =>
    note(`These folders are no longer used, and could not be deleted: ${spare.join(', ')}. ${error.message}`),
  );
  return { refusal };
}

async function switchAll(
  catalog: Catalog,
  trash: Trash,
  switches: Switch[],
  lives: (Description | undefined)[],
  isResumed: boolean,
): Promise<void> {
  let hasRoom = false;
  for (const [i, entry] of switches.entries()) {
    if (isSwitched(entry, lives[i]) || (!lives[i] && !isResumed && (await tryRename(catalog, entry)))) continue;
    if (!hasRoom) await trash.add('empty', switches.flatMap(emptyFolders));
    hasRoom = true;
    await switchForward(catalog, entry, lives[i], isResumed);
  }
}

function spareAfter({ table, folder, previous, next }: Switch, note: (text: string) => void): string[] {
  const spare = spareFolders(previous, next);
  const ours = spare.filter((old) => isOurFolder(old, table, previous!, parentOf(folder)));
  const left = spare.find((old) => !ours.includes(old));
  if (left) note(`The earlier files of ${table} are left in ${left}, which tragitto did not make.`);
  // A change that only removes days has written nothing.
  const isUnused = spareFolders({ ...next, location: folder, isPartitioned: false }, next).length > 0;
  return isUnused ? [...ours, folder] : ours;
}
