import { checkTripLength } from '../limits.ts';
import type { Source } from '../source.ts';
import { type Cell, type RowBatch, sampled, type Table } from '../table/table.ts';
import type { Tally } from '../tally.ts';
import { scanXml } from '../xml.ts';
import { AT, emptyVertex, TrackRows, VERTEX_COLUMNS } from './tracks.ts';

export const MARKER = 'marker beside a track';

/** The children of a point in GPX 1.0, and in the extensions of Garmin, Apple and OsmAnd. Speeds are m/s. */
const CHILDREN = new Map([
  ['time', AT.ts],
  ['speed', AT.speed_mps],
  ['course', AT.heading_deg],
  ['bearing', AT.heading_deg],
  ['hAcc', AT.accuracy_m],
  ['accuracy', AT.accuracy_m],
]);
const POINTS = ['trkpt', 'rtept', 'wpt'];

/** Each track segment and each route is a trip. Waypoints are pings only in a file that has neither. */
export function openGpx(source: Source, label: string, encoding?: string): Promise<Table> {
  return sampled({
    name: source.name,
    columns: VERTEX_COLUMNS,
    utc: true,
    fixedColumns: true,
    describe: () => 'GPX; a trip for each segment and route, times in UTC unless they say otherwise',
    batches: (tally) => readGpx(source, label, tally, encoding),
  });
}

async function* readGpx(source: Source, label: string, tally: Tally, encoding?: string): AsyncGenerator<RowBatch> {
  const out = new TrackRows(source.name, label, tally);
  const waypoints: RowBatch = { rows: [], lines: [] };
  let trip: RowBatch = { rows: [], lines: [] };
  let point: Cell[] | undefined;
  let hasTrips = false;

  const open = (name: string, attributes: Record<string, string>, line: number): void => {
    if (!POINTS.includes(name)) return;
    point = emptyVertex();
    point[AT.lat] = attributes.lat ?? '';
    point[AT.lon] = attributes.lon ?? '';
    const list = name === 'wpt' ? waypoints : trip;
    list.rows.push(point);
    checkTripLength(source.name, line, list.lines.push(line));
  };
  const close = (name: string, text: string): void => {
    const column = CHILDREN.get(name);
    if (point && column !== undefined) point[column] ||= text;
    else if (POINTS.includes(name)) point = undefined;
    else if (['trkseg', 'trk', 'rte', 'gpx'].includes(name)) {
      hasTrips ||= trip.rows.length > 0;
      out.addTrip(trip);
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
