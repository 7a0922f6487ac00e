import { DataFrame, type Gauge, type Session } from '../connect/index.ts';
import { Catalog } from './catalog.ts';
import { Committer } from './commit.ts';
import { definitionOf } from './definitions.ts';
import { daysOf, type TableInfo } from './info.ts';
import { keptUp, lineageOf } from './lineage.ts';
import type { Holder } from './lock.ts';
import { addToLog } from './log.ts';
import { type Known, TableReader } from './reader.ts';
import { Scratch } from './scratch.ts';
import { columnsOf, conform, recordDays, stateOf, writeStaged } from './stage.ts';
import type { Rows } from './write-folder.ts';

export type { TableInfo };

export interface Replacement {
  /** The tables that the rows come from: when one of them changes, this one is stale. */
  from?: string[];
  /** A function is asked once the rows are written. */
  facts?: object | (() => object);
  /** Read over the rows as stored. Not for a table by day. */
  gauge?: Gauge;
  /** Keeps the table by day. The rows then have its further columns, and `day` in this zone. */
  byDayIn?: string;
  /** Replaces only these days, and any others that the rows have. */
  days?: string[];
  /** Rows have only been removed: the table keeps its record, and stays current with these sources if it was. */
  keepsUpWith?: string[];
}

export interface TablesHost extends Holder {
  /** For a job that replaces no table: it waits for nobody, and clears up after nobody. */
  readsOnly?: boolean;
  /** Given for `--explain`: then plans are shown to it, and nothing is written. */
  explain?: (label: string, plan: DataFrame) => Promise<void>;
}

/**
 * The tables as one run sees them. What it replaces is staged: the run reads it back at once,
 * and everybody else sees all of it together, at `commit`.
 */
export class Tables extends TableReader {
  /** The rows of each table that this run has written. */
  readonly written: Record<string, number> = {};
  private readonly scratch: Scratch;
  private readonly committer: Committer;
  private commitsPutOff = 0;
  private serial = 0;

  private constructor(
    catalog: Catalog,
    private readonly host: TablesHost,
  ) {
    super(catalog, host.note);
    this.scratch = new Scratch(catalog, host.runId);
    this.committer = new Committer(catalog, host, this.scratch);
  }

  /** Opens a database. A job that will write first completes and clears up after runs that died. */
  static async open(session: Session, database: string, host: TablesHost): Promise<Tables> {
    const tables = new Tables(new Catalog(session, database), host);
    await tables.list();
    const names = [...(tables.names ?? [])];
    if (host.explain || host.readsOnly) await tables.committer.warnOfDeadSwitch(names);
    else if (await tables.committer.clearUp(names)) await tables.list();
    return tables;
  }

  /** True while there is something to `commit`. */
  get isStaging(): boolean {
    return [...this.staged.values()].some(Boolean);
  }

  /** Runs parts of a job side by side. None may `commit`, which would move files under the others: it is put off. */
  async withoutCommits<T>(work: () => Promise<T>): Promise<T> {
    this.commitsPutOff++;
    return work().finally(() => this.commitsPutOff--);
  }

