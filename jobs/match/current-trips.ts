import type { JobContext } from '../../src/job/context.ts';
import segment from '../trips/segment/index.ts';
import type { SegmentParameters } from '../trips/segment/parameters.ts';

/** Cuts trips if there are none, if the pings have changed since, or if settings for it are given. */
export async function ensureTrips(context: JobContext, given: SegmentParameters = {}, afresh = false): Promise<void> {
  const { tables } = context;
  const earlier = await tables.info<SegmentParameters>('trip_points');
  if (afresh || !earlier || Object.values(given).some((value) => value !== undefined)) {
    await context.run(segment, given);
  } else if (await tables.changedSource('trip_points')) {
    context.note('The pings have changed since the trips were cut: cutting them again, with the same settings.');
    await context.run(segment, earlier.facts);
  }
}
