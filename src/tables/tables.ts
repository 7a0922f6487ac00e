import { col, type DataFrame, quoteName, type Session } from '../connect/index.ts';
import { InputError } from '../errors.ts';
import { Catalog, packJson, unlessExists, unpackJson } from './catalog.ts';
import { definitionOf, FORMAT_PROPERTY } from './definitions.ts';
import { isLeftover, Scratch } from './scratch.ts';
import { awaitUnlocked, LOCK_VIEW, RUN_PROPERTY, type Switch, VERSION_PROPERTY, withLock } from './switch.ts';
import { createViews } from './views.ts';

const ORIGIN_PROPERTY = 'tragitto.origin';

/** How a table came to be. */
export interface TableInfo<Facts = Record<string, unknown>> {
  version: string;
  /** The command that wrote it. */
  job: string;
  rows: number;
  /** The versions of the tables it was made from. */
  from: Record<string, string>;
  /** What its job wants later jobs to know, such as its parameters. A few hundred bytes at most. */
  facts: Facts;
}

export interface Replacement {
  /** The tables that the rows come from: when one of them changes, this one is stale. */
  from?: string[];
  facts?: object;
}

export interface TablesHost {
  runId: string;
  job: string;
  /** Given for `--explain`: then plans are shown to it, and nothing is written. */
  explain?: (label: string, plan: DataFrame) => Promise<void>;
  note(text: string): void;
}

/**
 * The tables as one run sees them. What it replaces is staged: the run reads it back at once,
 * and everybody else sees all of it together, at `commit`.
 */
export class Tables {
  /** The rows of each table that this run has written. */
  readonly written: Record<string, number> = {};
  private readonly staged = new Map<string, { plan: DataFrame; switch?: Switch }>();
  private readonly infos = new Map<string, TableInfo | undefined>();
  private readonly scratch: Scratch;
  private readonly warned = new Set<string>();
  /** The version of each table that this run read, or found missing, before replacing it. */
  private readonly seen = new Map<string, string>();
  private serial = 0;

  private constructor(
    private readonly catalog: Catalog,
    private readonly host: TablesHost,
    private names: Set<string> | undefined,
  ) {
    this.scratch = new Scratch(catalog, host.runId);
  }

  /** Opens a database, first completing and clearing up after runs that died. */
  static async open(session: Session, database: string, host: TablesHost): Promise<Tables> {
    const catalog = new Catalog(session, database);
    let names = await catalog.list();
    const leftovers = names?.filter(isLeftover) ?? [];
    if (!host.explain && (leftovers.length > 0 || names?.includes(LOCK_VIEW))) {
      await awaitUnlocked(catalog); // First, because a journal may still need them.
      for (const name of leftovers) await catalog.drop(name);
      names = await catalog.list();
    }
    return new Tables(catalog, host, names && new Set(names));
  }

  get databaseExists(): boolean {
    return this.names !== undefined;
  }

  has(table: string): boolean {
    return this.staged.has(table) || Boolean(this.names?.has(table));
  }

  /** Undefined when the table is missing. Refuses one that is not ours, or that a newer release wrote. */
  async info<Facts = Record<string, unknown>>(table: string): Promise<TableInfo<Facts> | undefined> {
    if (!this.infos.has(table)) this.infos.set(table, this.has(table) ? await this.fetchInfo(table) : undefined);
    return this.infos.get(table) as TableInfo<Facts> | undefined;
  }

  /** The table, of those it was made from directly or not, that has changed since. */
  async changedSource(table: string): Promise<string | undefined> {
    for (const [source, version] of Object.entries((await this.info(table))?.from ?? {})) {
      const now = await this.info(source);
      const changed = now && now.version !== version ? source : await this.changedSource(source);
      if (changed) return changed;
    }
    return undefined;
  }

  /** A table that must exist. Reading a stale one gives a note. */
  async read(table: string): Promise<DataFrame> {
    const { writtenBy } = definitionOf(table);
    if (!(await this.info(table))) {
      throw new InputError(`There is no table ${this.catalog.database}.${table} yet. Make it with: ${writtenBy}`);
    }
    if (!this.staged.has(table)) this.seen.set(table, this.infos.get(table)!.version);
    const changed = await this.changedSource(table);
    if (changed && !this.warned.has(table)) {
      this.warned.add(table);
      this.host.note(`${table} was made before ${changed} last changed. Renew it with: ${writtenBy}`);
    }
    return this.staged.get(table)?.plan ?? this.catalog.session.table(this.catalog.qualified(table));
  }

  /** The rows that this run will add to, if any. Should another job write the table first, `commit` fails. */
  async readToExtend(table: string): Promise<DataFrame | undefined> {
    if (this.has(table)) return this.read(table);
    this.seen.set(table, 'missing');
    return undefined;
  }

