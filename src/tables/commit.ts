// Switches a run's staged tables in together, and finishes what dead runs have left.
import { TragittoError } from '../errors.ts';
import type { Catalog, Description, Properties } from './catalog.ts';
import { infoOf, type TableInfo } from './info.ts';
import { type Journal, readJournal, settle, tablesOf, writeJournal } from './journal.ts';
import { describeHolder, type Holder, isAbandoned, Lock, LOCK_VIEW } from './lock.ts';
import { readOldJournal } from './old-journal.ts';
import { persist } from './persist.ts';
import { FORMAT_PROPERTY, VERSION_PROPERTY } from './properties.ts';
import { dropLeftover, isLeftover, type Scratch } from './scratch.ts';
import type { Switch } from './switch.ts';
import { Views } from './views.ts';

export interface Change extends Omit<Switch, 'previous'> {
  /** For content made from the table's own rows, as by `--append`: the version that was read. */
  builtOn?: string;
}

export class Committer {
  private readonly lock: Lock;

  constructor(
    private readonly catalog: Catalog,
    private readonly holder: Holder,
    private readonly scratch: Scratch,
  ) {
    this.lock = new Lock(catalog, holder);
  }

  /** Given the names in the database, completes and clears up after runs that died. False if there was nothing to do. */
  async clearUp(names: string[]): Promise<boolean> {
    const leftovers = names.filter(isLeftover);
    if (leftovers.length === 0 && !names.includes(LOCK_VIEW)) return false;
    await this.awaitOrder(); // First, because a journal may still need them.
    // Another user's may be out of reach, and stand in nobody's way.
    for (const name of leftovers) await dropLeftover(this.catalog, name).catch(() => {});
    return true;
  }

  async warnOfDeadSwitch(names: string[]): Promise<void> {
    const lock = names.includes(LOCK_VIEW) ? await this.catalog.describe(LOCK_VIEW) : undefined;
    if (!lock || !isAbandoned(lock.properties)) return;
    this.holder.note(
      `${describeHolder(lock.properties)} stopped while it switched tables, so some may be old and some new. ` +
        'The next job that writes here puts that right.',
    );
  }

  /** Returns once the database is unlocked, having finished the switch of a run that died. */
  private async awaitOrder(): Promise<void> {
    const left = await this.lock.awaitOrInherit();
    if (left) await this.catalog.session.uninterrupted(() => this.holding(() => this.resume(left)));
  }

  /** Makes all changes or none. */
  async commit(changes: Change[]): Promise<void> {
    const attempt = async (): Promise<boolean> => {
      if (!(await this.lock.tryTake())) return false;
      const refusal = await this.holding(() => this.begin(changes));
      if (refusal) throw refusal;
      return true;
    };
    while (!(await this.catalog.session.uninterrupted(attempt))) await this.awaitOrder();
  }

  /** `work` throws only with the tables out of order. The lock then stays, with its journal, for the next job. */
  private async holding(work: () => Promise<{ journal?: Journal; refusal?: Error }>): Promise<Error | undefined> {
    const { lock, catalog } = this;
    const { journal, refusal } = await work().catch(async (error: Error) => {
      await lock.abandon().catch(() => {});
      throw new TragittoError(
        `The switch of tables in ${catalog.database} stopped half way. Nothing is lost: the next job that writes there finishes it. ${error.message}`,
        { cause: error },
      );
    });
    try {
      await lock.release();
      for (const name of journal ? tablesOf(journal) : []) await persist(() => catalog.drop(name));
    } catch (error) {
      await lock.abandon().catch(() => {});
      this.holder.note(
        `Some tmp_ tables are left in ${catalog.database} for the next job to clear. ${(error as Error).message}`,
      );
    }
    return refusal;
  }

  private async begin(changes: Change[]): Promise<{ journal?: Journal; refusal?: Error }> {
    const journal: Journal = { switches: [], trash: this.scratch.newName() };
    const views = new Views(
      this.lock.fenced,
      changes.map(({ table }) => table),
    );
    const coming = new Map(changes.map(({ table, next }) => [table, infoOf(next)]));
    let lives: (Description | undefined)[];
    try {
      lives = await this.describeAll(changes);
      journal.switches = changes.map((change, i) => this.switchOf(change, lives[i]));
      await views.guard(coming);
      await writeJournal(this.lock, journal);
    } catch (error) {
      await views.renew().catch(() => {});
      return { refusal: unchanged(error as Error) };
    }
    this.scratch.handOver(tablesOf(journal));
    const { refusal } = await settle(this.lock, journal, { lives, isResumed: false, note: this.holder.note });
    await this.renew(views, refusal ? undefined : coming);
    return { journal, refusal: refusal && unchanged(refusal) };
  }

  private async resume(left: Properties): Promise<{ journal?: Journal }> {
    const { lock, holder, scratch } = this;
    let journal = readJournal(left);
    if (!journal) {
      journal = await readOldJournal(lock.fenced, left, scratch.newName());
      if (!journal) return {};
      scratch.handOver([journal.trash]);
      await writeJournal(lock, journal);
    }
    const names = journal.switches.map(({ table }) => table);
    const lives = await this.describeAll(journal.switches);
    const { refusal } = await settle(lock, journal, { lives, isResumed: true, note: holder.note });
    holder.note(
      `${describeHolder(left)} stopped while it switched ${names.join(', ')}: that is now ${refusal ? 'undone' : 'complete'}.`,
    );
    await this.renew(new Views(lock.fenced, names));
    return { journal };
  }

  /** Refuses to replace a stranger's table, or to lose another job's rows. */
  private switchOf({ builtOn, ...change }: Change, live: Description | undefined): Switch {
    const name = `${this.catalog.database}.${change.table}`;
    if (live && !live.properties[FORMAT_PROPERTY])
      throw new TragittoError(`Somebody else made a table ${name} while this job ran.`);
    if (builtOn && builtOn !== (live ? (live.properties[VERSION_PROPERTY] ?? 'none') : 'missing')) {
      throw new TragittoError(`Another job changed ${name} while this job ran.`);
    }
    return { ...change, previous: live };
  }

  private describeAll(switches: { table: string }[]): Promise<(Description | undefined)[]> {
    return Promise.all(switches.map(({ table }) => this.catalog.describe(table)));
  }

  private async renew(views: Views, switched?: Map<string, TableInfo>): Promise<void> {
    await persist(() => views.renew(switched)).catch((error: Error) =>
      this.holder.note(`A view of the tables could not be renewed. ${error.message}`),
    );
  }
}

function unchanged(error: Error): Error {
  error.message = `${error.message.replace(/\.?$/, '.')} No table was changed.`;
  return error;
}
