import { type FitRawMessage, readFitMessages } from 'fit-file-parser/raw';
import { checkTripLength, LIMITS } from '../../limits.ts';
import { readWhole, type Source, unreadable } from '../../source.ts';
import type { Cell, Table } from '../../table/table.ts';
import { AT, emptyVertex, TrackRows } from '../tracks.ts';
import { deviceTable } from './device-table.ts';

const RECORD = 20;
/** The numbers of a record's fields. */
const [LATITUDE, LONGITUDE, SPEED, ACCURACY, ENHANCED_SPEED] = [0, 1, 6, 31, 73];
/** FIT counts from the last day of 1989. A smaller time than `FIRST_DATE` counts from when the device was switched on. */
const EPOCH_S = 631_065_600;
const FIRST_DATE = 0x1000_0000;
const NO_POSITION = 0x7fff_ffff;

/** The recordings of sports watches and bicycle computers. A file may be a chain of several; each is a trip. */
export function openFit(source: Source, label: string): Promise<Table> {
  return deviceTable(source, 'FIT; a trip for each recording', async function* (tally) {
    const out = new TrackRows(source.name, label, tally);
    let rest = await readWhole(source, LIMITS.decodedFileBytes);
    let line = 0;
    while (rest.some((byte) => byte !== 0)) {
      const size = rest.length < 8 ? rest.length : rest[0] + rest.readUInt32LE(4) + 2;
      let messages: FitRawMessage[];
      try {
        ({ messages } = readFitMessages(rest.subarray(0, size), { messageNumbers: [RECORD] }));
      } catch (error) {
        throw unreadable(source.name, error);
      }
      checkTripLength(source.name, line + 1, messages.length);
      out.addTrip({ rows: messages.map(vertexOf), lines: messages.map(() => ++line) });
      yield* out.take();
      rest = rest.subarray(size);
    }
  });
}

function vertexOf({ fields, littleEndian, timestamp = 0 }: FitRawMessage): Cell[] {
  const unsigned = (number: number): number | undefined => {
    const bytes = fields.find(({ fieldNumber }) => fieldNumber === number)?.bytes;
    if (!bytes || bytes.length > 4) return undefined;
    return (littleEndian ? bytes.toReversed() : bytes).reduce((value, byte) => 256 * value + byte, 0);
  };
  const measure = (number: number, none: number, scale: number): Cell => {
    const value = unsigned(number) ?? none;
    return value === none ? '' : value / scale;
  };
  const degrees = (number: number): Cell => {
    const semicircles = (unsigned(number) ?? NO_POSITION) | 0;
    return semicircles === NO_POSITION ? '' : Math.round((semicircles / 2 ** 31) * 180e7) / 1e7;
  };
  const row = emptyVertex();
  [row[AT.lat], row[AT.lon]] = [degrees(LATITUDE), degrees(LONGITUDE)];
  row[AT.ts] = timestamp >= FIRST_DATE ? new Date(1000 * (EPOCH_S + timestamp)).toISOString() : '';
  row[AT.accuracy_m] = measure(ACCURACY, 0xff, 1);
  row[AT.speed_mps] = measure(ENHANCED_SPEED, 0xffff_ffff, 1000);
  if (row[AT.speed_mps] === '') row[AT.speed_mps] = measure(SPEED, 0xffff, 1000);
  return row;
}
