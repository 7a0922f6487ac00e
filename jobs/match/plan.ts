import type { DataFrame } from '../../src/connect/index.ts';
import type { MatcherOptions } from '../../src/matching/options.ts';
import type { JobContext } from '../../src/job/context.ts';

export interface MatchRequest {
  options: MatcherOptions;
  /** For `tiles`. */
  marginM?: number;
  tiles?: number;
  batches?: number;
}

/** The outputs of a UDF that gives `MATCHED_CELLS`, keyed by `trip_id`. */
export interface MatchedFrames {
  trips: DataFrame;
  edges: DataFrame;
  points: DataFrame;
  /** The lines that those are unpacked from, where each has one trip. */
  answers?: DataFrame;
}

/** A way to match `trip_points` on `road_edges`. It leaves the matched tables alone, so that sweeps can use it. */
export type MatchPlan = (context: JobContext, request: MatchRequest) => Promise<MatchedFrames>;
