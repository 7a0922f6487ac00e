import { col, fromRows } from '../../../src/connect/index.ts';
import type { Trips } from '../../../src/report/payload.ts';
import type { AnswerGatherer } from './from-answers.ts';
import type { Source } from './source.ts';
import { byTrip, pingsOfTrips, streetsOf } from './trips.ts';

/** The page's trips where their answers have passed through this process. Spark adds the pings and the street names. */
export async function completeTrips(source: Source, gatherer: AnswerGatherer): Promise<Trips | undefined> {
  const ids = gatherer.shownIds();
  if (ids.length === 0) return undefined;
  const pingsOf = byTrip(await pingsOfTrips(source, col('trip_id').isIn(ids)));
  const shown = gatherer.trips(pingsOf, (edgeId) => edgeId)!;

  const edges = [...new Set(shown.trips.flatMap((trip) => trip.streets))].map((edge_id) => ({ edge_id }));
  const named = await source.rows<{ edge_id: string; name: string }>(
    'streets',
    source
      .table('road_edges')
      .where(col('name').isNotNull())
      .join(fromRows(source.context.session, { edge_id: 'string' }, edges).hint('broadcast'), ['edge_id'], 'semi')
      .select('edge_id', 'name'),
  );
  const names = new Map(named.map(({ edge_id, name }) => [edge_id, name]));
  for (const trip of shown.trips) trip.streets = streetsOf(trip.streets.flatMap((edgeId) => names.get(edgeId) ?? []));
  return shown;
}
