import { posix } from 'node:path';
import type { DataFrame } from '../connect/index.ts';
import type { Catalog } from './catalog.ts';
import { tableNames } from './definitions.ts';
import { persist } from './persist.ts';
import { RUN_ID, startedAtMs, stateOfRun } from './run-id.ts';

const SCRATCH = new RegExp(`^tmp_(${RUN_ID})_\\d+$`);
/** The scratch tables of a run on another machine are taken for leftovers after this long. */
const LEFTOVER_MS = 7 * 86_400_000;

export function isScratchName(name: string): boolean {
  return SCRATCH.test(name);
}

/** True for a scratch table of a run that is over. */
export function isLeftover(table: string): boolean {
  const id = SCRATCH.exec(table)?.[1];
  if (id === undefined) return false;
  const state = stateOfRun(id);
  return state === 'ended' || (state === 'unknown' && Date.now() - startedAtMs(id) > LEFTOVER_MS);
}

/** Drops a dead run's table. One of format 1 may name files that are not its own. */
export async function dropLeftover(catalog: Catalog, table: string): Promise<void> {
  const { location } = (await catalog.describe(table)) ?? {};
  if (!location) return;
  if (![table, `${table}_empty`].includes(posix.basename(location))) {
    const live = await Promise.all(tableNames().map((name) => catalog.describe(name)));
    const isSpare = isScratchName(posix.basename(location)) && !live.some((other) => other?.location === location);
    if (!isSpare) await catalog.setLocation(table, `${location}_${table}`);
  }
  await catalog.drop(table);
}

/** The tables that last for one run. They are in the metastore so that a later run can find and drop their files. */
export class Scratch {
  private readonly names = new Set<string>();
  private serial = 0;

  constructor(
    private readonly catalog: Catalog,
    private readonly runId: string,
  ) {}

  newName(): string {
    const name = `tmp_${this.runId}_${this.serial++}`;
    this.names.add(name);
    return name;
  }

  /** Leaves tables to a journal, which may outlive this run. */
  handOver(names: string[]): void {
    for (const name of names) this.names.delete(name);
  }

  /** A new table with the columns of `shape` and the rows of `parts`, each written while the next is being made. */
  async write(shape: DataFrame, parts: AsyncIterable<DataFrame> | Iterable<DataFrame>): Promise<DataFrame> {
    const name = this.newName();
    const [table, view] = [this.catalog.qualified(name), `${name}_shape`];
    // Declared first: Spark lists a table that it writes only at the end, and nobody would find the files of a failed one.
    await shape.createView(view);
    await this.catalog.change(`CREATE TABLE ${table} LIKE ${view} USING parquet`);
    let writing: Promise<void> | undefined;
    try {
      for await (const part of parts) {
        await writing;
        writing = part.insertInto(table);
        writing.catch(() => {}); // It is awaited once the next part is ready.
      }
    } finally {
      await writing;
    }
    return this.catalog.session.table(table);
  }

  async dropAll(): Promise<void> {
    for (const name of this.names) {
      await persist(() => this.catalog.drop(name));
      this.names.delete(name);
    }
  }
}
