import type { DataFrame } from '../../../src/connect/index.ts';
import { InputError } from '../../../src/errors.ts';
import { tableNames } from '../../../src/tables/definitions.ts';
import type { TableInfo } from '../../../src/tables/tables.ts';
import type { JobContext } from '../../../src/job/context.ts';
import { formatCount } from '../../../src/job/wording.ts';
import { PAGE_LIMITS, type PageLimits } from './limits.ts';

/** The matched tables hold ids of roads too, but draw their own lines. */
const ON_ROADS = ['edge_traffic', 'map_issues'];

/** The tables that a report is made from. */
export class Source {
  constructor(
    readonly context: JobContext,
    readonly limits: PageLimits,
    readonly tables: Map<string, { plan: DataFrame; info: TableInfo; changedSource?: string; isUnusable?: boolean }>,
  ) {}

  /** Of all our tables but those `leftOut`. One that only shares its name with one of ours is passed over, with a note. */
  static async open(context: JobContext, leftOut: string[] = []): Promise<Source> {
    const { tables } = context;
    const source = new Source(context, PAGE_LIMITS, new Map());
    const names = tableNames().filter((name) => tables.has(name) && !leftOut.includes(name));
    const passOver = (error: unknown): undefined => {
      if (!(error instanceof InputError)) throw error;
      context.note(`Not in the report: ${error.message}`);
    };
    const infos = await Promise.all(names.map((name) => tables.info(name).catch(passOver)));
    for (const [i, name] of names.entries()) {
      const info = infos[i];
      const plan = info && (await tables.read(name).catch(passOver));
      if (!plan) continue;
      const ids = ON_ROADS.includes(name) ? 'road_edges' : 'staypoints';
      const isUnusable = await tables.isRenumbered(name, ids);
      if (isUnusable) context.note(`Not in the report's views: ${name} is of earlier ${ids}.`);
      source.tables.set(name, { plan, info, changedSource: await tables.changedSource(name), isUnusable });
    }
    if (source.tables.size > 0) return source;
    const { database } = context.options;
    throw new InputError(`The database ${database} has no tables to report on. Run a job first, or give --database.`);
  }

  /** Null for a log such as `job_runs`, which keeps no count. */
  count(table: string): number | null {
    const info = this.tables.get(table)?.info;
    return info?.version === 'none' ? null : (info?.rows ?? 0);
  }

  /** True when all these tables exist, are not known to be empty, and hold no ids that were since given out anew. */
  has(...tables: string[]): boolean {
    return tables.every((table) => this.count(table) !== 0 && !this.tables.get(table)?.isUnusable);
  }

  table(name: string): DataFrame {
    return this.tables.get(name)!.plan;
  }

  facts<Facts>(table: string): Partial<Facts> {
    return (this.tables.get(table)?.info.facts ?? {}) as Partial<Facts>;
  }

  /** The rows of a plan; none without a plan, or under `--explain`, which shows it. */
  async rows<Row>(name: string, plan: DataFrame | false): Promise<Row[]> {
    if (!plan) return [];
    if (this.context.explain) this.context.summary.plans.push({ name: `report: ${name}`, plan: await plan.explain() });
    return this.context.collect<Row>(plan);
  }
}

/** `500 of 120,000 trips: the least confident.`, or nothing when all are shown. */
export function sayCut(shown: number, all: number | null, noun: string, which: string): string[] {
  return all !== null && shown < all ? [`${formatCount(shown)} of ${formatCount(all)} ${noun}: ${which}.`] : [];
}

export function rounded<T extends number | null>(value: T, decimals: number): T {
  return (value === null ? null : Number(value.toFixed(decimals))) as T;
}
