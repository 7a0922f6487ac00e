// A table is written beside the one it replaces, then switched in. The metastore has no transaction
// over several tables, so a run first creates a view that is both the database's lock and a journal
// of its switches. Whoever finds the journal of a dead run completes it.
import { setTimeout as sleep } from 'node:timers/promises';
import { TragittoError } from '../errors.ts';
import { type Catalog, type Description, packJson, propertiesClause, unlessExists, unpackJson } from './catalog.ts';
import { FORMAT_PROPERTY } from './definitions.ts';
import { hasEnded } from './run-id.ts';

export const LOCK_VIEW = 'tmp_tragitto_lock';
export const RUN_PROPERTY = 'tragitto.run';
/** Differs for each writing of a table, even within one run. */
export const VERSION_PROPERTY = 'tragitto.version';
const SINCE_PROPERTY = 'tragitto.since';
const SWITCH_PROPERTY = 'tragitto.switch.';
/** The lock is held for seconds, so a holder on another machine that has had it this long is dead. */
const LOCK_LAPSES_MS = 600_000;

export interface Switch {
  table: string;
  staged: string;
  location: string;
  /** For content made from the table's own rows, as by `--append`: the version that was read. */
  builtOn?: string;
  /** With the version: setting them is the last step, so they show that the switch is complete. */
  properties: Record<string, string>;
}

/**
 * Takes the lock, makes the switches, and runs `andThen`. From `onLocked` on the switches will be made:
 * after a failure the journal stays for the next run.
 */
export async function withLock(
  catalog: Catalog,
  runId: string,
  switches: Switch[],
  { onLocked, andThen }: { onLocked?: () => void; andThen?: () => Promise<void> },
): Promise<void> {
  const { session } = catalog;
  const tryLock = async (): Promise<boolean> => {
    const journal = propertiesClause({
      [RUN_PROPERTY]: runId,
      [SINCE_PROPERTY]: String(Date.now()),
      ...Object.fromEntries(switches.map((entry) => [SWITCH_PROPERTY + entry.table, packJson(entry)])),
    });
    const create = `CREATE VIEW ${catalog.qualified(LOCK_VIEW)} ${journal} AS SELECT 1 AS locked`;
    if (!(await session.run(create).catch(unlessExists))) return false;
    onLocked?.();
    const conflict = await switchAll(catalog, switches);
    try {
      if (conflict) {
        for (const { staged } of switches) await catalog.drop(staged);
        throw new TragittoError(`${conflict} while this job ran, so no table was changed. Run it again.`);
      }
      await andThen?.();
    } finally {
      await unlock(catalog);
    }
    return true;
  };
  while (!(await session.uninterrupted(tryLock))) await awaitUnlocked(catalog);
}

/** Waits until nobody holds the lock, completing the journal of a holder who has died. */
export async function awaitUnlocked(catalog: Catalog): Promise<void> {
  for (let lock = await catalog.describe(LOCK_VIEW); lock; lock = await catalog.describe(LOCK_VIEW)) {
    const { properties } = lock;
    const holder = properties[RUN_PROPERTY];
    if (!hasEnded(holder) && Date.now() - Number(properties[SINCE_PROPERTY]) < LOCK_LAPSES_MS) {
      await sleep(300);
      continue;
    }
    await catalog.session.uninterrupted(async () => {
      const journal = Object.entries(properties).filter(([name]) => name.startsWith(SWITCH_PROPERTY));
      await switchAll(
        catalog,
        journal.map(([, packed]) => unpackJson<Switch>(packed)),
      );
      if ((await catalog.describe(LOCK_VIEW))?.properties[RUN_PROPERTY] === holder) await unlock(catalog);
    });
  }
}

/** Makes all switches, or none and says why: one would replace a stranger's table, or lose another job's rows. */
async function switchAll(catalog: Catalog, switches: Switch[]): Promise<string | undefined> {
  const lives = await Promise.all(switches.map(({ table }) => catalog.describe(table)));
  for (const [i, { table, builtOn, properties }] of switches.entries()) {
    const now = lives[i]?.properties;
    if (now && !now[FORMAT_PROPERTY]) return `Somebody else made a table ${catalog.database}.${table}`;
    if (now && builtOn && ![builtOn, properties[VERSION_PROPERTY]].includes(now[VERSION_PROPERTY] ?? 'none')) {
      return `Another job changed ${catalog.database}.${table}`;
    }
  }
  for (const [i, entry] of switches.entries()) await switchIn(catalog, entry, lives[i]);
  return undefined;
}

/** Safe to repeat from any point. The table is whole after every statement. */
async function switchIn(catalog: Catalog, entry: Switch, live: Description | undefined): Promise<void> {
  const { table, staged, location, properties } = entry;
  if (!live) {
    if (!(await catalog.describe(staged))) return; // Switched in, and since dropped by the user.
    await catalog.setProperties(staged, properties);
    await catalog.rename(staged, table);
    return;
  }
  if (live.properties[VERSION_PROPERTY] !== properties[VERSION_PROPERTY]) {
    if (live.location !== location) {
      // The two swap their files, so that dropping the staged table deletes the old ones.
      await catalog.setLocation(staged, live.location);
      await catalog.setLocation(table, location);
    }
    await catalog.setProperties(table, properties);
  }
  await catalog.drop(staged);
}

async function unlock(catalog: Catalog): Promise<void> {
  await catalog.session.run(`DROP VIEW IF EXISTS ${catalog.qualified(LOCK_VIEW)}`);
}
