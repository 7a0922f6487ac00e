import type { DataFrame } from '../connect/index.ts';
import type { Catalog } from './catalog.ts';
import { hasEnded, RUN_ID, startedAtMs } from './run-id.ts';

const SCRATCH = new RegExp(`^tmp_(${RUN_ID})_\\d+$`);
/** The scratch tables of a run on another machine are taken for leftovers after this long. */
const LEFTOVER_MS = 7 * 86_400_000;

/** True for a scratch table of a run that is over. */
export function isLeftover(table: string): boolean {
  const id = SCRATCH.exec(table)?.[1];
  return id !== undefined && (hasEnded(id) || Date.now() - startedAtMs(id) > LEFTOVER_MS);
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

  /** Leaves a table to somebody else's care. */
  handOver(name: string): void {
    this.names.delete(name);
  }

  /** A new table with the columns of `shape` and the rows of `parts`, each written while the next is being made. */
  async write(shape: DataFrame, parts: AsyncIterable<DataFrame> | Iterable<DataFrame>): Promise<DataFrame> {
    const table = this.catalog.qualified(this.newName());
    // Declared first: Spark lists a table only once it is written, and nobody would find the files of a failed one.
    await shape.limit(0).saveAsTable(table);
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
    for (const name of this.names) await this.catalog.drop(name);
    this.names.clear();
  }
}
