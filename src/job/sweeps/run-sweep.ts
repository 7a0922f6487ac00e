import { createHash } from 'node:crypto';
import { z } from 'zod';
import { col, fn, fromBatch } from '../../connect/index.ts';
import { VERSION } from '../../package-files.ts';
import { definitionOf } from '../../tables/definitions.ts';
import type { JobContext } from '../context.ts';
import { formatCount } from '../wording.ts';

/** The `--fresh` of every sweep. */
export const freshParameter = z.boolean().default(false).describe('Measure every setting again, instead of resuming');

export interface Sweep<Setting, Row extends Setting> {
  /** A row is plain JSON with the names of this table's columns. */
  table: string;
  /** The columns that tell one setting from another. */
  settings: Setting[];
  /** The tables that the results come from. */
  from: string[];
  /** Whatever else they depend on, as JSON: the flags that are not swept, the time zone, a file's hash. */
  dependsOn?: unknown;
  fresh?: boolean;
  /**
   * Gives the rows of the settings that have none yet, a few at a time. Each yield is saved, which takes seconds
   * and switches in all that the run has staged: a staged table must then be read again.
   */
  measure(pending: Setting[]): AsyncIterable<Row[]>;
}

/**
 * Measures the settings that the table lacks, and gives a row for each setting, in their order; none when explaining.
 * The table holds the results of one set of data only, so that its rows can always be compared.
 */
export async function runSweep<Setting extends object, Row extends Setting>(
  context: JobContext,
  sweep: Sweep<Setting, Row>,
): Promise<Row[]> {
  const { tables } = context;
  const { table, settings, from } = sweep;
  const columns = Object.keys(settings[0]) as (keyof Setting)[];
  const keyOf = (setting: Setting): string => JSON.stringify(columns.map((name) => setting[name] ?? null));
  const data = await fingerprint(context, sweep);

  const rows = new Map<string, Row>();
  const earlier = await tables.info<{ data: string }>(table);
  if (earlier?.facts.data === data) {
    for (const row of await readRows<Row>(context, table)) rows.set(keyOf(row), row);
  } else if (earlier) {
    context.note(`The rows in ${table} come from other data or flags, and will be replaced.`);
  }
  const pending = settings.filter((setting) => sweep.fresh || !rows.has(keyOf(setting)));
  if (pending.length < settings.length) {
    const done = `${formatCount(settings.length - pending.length)} of ${formatCount(settings.length)}`;
    context.note(`${done} settings are in ${table} already. To measure them again, add --fresh.`);
  }

  for await (const measured of pending.length > 0 ? sweep.measure(pending) : []) {
    if (context.explain) break;
    for (const row of measured) rows.set(keyOf(row), row);
    const save = async (): Promise<void> => {
      await stageRows(context, table, [...rows.values()], { from, facts: { data } });
      await tables.commit();
    };
    // Ctrl-C waits the few seconds that keep what took minutes to measure.
    await context.step('save results', () => context.session.uninterrupted(save));
  }
  return context.explain ? [] : settings.map((setting) => rows.get(keyOf(setting))!);
}

async function fingerprint(
  { tables }: JobContext,
  { from, dependsOn }: { from: string[]; dependsOn?: unknown },
): Promise<string> {
  const versions: (string | undefined)[] = [];
  for (const source of from) versions.push((await tables.info(source))?.version);
  return createHash('sha256')
    .update(JSON.stringify([VERSION, versions, dependsOn]))
    .digest('hex')
    .slice(0, 32);
}

// Rows travel as JSON, which holds every column type, maps too.
async function readRows<Row>(context: JobContext, table: string): Promise<Row[]> {
  const stored = await context.tables.read(table);
  const lines = await context.collect<{ json: string }>(stored.select({ json: fn.to_json(fn.struct(col('*'))) }));
  const nulls = Object.fromEntries(definitionOf(table).columns.map(({ name }) => [name, null]));
  return lines.map(({ json }) => ({ ...nulls, ...JSON.parse(json) }));
}

async function stageRows(context: JobContext, table: string, rows: object[], origin: object): Promise<void> {
  const schema = definitionOf(table).columns.map(({ name, type }) => `\`${name}\` ${type}`);
  const lines = fromBatch(context.session, { json: 'string' }, { json: rows.map((row) => JSON.stringify(row)) });
  const parsed = fn.from_json(col('json'), schema.join(', '), fn.map('mode', 'FAILFAST'));
  await context.tables.replace(table, lines.select({ parsed }).select('parsed.*').coalesce(1), origin);
}
