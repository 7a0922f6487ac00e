// From files of pings to trips: what `import pings` and `segment` do on Spark.
import { setImmediate } from 'node:timers/promises';
import { findTables } from '../../../src/formats/find-sources.ts';
import type { PingOptions } from '../../../src/formats/pings/open-pings.ts';
import { HARMLESS_REASONS, readPings } from '../../../src/formats/pings/read-pings.ts';
import { RepeatWatch } from '../../../src/formats/pings/repeats.ts';
import { REPEATED } from '../../../src/formats/pings/tracks.ts';
import { readBoundary } from '../../../src/formats/zones/read-areas.ts';
import { formatWktArea, parseWktArea } from '../../../src/geo/area.ts';
import { PolygonIndex } from '../../../src/geo/polygon-index.ts';
import type { RunContext } from '../../../src/job/run-context.ts';
import { formatCount } from '../../../src/job/wording.ts';
import { STEPS_A_DEGREE } from '../../../src/places/cell-grid.ts';
import { reported } from '../../import/shared/report.ts';
import type { SegmentParameters } from '../../trips/segment/parameters.ts';
import { Cutter, withoutRepeats } from './cutter.ts';
import { TrackSorter } from './tracks.ts';
import type { StoredTrip, TripStore } from './trip-store.ts';

/** Between so many pings, a signal gets its turn. */
const PINGS_A_TURN = 200_000;

/** Fills the store, and gives its trips in the order of their ids. */
export async function cutTrips(
  context: RunContext,
  { source, options }: { source: string[]; options: PingOptions },
  parameters: SegmentParameters,
  store: TripStore,
): Promise<StoredTrip[]> {
  const cutter = new Cutter(parameters, parameters.within ? await insideOf(parameters.within) : undefined);
  const sorter = new TrackSorter();
  try {
    const watch = new RepeatWatch();
    let read = 0;
    await reported(context, { noun: 'pings', source, harmless: HARMLESS_REASONS }, async (log) => {
      for await (const { columns, length } of readPings(await findTables(source, log.skipped), options, log)) {
        context.throwIfInterrupted();
        watch.see(columns);
        sorter.add(columns);
        context.progress((read += length));
      }
    });

    return await context.step('cut trips', async () => {
      let [distinct, nextTurn] = [0, PINGS_A_TURN];
      for (const whole of sorter.sorted()) {
        const track = watch.mayRepeat ? withoutRepeats(whole) : whole;
        store.add(track, cutter.cut(track));
        if ((distinct += track.length) < nextTurn) continue;
        nextTurn = distinct + PINGS_A_TURN;
        context.progress(distinct);
        await setImmediate();
        context.throwIfInterrupted();
      }
      const trips = store.named();
      context.countDropped('pings', { [REPEATED]: read - distinct });
      context.countDropped('pings', Object.fromEntries(Object.entries(cutter.dropped).sort((a, b) => b[1] - a[1])));
      context.say(
        `${formatCount(store.points)} of ${formatCount(distinct)} pings are in ${formatCount(trips.length)} trips.`,
      );
      return trips;
    });
  } finally {
    sorter.close();
  }
}

/** The boundary and the pings are rounded as they are on their way to Spark's executors. */
async function insideOf(path: string): Promise<(lat: number, lon: number) => boolean> {
  const index = new PolygonIndex([parseWktArea(formatWktArea(await readBoundary(path)))]);
  const stepped = (degrees: number): number => Math.floor(degrees * STEPS_A_DEGREE + 0.5) / STEPS_A_DEGREE;
  return (lat, lon) => index.contains(stepped(lat), stepped(lon));
}