  /** Stages new content for a table, and gives it back as stored. Columns are taken by name and cast to the DDL. */
  async replace(table: string, rows: Rows, replacement: Replacement = {}): Promise<DataFrame> {
    const { facts = {}, byDayIn, days, gauge } = replacement;
    const { host, catalog, scratch } = this;
    const before = days ? await this.existing(table) : await this.find(table);
    if (days && this.staged.has(table) && !host.explain)
      throw new Error(`A run may replace days of ${table} only once.`);
    const byDay = byDayIn !== undefined;
    const origin = await this.originOf(before?.info, replacement);
    const infoNow = (): TableInfo => ({ rows: 0, facts: typeof facts === 'function' ? facts() : facts, ...origin });
    let known: Known;
    if (host.explain) {
      known = { info: infoNow(), plan: conform(await firstOf(rows), columnsOf(table, byDay)) };
      await host.explain(table, known.plan);
      this.staged.set(table, undefined);
    } else {
      await this.createDatabase();
      const written = await writeStaged({ session: catalog.session, scratch }, table, rows, { byDay, gauge });
      const { staged, folder, counts } = written;
      const location = days ? before!.state!.location : folder;
      const info = infoNow();
      if (info.daily) recordDays(info.daily, written, location, days);
      info.rows = info.daily ? Object.values(info.daily.days).reduce((sum, day) => sum + day.rows, 0) : counts[''];
      const kept = days && daysOf(info).filter((day) => !(day in counts));
      const plan = kept ? (await this.readDays(table, kept)).union(written.plan) : written.plan;
      known = { info, plan, state: stateOf(table, info, location, host.runId) };
      this.staged.set(table, { table, staged, folder, next: known.state!, builtOn: this.seen.get(table) });
      this.written[table] = info.rows;
    }
    this.known.set(table, Promise.resolve(known));
    return byDay ? conform(known.plan, definitionOf(table).columns) : known.plan;
  }

  /** Adds a few rows to a log such as `job_runs`, at once and for good. */
  async append(table: string, rows: DataFrame): Promise<void> {
    const conformed = conform(rows, definitionOf(table).columns);
    if (this.host.explain) return this.host.explain(table, conformed);
    await this.createDatabase();
    await addToLog(this.catalog, this.scratch, { table, exists: Boolean(await this.info(table)) }, conformed);
    this.names!.add(table);
    this.known.delete(table);
  }

  /** Keeps rows in files for this run: they can then be read many times, with no lineage. `schema` is their DDL, if known. */
  async materialize(rows: Rows, label: string, options: { schema?: string; gauge?: Gauge } = {}): Promise<DataFrame> {
    if (this.host.explain) {
      const plan = await firstOf(rows);
      await this.host.explain(label, plan);
      return plan;
    }
    await this.createDatabase();
    return this.scratch.write(rows, options);
  }

  /** Switches in all that is staged. The end of a job does it; call it earlier to keep results whatever follows. */
  async commit(): Promise<void> {
    const changes = [...this.staged.values()].flatMap((change) => change ?? []);
    if (changes.length === 0 || this.commitsPutOff > 0) return;
    await this.committer.commit(changes);
    for (const { table } of changes) {
      this.names!.add(table);
      this.known.delete(table);
    }
    this.staged.clear();
    this.seen.clear();
  }

  /** Drops this run's scratch tables, with whatever was staged and not committed. */
  discard(): Promise<void> {
    this.narrowing.disable(); // Or Node would keep it, and slow every later promise down.
    return this.scratch.dropAll();
  }

  /** All of a new version's record that does not depend on its rows. */
  private async originOf(
    before: TableInfo | undefined,
    { from = [], byDayIn, days, keepsUpWith }: Replacement,
  ): Promise<Omit<TableInfo, 'rows' | 'facts'>> {
    const version = `${this.host.runId}_${this.serial++}`;
    const isCurrent = (source: string): boolean =>
      this.staged.has(source) && before!.from[source] === this.seen.get(source);
    return {
      version,
      job: this.host.job,
      ...(await lineageOf(this.infoOf, from)),
      ...(keepsUpWith && (await keptUp(this.infoOf, before!, keepsUpWith.filter(isCurrent)))),
      ...(byDayIn !== undefined && {
        daily: days ? structuredClone(before!.daily!) : { timeZone: byDayIn, epoch: version, changes: 0, days: {} },
      }),
    };
  }

  private async createDatabase(): Promise<void> {
    if (!this.names) await this.catalog.createDatabase();
    this.names ??= new Set();
  }
}

/** Stands for all of them under `--explain`. */
async function firstOf(rows: Rows): Promise<DataFrame> {
  return rows instanceof DataFrame ? rows : (await rows[Symbol.asyncIterator]().next()).value;
}
