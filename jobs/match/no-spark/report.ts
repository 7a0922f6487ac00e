import { writeWholeFile } from '../../../src/formats/write/whole-file.ts';
import type { RunContext } from '../../../src/job/run-context.ts';
import type { Payload } from '../../../src/report/payload.ts';
import { definitionOf } from '../../../src/tables/definitions.ts';
import type { DrawnRoads } from '../../output/report/drawn-roads.ts';
import type { AnswerGatherer } from '../../output/report/from-answers.ts';
import { readBundle, renderPage } from '../../output/report/html.ts';
import { PAGE_LIMITS } from '../../output/report/limits.ts';
import { aboutPage, runInProgress } from '../../output/report/overview.ts';
import { reportParameters } from '../../output/report/parameters.ts';
import { accountForPings } from '../../output/report/ping-account.ts';
import type { TripDetails } from '../../output/report/trips.ts';
import type { StoredTrip, TripStore } from './trip-store.ts';

export const REPORT = reportParameters.parse({});

/** The page that `match --out` writes on Spark. Its tables are the three files. */
export async function writeReport(
  context: RunContext,
  file: string,
  {
    gatherer,
    drawn,
    store,
    trips,
  }: { gatherer: AnswerGatherer; drawn: DrawnRoads; store: TripStore; trips: StoredTrip[] },
): Promise<void> {
  const ids = new Set(gatherer.shownIds());
  const stored = new Map(trips.filter(({ tripId }) => ids.has(tripId)).map((trip) => [trip.tripId, trip]));
  const pingsOf = (id: string): TripDetails['pings'] => {
    const { ts, lat, lon } = store.pointsOf(stored.get(id)!);
    return Array.from(ts.subarray(0, PAGE_LIMITS.pingsATrip), (micros, seq) => {
      return { seq, at: Number.isNaN(micros) ? null : Math.floor(micros / 1000), lat: lat[seq], lon: lon[seq] };
    });
  };
  const shown = gatherer.trips(pingsOf, (edgeId) => drawn.nameOf(edgeId));
  const { output } = context.summary;
  const run = runInProgress(context, output);
  const payload: Payload = {
    overview: {
      ...aboutPage('', REPORT),
      timeZone: context.timeZone,
      tables: Object.entries(output).map(([name, rows]) => ({ name, rows, comment: definitionOf(name).comment })),
      runs: [run],
      pings: accountForPings({ rows: run.input.pings, run }, { rows: store.points, run }),
      matching: gatherer.matching(),
      leftOut: [],
    },
    base: drawn.baseMap(shown),
    trips: shown,
  };
  await writeWholeFile(file, [await renderPage(payload, await readBundle())]);
  context.wroteFile(file);
}
