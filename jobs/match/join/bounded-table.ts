import type { DataFrame } from '../../../src/connect/index.ts';
import type { JobContext } from '../../../src/job/context.ts';

type Limits = Record<string, number>;

/** A table that holds everything within some limits, so that it also serves any smaller ones. */
export interface BoundedTable<L extends Limits> {
  name: string;
  from: string[];
  build(context: JobContext, limits: L): Promise<DataFrame>;
  /** What `build` would give for these limits, from the rows for wider ones. */
  narrow(stored: DataFrame, limits: L): DataFrame;
}

export function formatLimits(limits: Limits): string {
  return Object.entries(limits)
    .map(([name, value]) => `--${name} ${value}`)
    .join(' ');
}

/** The limits of the stored table, if it is current and covers those wanted. Says why not. */
async function coveringLimits<L extends Limits>(context: JobContext, name: string, wanted: L): Promise<L | undefined> {
  const stored = (await context.tables.info<L>(name))?.facts;
  if (!stored) return undefined;
  const changed = await context.tables.changedSource(name);
  if (!changed && Object.keys(wanted).every((limit) => wanted[limit] <= stored[limit])) return stored;
  const reason = changed ? `before ${changed} last changed` : `with ${formatLimits(stored)}`;
  context.note(`The table ${name} was made ${reason}: building it again, with ${formatLimits(wanted)}.`);
  return undefined;
}

function store<L extends Limits>(
  context: JobContext,
  { name, from }: BoundedTable<L>,
  facts: L,
  rows: () => Promise<DataFrame>,
): Promise<DataFrame> {
  return context.step(name, async () => context.tables.replace(name, await rows(), { from, facts }));
}

/** The table with these limits or wider ones, built only when the stored one will not do. */
export async function ensureCovering<L extends Limits>(
  context: JobContext,
  table: BoundedTable<L>,
  limits: L,
): Promise<DataFrame> {
  const stored = await coveringLimits(context, table.name, limits);
  if (!stored) return store(context, table, limits, () => table.build(context, limits));
  context.note(`Reusing the table ${table.name}, made with ${formatLimits(stored)}.`);
  return context.tables.read(table.name);
}

/** The table with just these limits: kept, narrowed or built. */
export async function ensureExact<L extends Limits>(
  context: JobContext,
  table: BoundedTable<L>,
  limits: L,
): Promise<{ rows: DataFrame; reused: boolean }> {
  const stored = await coveringLimits(context, table.name, limits);
  if (!stored) return { rows: await store(context, table, limits, () => table.build(context, limits)), reused: false };
  const rows = await context.tables.read(table.name);
  if (Object.keys(limits).every((limit) => limits[limit] === stored[limit])) {
    context.note(`The table ${table.name} is up to date.`);
    return { rows, reused: true };
  }
  context.note(`Narrowing the table ${table.name}, made with ${formatLimits(stored)}.`);
  return { rows: await store(context, table, limits, async () => table.narrow(rows, limits)), reused: true };
}
