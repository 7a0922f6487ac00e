import { DataFrame, type Gauge, type Session } from '../connect/index.ts';
import { InputError } from '../errors.ts';
import { Catalog } from './catalog.ts';
import { type Change, Committer } from './commit.ts';
import { definitionOf, formatOf } from './definitions.ts';
import type { TableState } from './folders.ts';
import { daysOf, infoOf, type TableInfo } from './info.ts';
import {
  changedDays,
  changedSource,
  type IdTable,
  type InfoSource,
  isRenumbered,
  keptUp,
  lineageOf,
} from './lineage.ts';
import type { Holder } from './lock.ts';
import { addToLog } from './log.ts';
import { FORMAT_PROPERTY } from './properties.ts';
import { Scratch } from './scratch.ts';
import { columnsOf, conform, isOnDays, recordDays, stateOf, writeStaged } from './stage.ts';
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

/** A table as this run sees it. */
interface Known {
  info: TableInfo;
  /** All its columns, as stored. */
  plan: DataFrame;
  /** Missing under `--explain` once the table is replaced. */
  state?: TableState;
}

/**
 * The tables as one run sees them. What it replaces is staged: the run reads it back at once,
 * and everybody else sees all of it together, at `commit`.
 */
export class Tables {
  /** The rows of each table that this run has written. */
  readonly written: Record<string, number> = {};
  private readonly known = new Map<string, Promise<Known | undefined>>();
  private readonly staged = new Map<string, Change | undefined>();
  private readonly scratch: Scratch;
  private readonly committer: Committer;
  private readonly warned = new Set<string>();
  /** The version of each table that this run read, or found missing, before replacing it. */
  private readonly seen = new Map<string, string>();
  private readonly infoOf: InfoSource = (table) => this.info(table);
  private names: Set<string> | undefined;
  private serial = 0;

  private constructor(
    private readonly catalog: Catalog,
    private readonly host: TablesHost,
  ) {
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

  get databaseExists(): boolean {
    return this.names !== undefined;
  }

  has(table: string): boolean {
    return this.staged.has(table) || Boolean(this.names?.has(table));
  }

  /** Undefined when the table is missing. Refuses one that is not ours, or that a newer release wrote. */
  async info<Facts = Record<string, unknown>>(table: string): Promise<TableInfo<Facts> | undefined> {
    return (await this.find(table))?.info as TableInfo<Facts> | undefined;
  }

  /** The zone of the database's days, if it keeps its pings by day. */
  async dayZone(): Promise<string | undefined> {
    const info = await this.info('pings').catch((error) =>
      error instanceof InputError ? undefined : Promise.reject(error),
    );
    return info?.daily?.timeZone;
  }

  /** The table, of those it was made from directly or not, that has changed since. */
  changedSource(table: string): Promise<string | undefined> {
    return changedSource(this.infoOf, table);
  }

  /** The days of `source` that have changed since `table` was made from it; undefined when all may have. */
  changedDays(table: string, source: string): Promise<string[] | undefined> {
    return changedDays(this.infoOf, table, source);
  }

  /** True when `ids` has been written since the table took its ids, which may now mean something else. */
  isRenumbered(table: string, ids: IdTable): Promise<boolean> {
    return isRenumbered(this.infoOf, table, ids);
  }

  /** A table that must exist, with the columns of its DDL. Reading a stale one gives a note. */
  async read(table: string): Promise<DataFrame> {
    const plan = await this.readQuietly(table);
    await this.noteIfStale(table);
    return plan;
  }

  async readQuietly(table: string): Promise<DataFrame> {
    const { plan, state, info } = await this.existing(table);
    const { columns } = definitionOf(table);
    const isAsDeclared = !info.daily && columns.every(({ name }) => state?.columns.includes(name) ?? true);
    return isAsDeclared ? plan : conform(plan, columns, state?.columns);
  }

  /** A table that will be joined to `ids`: refused if its ids may mean something else there. */
  async readToJoin(table: string, ids: IdTable): Promise<DataFrame> {
    if (await this.isRenumbered(table, ids)) {
      throw new InputError(`${table} is of earlier ${ids}. Renew it with: ${definitionOf(table).writtenBy}`);
    }
    return this.read(table);
  }

  /** A table that is kept by day, or some days of it, with `day` and its other further columns. */
  async readDays(table: string, days?: Iterable<string>): Promise<DataFrame> {
    const { plan, state, info } = await this.existing(table);
    const chosen = days ? plan.where(isOnDays(days, daysOf(info))) : plan;
    return conform(chosen, columnsOf(table, true), state && [...state.columns, 'day']);
  }

  /** The rows that this run will add to, if any. Should another job write the table first, `commit` fails. */
  async readToExtend(table: string): Promise<DataFrame | undefined> {
    if (this.has(table)) return this.read(table);
    this.seen.set(table, 'missing');
    return undefined;
  }

  async noteIfStale(table: string): Promise<void> {
    const changed = await this.changedSource(table);
    if (!changed || this.warned.has(table)) return;
    this.warned.add(table);
    this.host.note(`${table} was made before ${changed} last changed. Renew it with: ${definitionOf(table).writtenBy}`);
  }

  /** Runs `work` as if a table had only these of its rows. */
  async narrowed<T>(table: string, plan: DataFrame, rows: number, work: () => Promise<T>): Promise<T> {
    const whole = await this.existing(table);
    this.known.set(table, Promise.resolve({ ...whole, plan, info: { ...whole.info, rows } }));
    try {
      return await work();
    } finally {
      this.known.set(table, Promise.resolve(whole));
    }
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
    if (changes.length === 0) return;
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

  private find(table: string): Promise<Known | undefined> {
    if (!this.known.has(table) && this.has(table)) this.known.set(table, this.fetch(table));
    return this.known.get(table) ?? Promise.resolve(undefined);
  }

  private async existing(table: string): Promise<Known> {
    const known = await this.find(table);
    if (!known) {
      throw new InputError(
        `There is no table ${this.catalog.database}.${table} yet. Make it with: ${definitionOf(table).writtenBy}`,
      );
    }
    if (!this.staged.has(table)) this.seen.set(table, known.info.version);
    return known;
  }

  private async fetch(table: string): Promise<Known | undefined> {
    const { catalog } = this;
    const state = await catalog.describe(table);
    if (!state) return undefined;
    const name = `${catalog.database}.${table}`;
    const format = Number(state.properties[FORMAT_PROPERTY]);
    const info = infoOf(state);
    if (!format || (state.isPartitioned && !(info.daily && state.isExternal))) {
      throw new InputError(`The table ${name} was not made by tragitto and is left alone. Give another --database.`);
    }
    if (format > formatOf(definitionOf(table), state.isPartitioned)) {
      throw new InputError(`The table ${name} has format ${format}, from a newer tragitto. Upgrade tragitto.`);
    }
    return { info, plan: catalog.session.table(catalog.qualified(table)), state };
  }

  private async list(): Promise<void> {
    const names = await this.catalog.list();
    this.names = names && new Set(names);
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
