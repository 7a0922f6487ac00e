import { countRows, Gauge } from '../../../src/connect/index.ts';
import { readBoundary } from '../../../src/formats/zones/read-areas.ts';
import type { JobContext } from '../../../src/job/context.ts';
import { defineJob } from '../../../src/job/job.ts';
import { together } from '../../../src/job/together.ts';
import { formatCount } from '../../../src/job/wording.ts';
import { recutDays } from './changed-days.ts';
import { type SegmentParameters, segmentParameters } from './parameters.ts';
import { describeSettings, isSameCutting, type SegmentFacts, segmentFacts } from './settings.ts';
import { cutPings, pointsOf, storeTrips, tripsOf } from './trip-tables.ts';

const MOST_TRIPS_BROADCAST = 500_000;

export default defineJob({
  command: 'segment',
  describe: 'Cut pings into trips, leaving out outliers and standstills',
  parameters: segmentParameters,
  examples: ['tragitto segment --max-gap 60s --min-points 20 --min-speed 20km/h'],
  check: async ({ within }) => void (within && (await readBoundary(within))),
  run: (context, parameters) => context.step('cut trips', () => segment(context, parameters)),
});

async function segment(context: JobContext, parameters: SegmentParameters): Promise<{ trips: number }> {
  const { tables } = context;
  const facts = await segmentFacts(parameters);
  const earlier = (await tables.info<SegmentFacts>('trip_points'))?.facts;
  const left = earlier && describeSettings(earlier, (name) => parameters[name] === undefined);
  if (left) context.note(`The earlier trips were cut with ${left}; these are not.`);

  const zone = await tables.dayZone();
  const days = tables.has('trips') ? await tables.changedDays('trip_points', 'pings') : undefined;
  if (zone && days && isSameCutting(earlier!, facts)) {
    await recutDays(context, days, zone, facts);
  } else {
    if (zone && earlier)
      context.note(`${days ? 'The settings have changed' : 'The pings were replaced'}: cutting all days again.`);
    await cutAll(context, zone, facts);
  }
  return { trips: (await tables.info('trips'))!.rows };
}

async function cutAll(context: JobContext, zone: string | undefined, facts: SegmentFacts): Promise<void> {
  const { tables } = context;
  const { cut, pings, inFiles } = await cutPings(
    context,
    await (zone ? tables.readDays('pings') : tables.read('pings')),
    facts,
    zone,
  );
  context.countInput('pings', pings);
  const store = async (): Promise<void> => {
    const gauge = new Gauge({ trips: countRows() });
    const trips = await tables.materialize(tripsOf(cut, zone), 'trips with their names', { gauge });
    // Only a join that broadcasts leaves the pings where they are.
    const stay = inFiles && gauge.values.trips <= MOST_TRIPS_BROADCAST;
    const points = pointsOf(cut, stay ? trips.hint('broadcast') : trips);
    await storeTrips(context, { trips, points, mostPoints: pings, inFiles: stay }, { facts, byDayIn: zone });
  };
  const [dropped] = await together(context.countBy(cut, 'reason'), store());
  context.countDropped('pings', dropped);
  const { trips: count = 0, trip_points: points = 0 } = tables.written;
  context.say(`${formatCount(points)} of ${formatCount(pings)} pings are in ${formatCount(count)} trips.`);
}
