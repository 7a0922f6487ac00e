import { checkTripLength } from '../../limits.ts';
import type { Source } from '../../source.ts';
import type { Cell, RowBatch, Table } from '../../table/table.ts';
import type { Tally } from '../../tally.ts';
import { scanXml } from '../../xml.ts';
import { AT, emptyVertex, MARKER, TrackRows } from '../tracks.ts';
import { deviceTable } from './device-table.ts';

/** The children of a point in GPX 1.0, and in the extensions of Garmin, Apple and OsmAnd. Speeds are m/s. */
const CHILDREN = new Map<string, number>([
  ['time', AT.ts],
  ['speed', AT.speed_mps],
  ['course', AT.heading_deg],
  ['bearing', AT.heading_deg],
  ['hAcc', AT.accuracy_m],
  ['accuracy', AT.accuracy_m],
  // Those that `export` writes.
  ...(['accuracy_m', 'speed_mps', 'heading_deg', 'utc_offset_s'] as const).map((name) => [name, AT[name]] as const),
]);
const POINTS = ['trkpt', 'rtept', 'wpt'];

/** Each track segment and each route is a trip. Waypoints are pings only in a file that has neither. */
export function openGpx(source: Source, label: string, encoding?: string): Promise<Table> {
  const manner = 'GPX; a trip for each segment and route, times in UTC unless they say otherwise';
  return deviceTable(source, manner, (tally) => readGpx(source, label, tally, encoding));
}

async function* readGpx(source: Source, label: string, tally: Tally, encoding?: string): AsyncGenerator<RowBatch> {
  const out = new TrackRows(source.name, label, tally);
  const waypoints: RowBatch = { rows: [], lines: [] };
  let trip: RowBatch = { rows: [], lines: [] };
  let point: Cell[] | undefined;
  let hasTrips = false;
  /** The ids that `export` gives a track. */
  let own = { object_id: '', trip_id: '', segments: 0 };

  const open = (name: string, attributes: Record<string, string>, line: number): void => {
    if (name === 'trk' || name === 'rte') own = { object_id: '', trip_id: '', segments: 0 };
    if (!POINTS.includes(name)) return;
    point = emptyVertex();
    point[AT.object_id] = own.object_id;
    point[AT.lat] = attributes.lat ?? '';
    point[AT.lon] = attributes.lon ?? '';
    const list = name === 'wpt' ? waypoints : trip;
    list.rows.push(point);
    checkTripLength(source.name, line, list.lines.push(line));
  };
  const close = (name: string, text: string): void => {
    const column = CHILDREN.get(name);
    if (point && column !== undefined) point[column] ||= text;
    else if (name === 'object_id' || name === 'trip_id') own[name] = text;
    else if (POINTS.includes(name)) {
      // Pings that were exported before they were cut into trips are still in none.
      if (name === 'trkpt' && own.object_id && !own.trip_id && trip.rows.length > 0) {
        out.addPoint(trip.rows.pop() as Cell[], trip.lines.pop() as number);
      }
      point = undefined;
    } else if (['trkseg', 'trk', 'rte', 'gpx'].includes(name)) {
      hasTrips ||= trip.rows.length > 0;
      if (trip.rows.length > 0)
        out.addTrip(trip, own.trip_id && own.segments++ > 0 ? `${own.trip_id}-${own.segments}` : own.trip_id);
      trip = { rows: [], lines: [] };
    }
  };
  for await (const _ of scanXml(source, { open, close }, encoding)) yield* out.take();

  for (const [index, line] of waypoints.lines.entries()) {
    if (hasTrips) tally.drop(MARKER, source.name, line);
    else out.addPoint(waypoints.rows[index], line);
  }
  yield* out.take();
}
