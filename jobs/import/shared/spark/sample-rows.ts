import { col, type Column, type DataFrame, fn } from '../../../../src/connect/index.ts';
import {
  type Origin,
  type RowSample,
  SAMPLED_ROWS,
  senseFields,
  SPELL_S,
} from '../../../../src/formats/sense/row-sample.ts';
import type { JobContext } from '../../../../src/job/context.ts';

/** Adds to `sample` whole spells of the `count` rows that stay in Spark. That is one more scan, without a shuffle. */
export async function sampleRows(
  context: JobContext,
  rows: DataFrame,
  count: number,
  origin: Origin,
  sample: RowSample,
): Promise<void> {
  const roles: Record<string, Column> = {};
  for (const [role, name] of Object.entries(senseFields(origin.slots))) {
    if (name) roles[role] = role === 'timeS' ? fn.unix_micros(col(name)).dividedBy(1e6) : col(name);
  }
  if (!roles.owner && !roles.timeS) return;
  const keys = [roles.owner, roles.trip, roles.timeS && fn.floor(roles.timeS.dividedBy(SPELL_S))].filter(Boolean);
  const take = (every: number): Promise<Record<string, unknown>[]> =>
    context.collect(
      rows
        .where(fn.pmod(fn.xxhash64(...keys), every).eq(0))
        .select(roles)
        .limit(SAMPLED_ROWS),
    );
  const every = Math.max(1, Math.ceil((2 * count) / SAMPLED_ROWS));
  let taken = await take(every);
  // Rows that all share one spell, as they do when their times are wrong, may all have been passed over.
  if (taken.length === 0 && every > 1) taken = await take(1);
  const column = (role: string): unknown[] =>
    taken.map((row) => row[role] ?? (role === 'owner' || role === 'trip' ? null : NaN));
  sample.see(origin, taken.length, Object.fromEntries(Object.keys(roles).map((role) => [role, column(role)])));
}
