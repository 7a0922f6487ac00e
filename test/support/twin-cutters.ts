// Random fleets with every fault that the cutters know, and the trips that Spark's plan and its twin make of them.
import { z } from 'zod';
import { cutTrips } from '../../jobs/match/no-spark/cut-trips.ts';
import { TripStore } from '../../jobs/match/no-spark/trip-store.ts';
import segment from '../../jobs/trips/segment/index.ts';
import { col, fn } from '../../src/connect/index.ts';
import { Random } from '../../src/demo/random.ts';
import { defineLocalJob } from '../../src/job/job.ts';
import { runJob } from '../../src/job/run-job.ts';
import { lonLat } from './lives.ts';

const OBJECTS = ['é', '😀', 'ﬁ', 'a', 'a-1', 'B', '=x', ...Array.from({ length: 53 }, (_, i) => `van ${i}`)];
const GIVEN_IDS = ['1', '2', 'a-1', 'a-2', 'van 1-1', 'tour'];

function* trackRows(random, objectId, tripId) {
  const pick = (values) => random.pick(values);
  const [everyS, noiseM] = [pick([1, 2.5, 10, 10, 30, 60, 300]), pick([0, 4, 4, 20])];
  const untimed = tripId ? pick([0, 0, 0.1, 1]) : 0;
  let [timeS, x, y, seq] = [1.7e9 + Math.round(random.between(0, 1e5)), 0, 0, 0];
  for (let legs = pick([1, 2, 5, 8]); legs > 0; legs--) {
    const [mps, turn] = [pick([0, 0, 0.3, 1.5, 10, 25]), random.between(0, 7)];
    const legS = Math.min(pick([0, 20, 100, 590, 660, 1500, 4000]), 100 * everyS + (everyS < 10 && !mps ? 600 : 0));
    timeS += pick([0, 0, 0, 55, 400, 1000, 2000]);
    for (const endS = timeS + legS; timeS <= endS; timeS += random.chance(0.02) ? 0 : everyS) {
      [x, y] = [x + mps * everyS * Math.cos(turn), y + mps * everyS * Math.sin(turn)];
      const strayM = random.chance(0.03) ? pick([80, 700]) : 0;
      const [lon, lat] = lonLat([x + random.normal(noiseM) + strayM, y + random.normal(noiseM)]);
      const time = random.chance(untimed) ? '' : new Date(1000 * timeS).toISOString();
      do {
        const measures = [pick(['', 5, 5, 5, 5, 8.125, 60, 250]), pick(['', mps]), pick(['', 90]), ''];
        yield [objectId, tripId, seq++, time, lat.toFixed(8), lon.toFixed(8), ...measures].join();
      } while (random.chance(0.03));
    }
  }
}

/** In the layout of an exported `pings`, the one file in which only some pings lack a time. Its rows are shuffled. */
export function fleetCsv(seed) {
  const random = new Random(seed);
  const rows = OBJECTS.flatMap((objectId) =>
    ['', ...GIVEN_IDS.filter(() => random.chance(0.08))].flatMap((tripId) => [...trackRows(random, objectId, tripId)]),
  );
  const shuffled = rows.map((row) => [random.between(0, 1), row]).sort((a, b) => a[0] - b[0]);
  const header = 'object_id,trip_id,seq,ts,lat,lon,accuracy_m,speed_mps,heading_deg,utc_offset_s';
  return [header, ...shuffled.map(([, row]) => row), ''].join('\n');
}

const MEASURES = ['lat', 'lon', 'accuracy_m', 'speed_mps', 'heading_deg'];

/** The rows of `trips` and `trip_points` in order, as text, and the dropped pings. The pings have been imported. */
export function cutOnSpark(database, flags) {
  return database.inJob(async (context) => {
    await context.run(segment, flags);
    const text = async (table, order, ...columns) =>
      (
        await (
          await context.tables.read(table)
        )
          .orderBy(...order)
          .select(...columns)
          .collect()
      ).map((row) => Object.values(row).join());
    const micros = (name) => fn.unix_micros(col(name)).as(name);
    const [trips, points] = await Promise.all([
      text('trips', ['trip_id'], 'trip_id', 'object_id', 'points', micros('started_at'), micros('ended_at')),
      text('trip_points', ['trip_id', 'seq'], 'trip_id', 'seq', micros('ts'), ...MEASURES),
    ]);
    return { trips, points, dropped: context.summary.dropped.pings };
  });
}

/** The same from the file, with the pings that the import drops among the dropped. */
export async function cutHere(file, flags) {
  const store = new TripStore();
  const run = async (context) => {
    const trips = await cutTrips(context, { source: [file], options: {} }, segment.parameters.parse(flags), store);
    const points = trips.flatMap((trip) => {
      const columns = store.pointsOf(trip);
      const cells = (seq) =>
        ['ts', ...MEASURES].map((name) => (Number.isNaN(columns[name][seq]) ? '' : columns[name][seq]));
      return Array.from({ length: trip.points }, (_, seq) => [trip.tripId, seq, ...cells(seq)].join());
    });
    const text = trips.map((trip) =>
      [trip.tripId, trip.objectId, trip.points, trip.startedAtUs, trip.endedAtUs].join(),
    );
    return { trips: text, points };
  };
  const job = defineLocalJob({ command: 'test', describe: '', parameters: z.object({}), run });
  const { trips, points, dropped } = await runJob(job, {}).finally(() => store.close());
  return { trips, points, dropped: dropped.pings };
}

/** Where two lists first differ, which a comparison of the whole would take minutes to say. */
export function firstDifference(a, b) {
  const at = [...a, undefined].findIndex((row, i) => row !== b[i]);
  return at < 0 ? undefined : [a[at], b[at]];
}