  /** Stages new content for a table, and gives it back as stored. Columns are taken by name and cast to the DDL. */
  async replace(table: string, rows: DataFrame, { from = [], facts = {} }: Replacement = {}): Promise<DataFrame> {
    await this.info(table);
    const info: TableInfo = {
      version: `${this.host.runId}_${this.serial++}`,
      job: this.host.job,
      rows: 0,
      from: {},
      facts: { ...facts },
    };
    for (const source of from) info.from[source] = (await this.info(source))?.version ?? 'none';
    let plan = conform(table, rows);
    if (this.host.explain) {
      await this.host.explain(table, plan);
      this.staged.set(table, { plan });
    } else {
      await this.createDatabase();
      const staged = this.scratch.newName();
      await this.catalog.session.run(definitionOf(table).create(this.catalog.qualified(staged)));
      await plan.insertInto(this.catalog.qualified(staged));
      plan = this.catalog.session.table(this.catalog.qualified(staged));
      const [count, description] = await Promise.all([plan.count(), this.catalog.describe(staged)]);
      const { version, ...origin } = Object.assign(info, { rows: count });
      const properties = {
        [RUN_PROPERTY]: this.host.runId,
        [VERSION_PROPERTY]: version,
        [ORIGIN_PROPERTY]: packJson(origin),
        numRows: String(count), // Hive answers count(*) from this.
      };
      const entry = { table, staged, location: description!.location, builtOn: this.seen.get(table), properties };
      this.staged.set(table, { plan, switch: entry });
      this.written[table] = count;
    }
    this.infos.set(table, info);
    return plan;
  }

  /** Adds a few rows to a log such as `job_runs`, at once and for good. */
  async append(table: string, rows: DataFrame): Promise<void> {
    if (this.host.explain) return this.host.explain(table, conform(table, rows));
    const qualified = this.catalog.qualified(table);
    await this.createDatabase();
    if (!(await this.info(table))) {
      await this.catalog.session.run(definitionOf(table).create(qualified)).catch(unlessExists);
      this.names!.add(table);
      this.infos.delete(table);
    }
    // Two inserts into one folder at once would delete each other's temporary files.
    await withLock(this.catalog, this.host.runId, [], {
      andThen: () => conform(table, rows).coalesce(1).insertInto(qualified),
    });
  }

  /**
   * Runs a plan into a scratch table that lasts for this run: it can then be read many times, with no lineage.
   * Given `parts`, those are the rows and the plan has only their columns.
   */
  async materialize(plan: DataFrame, label: string, parts?: AsyncIterable<DataFrame>): Promise<DataFrame> {
    if (this.host.explain) {
      await this.host.explain(label, plan);
      return plan;
    }
    await this.createDatabase();
    return this.scratch.write(plan, parts ?? [plan]);
  }

  /** Switches in all that is staged. The end of a job does it; call it earlier to keep results whatever follows. */
  async commit(): Promise<void> {
    const switches = [...this.staged.values()].flatMap((entry) => entry.switch ?? []);
    if (switches.length === 0) return;
    await withLock(this.catalog, this.host.runId, switches, {
      onLocked: () => switches.forEach(({ staged }) => this.scratch.handOver(staged)),
    });
    for (const { table } of switches) this.names!.add(table);
    this.staged.clear();
    this.seen.clear();
    const written = switches.map(({ table }) => table);
    await this.catalog.session
      .uninterrupted(() => createViews(this.catalog, this.names!, written))
      .catch((error: Error) => this.host.note(`The tables are written, but a view of them is not. ${error.message}`));
  }

  /** Drops this run's scratch tables, with whatever was staged and not committed. */
  async discard(): Promise<void> {
    // A lock whose creation was never answered may exist all the same, and its journal then needs the staged tables.
    const lock = this.staged.size > 0 ? await this.catalog.describe(LOCK_VIEW) : undefined;
    if (lock?.properties[RUN_PROPERTY] !== this.host.runId) await this.scratch.dropAll();
  }

  private async fetchInfo(table: string): Promise<TableInfo | undefined> {
    const { properties } = (await this.catalog.describe(table)) ?? {};
    if (!properties) return undefined;
    const name = `${this.catalog.database}.${table}`;
    const format = Number(properties[FORMAT_PROPERTY]);
    if (!format) {
      throw new InputError(`The table ${name} was not made by tragitto and is left alone. Give another --database.`);
    }
    if (format > definitionOf(table).format) {
      throw new InputError(`The table ${name} has format ${format}, from a newer tragitto. Upgrade tragitto.`);
    }
    const origin = properties[ORIGIN_PROPERTY];
    const known = origin ? unpackJson<Omit<TableInfo, 'version'>>(origin) : { job: '', rows: 0, from: {}, facts: {} };
    return { version: properties[VERSION_PROPERTY] ?? 'none', ...known };
  }

  private async createDatabase(): Promise<void> {
    if (!this.names) await this.catalog.createDatabase();
    this.names ??= new Set();
  }
}

function conform(table: string, rows: DataFrame): DataFrame {
  return rows.select(...definitionOf(table).columns.map(({ name, type }) => col(quoteName(name)).cast(type).as(name)));
}
