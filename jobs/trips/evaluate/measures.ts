import { col, cols, type Column, countRows, type DataFrame, fn } from '../../../src/connect/index.ts';
import type { JobContext } from '../../../src/job/context.ts';

/** Percentages, over the trips that have a true route. */
export interface Measures {
  trips: number;
  /** Shared length over the longer of the true and the matched length. */
  accuracy: number;
  /** Missed and added length over the true length (Newson and Krumm 2009). */
  mismatch: number;
  /** Correct edges over correct, missed and wrong ones (Vitali 2019). */
  conformity: number;
  /** Wrong less missed edges, over the true ones (Vitali 2019). */
  deviation: number;
}

const KINDS = ['shared', 'missed', 'added'] as const;

/**
 * For each true trip, the edges and metres that are shared, missed and added. A route is a multiset of
 * whole directed edges, so a loop or a spur counts against it, and a trip with no match has missed all.
 */
export async function compareRoutes(
  context: JobContext,
  matchedEdges: DataFrame,
  truth: DataFrame,
): Promise<DataFrame> {
  const key = ['trip_id', 'edge_id', 'forward'];
  const { expected, found, length_m } = cols('expected', 'found', 'length_m');
  const shared = fn.least(expected, found);
  const times = { shared, missed: expected.minus(shared), added: found.minus(shared) };
  const sums = KINDS.flatMap((kind): [string, Column][] => [
    [kind, fn.sum(times[kind])],
    [`${kind}_m`, fn.sum(times[kind].times(length_m))],
  ]);
  const lengths = (await context.tables.read('road_edges')).select('edge_id', 'length_m');
  return truth
    .select(...key, { expected: 1, found: 0 })
    .union(matchedEdges.select(...key, { expected: 0, found: 1 }))
    .groupBy(...key)
    .agg({ expected: fn.sum(expected), found: fn.sum(found) })
    .join(lengths, ['edge_id'], 'left')
    .groupBy('trip_id')
    .agg(Object.fromEntries(sums))
    .where(col('shared').plus(col('missed')).gt(0));
}

/** The measures of a result of `compareRoutes`. */
export async function measuresOf(context: JobContext, byTrip: DataFrame): Promise<Measures> {
  const sum = (name: string): Column => fn.sum(col(name));
  const total = await context.measure(byTrip, {
    trips: countRows(),
    shared: sum('shared'),
    missed: sum('missed'),
    added: sum('added'),
    sharedM: sum('shared_m'),
    missedM: sum('missed_m'),
    addedM: sum('added_m'),
    longerM: fn.sum(col('shared_m').plus(fn.greatest(col('missed_m'), col('added_m')))),
  });
  const percent = (part: number, whole: number): number => (whole > 0 ? Number(((100 * part) / whole).toFixed(2)) : 0);
  return {
    trips: total.trips,
    accuracy: percent(total.sharedM, total.longerM),
    mismatch: percent(total.missedM + total.addedM, total.sharedM + total.missedM),
    conformity: percent(total.shared, total.shared + total.missed + total.added),
    deviation: percent(total.added - total.missed, total.shared + total.missed),
  };
}
