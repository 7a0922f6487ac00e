import { join } from 'node:path';
import type { PingOptions } from '../../../src/formats/pings/open-pings.ts';
import type { Network } from '../../../src/network/network.ts';
import type { RunContext } from '../../../src/job/run-context.ts';
import type { MatcherOptions } from '../../../src/matching/options.ts';
import type { DrawnRoads } from '../../output/report/drawn-roads.ts';
import { AnswerGatherer } from '../../output/report/from-answers.ts';
import type { SegmentParameters } from '../../trips/segment/parameters.ts';
import { OutcomeTally } from '../answers/tally.ts';
import type { TripAnswer } from '../answers/trip-answer.ts';
import { writeMatchedFiles } from '../answers/write-files.ts';
import { checkFit, describeOutcome, type MatchOutcome, SAMPLE, suspectPings } from '../outcome.ts';
import { cutTrips } from './cut-trips.ts';
import { matchTrips } from './match-trips.ts';
import { REPORT, writeReport } from './report.ts';
import { type StoredTrip, TripStore } from './trip-store.ts';

export interface LocalRequest {
  readRoads(): Promise<{ network: Network; drawn: DrawnRoads }>;
  pings: { source: string[]; options: PingOptions };
  cutting: SegmentParameters;
  options: MatcherOptions;
  out: string;
}

/** From files to the four files of `--out`. */
export async function matchFiles(context: RunContext, request: LocalRequest): Promise<MatchOutcome> {
  const store = new TripStore();
  const gatherer = new AnswerGatherer(REPORT.trips);
  try {
    const trips = await cutTrips(context, request.pings, request.cutting, store);
    const { network, drawn } = await context.step('read roads', request.readRoads);
    const tally = new OutcomeTally();
    const see = (answer: TripAnswer): void => {
      tally.add(answer);
      gatherer.add(answer);
    };
    async function* batches(): AsyncGenerator<Iterable<TripAnswer>> {
      setImmediate(() => drawn.drawAhead()); // While the threads start.
      yield* matchTrips(context, { store, trips }, network, request.options);
      if (suspectPings(tally.counts().points)) checkFit(network, samplePings(store, trips));
    }
    const { files, rows } = await context.step('match', () => writeMatchedFiles(request.out, batches(), see));
    for (const file of files) context.wroteFile(file);
    context.summary.output = rows;
    const outcome = describeOutcome(context, tally.counts());
    await context.step('write report', () =>
      writeReport(context, join(request.out, 'report.html'), { gatherer, drawn, store, trips }),
    );
    return outcome;
  } finally {
    store.close();
    gatherer.close();
  }
}

/** Evenly spread over all the points. */
function samplePings(store: TripStore, trips: StoredTrip[]): { lat: number; lon: number }[] {
  const oneIn = Math.ceil(store.points / SAMPLE.pings);
  const sample = [];
  let next = 0;
  for (const trip of trips) {
    if (next < trip.points) {
      const { lat, lon } = store.pointsOf(trip);
      for (; next < trip.points; next += oneIn) sample.push({ lat: lat[next], lon: lon[next] });
    }
    next -= trip.points;
  }
  return sample;
}
