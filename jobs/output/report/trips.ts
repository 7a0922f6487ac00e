import { col, cols, type Column, type DataFrame, fn } from '../../../src/connect/index.ts';
import { InputError } from '../../../src/errors.ts';
import { formatCount } from '../../../src/job/wording.ts';
import { chooseTrips, type ChosenTrips, type TripChoice, type TripHeader } from './choose-trips.ts';
import { gatherGuesses } from './guesses.ts';
import { packLine } from '../../../src/report/packed-line.ts';
import type { Guess, Trip, Trips } from '../../../src/report/payload.ts';
import { packWkt } from './shapes.ts';
import { rounded, type Source } from './source.ts';

const { trip_id, seq, ts, lat, lon } = cols('trip_id', 'seq', 'ts', 'lat', 'lon');
const POINT = { trip_id, seq, at: fn.unix_millis(ts), lat, lon };

interface OfTrip {
  trip_id: string;
  seq: number;
}
export type Ping = OfTrip & { at: number | null; lat: number; lon: number };
type Snap = Omit<Ping, 'at'> & { status: string; confidence: number | null };
type Passage = OfTrip & { name: string };

/** What the page shows of a trip besides its header. The rows are in order. */
export interface TripDetails {
  wkt: string | null;
  guesses: Guess[];
  pings: Omit<Ping, 'trip_id'>[];
  snaps: Omit<Snap, 'trip_id'>[];
  /** Of each passage along a street that has a name. */
  streets: string[];
}

export async function gatherTrips(source: Source, choice: TripChoice): Promise<Trips | undefined> {
  if (!source.has('matched_trips') && !source.has('trips')) {
    if (choice.asked.length > 0) throw new InputError('--trip: there are no trips yet. Make them with: tragitto match');
    return undefined;
  }
  const { trips, leftOut } = await chooseTrips(source, choice);
  if (trips.length === 0) return undefined;

  const { pingsATrip } = source.limits;
  const isChosen = trip_id.isIn(trips.map((trip) => trip.id));
  const rowsOf = (table: string): DataFrame => source.table(table).where(isChosen.and(seq.lt(pingsATrip)));
  // Once its sources have changed, a match's ids may name other trips and edges.
  const current = !source.tables.get('matched_trips')?.changedSource;
  if (!current) leftOut.push('Pings and street names are left out: the match is older than its input.');
  const [routes, pings, snaps, passages, guessesOf] = await Promise.all([
    source.rows<{ trip_id: string; wkt: string | null }>(
      'routes',
      source.has('matched_trips') && source.table('matched_trips').where(isChosen).select('trip_id', 'wkt'),
    ),
    current ? pingsOfTrips(source, isChosen) : [],
    source.rows<Snap>(
      'snapped pings',
      current && source.has('matched_points') && rowsOf('matched_points').select(POINT, 'status', 'confidence'),
    ),
    source.rows<Passage>(
      'streets',
      current &&
        source.has('matched_edges', 'road_edges') &&
        rowsOf('matched_edges')
          .join(source.table('road_edges').where(col('name').isNotNull()), ['edge_id'])
          .select('trip_id', 'seq', 'name'),
    ),
    gatherGuesses(source, isChosen),
  ]);

  const routeOf = new Map(routes.map((row) => [row.trip_id, row.wkt]));
  const [pingsOf, snapsOf, passagesOf] = [byTrip(pings), byTrip(snaps), byTrip(passages)];
  return assembleTrips({ trips, leftOut }, pingsATrip, (id) => ({
    wkt: routeOf.get(id) ?? null,
    guesses: guessesOf(id),
    pings: pingsOf(id),
    snaps: snapsOf(id),
    streets: passagesOf(id).map(({ name }) => name),
  }));
}

export function pingsOfTrips(source: Source, isChosen: Column): Promise<Ping[]> {
  const isShown = isChosen.and(seq.lt(source.limits.pingsATrip));
  return source.rows('pings', source.has('trip_points') && source.table('trip_points').where(isShown).select(POINT));
}

export function streetsOf(passages: string[]): string[] {
  return passages.filter((name, i) => name !== passages[i - 1]);
}

export function assembleTrips(
  { trips, leftOut }: ChosenTrips,
  pingsATrip: number,
  detailsOf: (id: string) => TripDetails,
): Trips {
  if (trips.some((trip) => trip.points > pingsATrip)) {
    leftOut.push(`Long trips show their whole route and their first ${formatCount(pingsATrip)} pings.`);
  }
  return {
    trips: trips.map((trip) => {
      const details = detailsOf(trip.id);
      return {
        ...trip,
        route: packWkt(details.wkt),
        guesses: details.guesses,
        pings: pingColumns(trip, details),
        streets: streetsOf(details.streets),
      };
    }),
    leftOut,
  };
}

export function byTrip<Row extends OfTrip>(rows: Row[]): (id: string) => Row[] {
  const groups = new Map<string, Row[]>();
  for (const row of rows) {
    if (!groups.has(row.trip_id)) groups.set(row.trip_id, []);
    groups.get(row.trip_id)!.push(row);
  }
  return (id) => groups.get(id)?.sort((a, b) => a.seq - b.seq) ?? [];
}

function secondsInto({ startedAt }: TripHeader, at: number | null): number | null {
  return at === null || startedAt === null ? null : rounded((at - startedAt) / 1000, 1);
}

function pingColumns(trip: TripHeader, { pings, snaps }: TripDetails): Trip['pings'] {
  const snapAt = new Map(snaps.map((snap) => [snap.seq, snap]));
  const paired = pings.map((ping) => snapAt.get(ping.seq));
  return {
    line: packLine(pings.flatMap((ping) => [ping.lon, ping.lat])),
    snapped: packLine(paired.flatMap((snap) => (snap?.status === 'matched' ? [snap.lon, snap.lat] : []))),
    statuses: paired.map((snap) => snap?.status ?? null),
    atS: pings.map((ping) => secondsInto(trip, ping.at)),
    confidences: paired.map((snap) => rounded(snap?.confidence ?? null, 2)),
  };
}
