import { col, cols, type DataFrame, fn } from '../../src/connect/index.ts';
import { EDGE_FLAGS } from '../../udfs/match/matched-rows.ts';
import type { JobContext } from '../../src/job/context.ts';
import { together } from '../../src/job/together.ts';
import { columnsOf, conform } from '../../src/tables/stage.ts';
import type { Pending } from './pending.ts';
import type { MatchedFrames } from './plan.ts';

/** A plan's edges with the columns of `matched_edges`. */
export function matchedEdges(edges: DataFrame): DataFrame {
  const { entered_at, duration_s, length_m } = cols('entered_at', 'duration_s', 'length_m');
  const flags = Object.entries(EDGE_FLAGS).map(([name, bit]) => [name, fn['&'](col('flags'), bit).ne(0)]);
  return edges.withColumns({
    ...Object.fromEntries(flags),
    left_at: fn.timestamp_micros(fn.unix_micros(entered_at).plus(fn.floor(duration_s.times(1e6).plus(0.5)))),
    speed_mps: fn.floor(length_m.dividedBy(duration_s).times(100).plus(0.5)).dividedBy(100),
  });
}

/**
 * Stages the three matched tables, and gives the trips just matched as stored. With `pending`, the other trips keep their
 * rows, and `matched` may be missing: trips have only gone.
 */
export async function storeMatched(
  { tables }: JobContext,
  matched: MatchedFrames | undefined,
  facts: object,
  pending?: Pending,
): Promise<MatchedFrames> {
  const byDayIn = (await tables.info('trips'))?.daily?.timeZone;
  const origin = { from: ['trip_points', 'road_edges'], facts, byDayIn, days: pending?.days };
  const about = (pending?.trips ?? (await (byDayIn ? tables.readDays('trips') : tables.read('trips')))).drop(
    'length_m',
  );
  const dated = (rows: DataFrame): DataFrame =>
    byDayIn ? rows.join(about.select('trip_id', 'day'), ['trip_id']) : rows;
  const store = async (table: string, rows: DataFrame | undefined): Promise<DataFrame> => {
    if (!pending) return tables.replace(table, rows!, origin);
    const kept = (await tables.readDays(table, pending.days)).join(pending.unchanged, ['trip_id'], 'semi');
    await tables.replace(table, rows ? kept.union(conform(rows, columnsOf(table, true))) : kept, origin);
    return (await tables.readDays(table, pending.days)).join(pending.trips, ['trip_id'], 'semi');
  };
  const [trips, edges, points] = await together(
    store('matched_trips', matched?.trips.join(about, ['trip_id'], 'left')),
    store('matched_edges', matched && dated(matchedEdges(matched.edges))),
    store('matched_points', matched && dated(matched.points)),
  );
  return { trips, edges, points };
}
