import { LIMITS, tripTooLong } from '../../../src/formats/limits.ts';
import type { Page } from '../../../src/formats/spill.ts';
import type { TripAnswer } from '../answers/trip-answer.ts';
import { blockAt, BlockFile, TRIP_COLUMNS, type TripColumn } from './blocks.ts';
import type { Track } from './tracks.ts';

/** A row of `trips`, and where its points lie. */
export type StoredTrip = Omit<TripAnswer, 'lines'> & Page;

type Unnamed = { -readonly [Name in keyof StoredTrip]: StoredTrip[Name] } & {
  /** For a trip that its pings name, which piece of it this is, from 1. Otherwise 0. */
  piece: number;
};

/** `trips` in memory, and `trip_points` on disk. */
export class TripStore {
  points = 0;
  private readonly file = new BlockFile();
  private readonly trips: Unnamed[] = [];

  /** Takes all the trips of a track, in order, each as the numbers of its pings. */
  add(track: Track, trips: number[][]): void {
    const { objectId, givenId, ts } = track;
    const columns = TRIP_COLUMNS.map((name) => track[name]);
    for (const [i, rows] of trips.entries()) {
      const tripId = givenId ?? `${objectId}-${i + 1}`;
      if (rows.length > LIMITS.tripPings) throw tripTooLong(tripId);
      const isTimed = (row: number): boolean => !Number.isNaN(ts[row]);
      const [first, last] = [rows.find(isTimed), rows.findLast(isTimed)];
      const { offset, length } = this.file.add(0, columns, rows);
      this.trips.push({
        tripId,
        objectId,
        points: rows.length,
        startedAtUs: first === undefined ? null : ts[first],
        endedAtUs: last === undefined ? null : ts[last],
        piece: givenId === null ? 0 : i + 1,
        offset,
        length,
      });
      this.points += rows.length;
    }
  }

  /** Once, after the last `add`: settles the ids as `segment` does, and gives the trips in their order. */
  named(): StoredTrip[] {
    const { trips } = this;
    const sort = (): void => void trips.sort((a, b) => byCodePoint(a.tripId, b.tripId));
    sort();
    for (let from = 0, to = 0; from < trips.length; from = to) {
      let owners = 0;
      for (; to < trips.length && trips[to].tripId === trips[from].tripId; to++) owners += +(trips[to].piece <= 1);
      for (const trip of trips.slice(from, to)) {
        if (owners > 1 && trip.piece > 0) trip.tripId = `${trip.objectId}/${trip.tripId}`;
        if (trip.piece > 1) trip.tripId += `#${trip.piece}`;
      }
    }
    sort();
    return trips;
  }

  /** The blocks of these trips, one after another. */
  read(trips: readonly StoredTrip[]): Float64Array<ArrayBuffer> {
    return this.file.read(trips);
  }

  pointsOf(trip: StoredTrip): Record<TripColumn, Float64Array> {
    const { columns } = blockAt(this.read([trip]), 0, TRIP_COLUMNS.length);
    return Object.fromEntries(TRIP_COLUMNS.map((name, i) => [name, columns[i]])) as Record<TripColumn, Float64Array>;
  }

  close(): void {
    this.file.close();
  }
}

/** Spark's order. JavaScript's own puts an emoji before the last letters of 16 bits. */
function byCodePoint(a: string, b: string): number {
  let at = 0;
  while (at < a.length && at < b.length && a.charCodeAt(at) === b.charCodeAt(at)) at++;
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}
