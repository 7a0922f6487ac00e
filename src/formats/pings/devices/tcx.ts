import { checkTripLength } from '../../limits.ts';
import type { Source } from '../../source.ts';
import type { Cell, RowBatch, Table } from '../../table/table.ts';
import { scanXml } from '../../xml.ts';
import { AT, emptyVertex, TrackRows } from '../tracks.ts';
import { deviceTable } from './device-table.ts';

const CHILDREN = new Map([
  ['Time', AT.ts],
  ['LatitudeDegrees', AT.lat],
  ['LongitudeDegrees', AT.lon],
  ['Speed', AT.speed_mps],
]);

/** Garmin's Training Center XML. Each activity or course is a trip, whatever its laps. */
export function openTcx(source: Source, label: string, encoding?: string): Promise<Table> {
  return deviceTable(source, 'TCX; a trip for each activity and course', async function* (tally) {
    const out = new TrackRows(source.name, label, tally);
    let trip: RowBatch = { rows: [], lines: [] };
    let point: Cell[] | undefined;
    const open = (name: string, _: unknown, line: number): void => {
      if (name !== 'Trackpoint') return;
      trip.rows.push((point = emptyVertex()));
      checkTripLength(source.name, line, trip.lines.push(line));
    };
    const close = (name: string, text: string): void => {
      const column = CHILDREN.get(name);
      if (point && column !== undefined) point[column] = text;
      else if (name === 'Trackpoint') point = undefined;
      else if (['Activity', 'Course', 'Run', 'TrainingCenterDatabase'].includes(name)) {
        out.addTrip(trip);
        trip = { rows: [], lines: [] };
      }
    };
    for await (const _ of scanXml(source, { open, close }, encoding)) yield* out.take();
  });
}
