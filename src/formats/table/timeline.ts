// Google's location history, in the layouts of Android, iOS and Takeout. Takeout's Records.json is plain JSON.
import { isObject, type JsonItem, readJsonItems } from '../json.ts';
import { parseNumber } from '../records/numbers.ts';
import type { Source } from '../source.ts';
import type { Text } from '../text.ts';
import type { IsKnownName } from './dialect.ts';
import { objectTable, reach, toCell } from './objects.ts';
import type { Table } from './table.ts';

type Row = Record<string, unknown>;

const LISTS = ['semanticSegments', 'rawSignals', 'timelineObjects', 'timelineEdits'];

/** Its visits, for an importer that knows their columns; else its positions. */
export async function openTimeline(source: Source, text: Text, isKnown: IsKnownName): Promise<Table> {
  const [what, rowsOf] = isKnown('arrived_at') ? ['visits', visitsOf] : ['positions', positionsOf];
  const table = await objectTable(
    source.name,
    () => `Google Timeline, its ${what}`,
    async function* (tally): AsyncGenerator<JsonItem[]> {
      for await (const items of readJsonItems(
        source,
        text,
        tally,
        (member, depth) => depth === 1 && LISTS.includes(member),
      )) {
        yield items.flatMap(({ value, line }) => rowsOf(value).map((row) => ({ value: row, line })));
      }
    },
  );
  return { ...table, utc: true, fixedColumns: true, inWgs84: true };
}

const at = (value: unknown, ...paths: string[]): unknown =>
  paths.map((path) => reach(value, path.split('.'))).find((found) => found !== undefined);
const numberAt = (value: unknown, path: string): number => parseNumber(toCell(at(value, path)));
const listAt = (value: unknown, path: string): unknown[] => [at(value, path) ?? []].flat();

/** From "45.1°, 9.2°", "geo:45.1,9.2", or degrees times ten million. */
function place(value: unknown): Row {
  const text = isObject(value) ? at(value, 'latLng') : value;
  if (typeof text === 'string') {
    const [lat, lon] = text.replace(/^geo:|°/g, '').split(',');
    return { lat, lon };
  }
  // Some exports wrote negative numbers as unsigned ones.
  const degrees = (e7: unknown): unknown => (typeof e7 === 'number' ? (e7 | 0) / 1e7 : '');
  return { lat: degrees(at(value, 'latitudeE7', 'latE7')), lon: degrees(at(value, 'longitudeE7', 'lngE7')) };
}

const timeOf = (value: unknown, name: string): unknown => at(value, name, `${name}Ms`);

function positionsOf(item: Row): Row[] {
  const rows: Row[] = [];
  const add = (ts: unknown, position: unknown, accuracy_m?: unknown, speed_mps?: unknown): void =>
    void rows.push({ ts, ...place(position), accuracy_m, speed_mps });

  for (const point of listAt(item, 'timelinePath')) {
    const minutes = numberAt(point, 'durationMinutesOffsetFromStartTime');
    add(at(point, 'time') ?? later(`${toCell(item.startTime)}`, minutes), at(point, 'point'));
  }
  const signal = at(item, 'position', 'rawSignal.signal.position');
  if (signal) {
    const accuracyM = at(signal, 'accuracyMeters') ?? numberAt(signal, 'accuracyMm') / 1000;
    add(
      at(signal, 'timestamp'),
      at(signal, 'LatLng', 'latLng', 'point'),
      accuracyM,
      at(signal, 'speedMetersPerSecond'),
    );
  }
  // Takeout's monthly files have no paths of their own, only the ends of each visit and journey, and a few fixes.
  const spell = at(item, 'activitySegment', 'placeVisit');
  if (spell) {
    add(timeOf(spell, 'duration.startTimestamp'), at(spell, 'startLocation', 'location'));
    for (const point of listAt(spell, 'simplifiedRawPath.points'))
      add(timeOf(point, 'timestamp'), point, at(point, 'accuracyMeters'));
    add(timeOf(spell, 'duration.endTimestamp'), at(spell, 'endLocation', 'location'));
  }
  return rows;
}

/** An ISO time some minutes on, with its offset kept. */
function later(time: string, minutes: number): string {
  const [, clock, offset] = /^(.*?)(Z|[-+]\d\d:\d\d)$/.exec(time) ?? [];
  const moved = new Date(Date.parse(`${clock}Z`) + minutes * 60_000);
  return Number.isNaN(moved.getTime()) ? '' : moved.toISOString().replace('Z', offset);
}

function visitsOf(item: Row): Row[] {
  const visit = at(item, 'visit', 'placeVisit');
  // A higher level is the mall or the campus around a visit that is listed too.
  if (!visit || numberAt(visit, 'hierarchyLevel') > 0) return [];
  return [
    {
      place_id: at(visit, 'topCandidate.placeId', 'topCandidate.placeID', 'location.placeId'),
      arrived_at: item.startTime ?? timeOf(visit, 'duration.startTimestamp'),
      left_at: item.endTime ?? timeOf(visit, 'duration.endTimestamp'),
      ...place(at(visit, 'topCandidate.placeLocation', 'location')),
    },
  ];
}
