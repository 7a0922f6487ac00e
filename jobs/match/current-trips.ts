import type { JobContext } from '../../src/job/context.ts';
import segment from '../trips/segment/index.ts';
import type { SegmentParameters } from '../trips/segment/parameters.ts';
import { describeSettings, isSameCutting, type SegmentFacts, segmentFacts } from '../trips/segment/settings.ts';

/**
 * Cuts trips if there are none, or if the pings or the settings have changed. Settings that are not given stay as they
 * were, unless `afresh` says that the pings are other ones.
 */
export async function ensureTrips(context: JobContext, given: SegmentParameters = {}, afresh = false): Promise<void> {
  const { tables } = context;
  const earlier = (await tables.info<SegmentFacts>('trip_points'))?.facts;
  if (afresh || !earlier) return void (await context.run(segment, given));
  const stated = Object.entries(await segmentFacts(given)).filter(([, value]) => value !== undefined);
  const settings = { ...earlier, ...Object.fromEntries(stated) };
  if (!isSameCutting(earlier, settings)) {
    const kept = describeSettings(earlier, (name) => given[name] === undefined);
    if (kept) context.note(`Cutting the trips again, still with ${kept}.`);
  } else if (!(await tables.changedSource('trip_points'))) {
    return;
  } else if (!(await tables.dayZone())) {
    context.note('The pings have changed since the trips were cut: cutting them again, with the same settings.');
  }
  await context.run(segment, settings);
}
