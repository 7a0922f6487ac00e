import { col, cols, type DataFrame, fn } from '../../src/connect/index.ts';
import { EDGE_FLAGS } from '../../udfs/match/matched-rows.ts';
import type { JobContext } from '../../src/job/context.ts';
import { together } from '../../src/job/together.ts';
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

/** Stages the three matched tables, and gives them as stored. */
export async function storeMatched(
  { tables }: JobContext,
  matched: MatchedFrames,
  facts: object,
): Promise<MatchedFrames> {
  const origin = { from: ['trip_points', 'road_edges'], facts };
  const about = (await tables.read('trips')).drop('length_m');
  const [trips, edges, points] = await together(
    tables.replace('matched_trips', matched.trips.join(about, ['trip_id'], 'left'), origin),
    tables.replace('matched_edges', matchedEdges(matched.edges), origin),
    tables.replace('matched_points', matched.points, origin),
  );
  return { trips, edges, points };
}
