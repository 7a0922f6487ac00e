// NMEA 0183. Written here because a ping comes from several sentences, and only some of them have its date.
import { LIMITS } from '../../limits.ts';
import type { Source } from '../../source.ts';
import type { Cell, Table } from '../../table/table.ts';
import type { Tally } from '../../tally.ts';
import { openText, textLines } from '../../text.ts';
import { daySeconds } from '../../time/dates.ts';
import { AT, emptyVertex, TrackRows } from '../tracks.ts';
import { deviceTable } from './device-table.ts';

const SENTENCE = /\$((?!P)[A-Z]{2}(RMC|GGA|GNS|GLL|VTG|ZDA),[^*$]{0,200})(?:\*([\da-fA-F]{2}))?/;
const KNOT_MPS = 1852 / 3600;
const DAY_S = 86_400;

/** Where a sentence has its time and the first of the four fields of its position, and whether it has a fix. */
const LAYOUTS: Record<string, { time: number; position?: number; hasFix?(fields: string[]): boolean }> = {
  RMC: { time: 1, position: 3, hasFix: (fields) => fields[2] === 'A' },
  GGA: { time: 1, position: 2, hasFix: (fields) => Number(fields[6]) > 0 },
  GNS: { time: 1, position: 2, hasFix: (fields) => /[^N]/.test(fields[6] ?? '') },
  GLL: { time: 5, position: 1, hasFix: (fields) => fields[6] === 'A' },
  ZDA: { time: 1 },
};

export const DAMAGED_SENTENCE = 'sentence with a wrong checksum';

/** All the sentences of one instant make one ping. */
export function openNmea(source: Source, label: string, encoding = 'latin1'): Promise<Table> {
  return deviceTable(source, 'NMEA', async function* (tally) {
    const out = new TrackRows(source.name, label, tally);
    const fixes = new Fixes(source.name, out, tally);
    for await (const { texts, firstLine } of textLines(source.name, await openText(source, encoding))) {
      texts.forEach((text, index) => fixes.read(text, firstLine + index));
      yield* out.take();
    }
    fixes.release();
    yield* out.take();
  });
}

class Fixes {
  private readonly file: string;
  private readonly out: TrackRows;
  private readonly tally: Tally;
  /** Fixes that wait for a date or for more sentences. Their times count from the start of the log's first day. */
  private held: { row: Cell[]; line: number; timeS: number }[] = [];
  private lastS = NaN;
  private firstDayS = NaN;

  constructor(file: string, out: TrackRows, tally: Tally) {
    this.file = file;
    this.out = out;
    this.tally = tally;
  }

  read(text: string, line: number): void {
    const [, body, type, checksum] = SENTENCE.exec(text) ?? [];
    if (!body) return;
    if (checksum && parseInt(checksum, 16) !== Buffer.from(body, 'latin1').reduce((sum, byte) => sum ^ byte, 0)) {
      return this.tally.drop(DAMAGED_SENTENCE, this.file, line);
    }
    const fields = body.split(',');
    if (type === 'VTG') return this.move(fields[2] === 'T' ? fields[5] : fields[3], fields[1]);
    const layout = LAYOUTS[type];
    const [, hours, minutes, seconds] =
      /^([01]\d|2[0-3])([0-5]\d)(\d\d(?:\.\d+)?)$/.exec(fields[layout.time] ?? '') ?? [];
    if (!hours) return;
    const clockS = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
    // A clock that falls back by hours has passed midnight.
    const days = Math.floor(this.lastS / DAY_S || 0) + (clockS < (this.lastS % DAY_S) - 3600 ? 1 : 0);
    const timeS = days * DAY_S + clockS;
    if (timeS !== this.lastS && (!Number.isNaN(this.firstDayS) || this.held.length > LIMITS.tripPings)) this.release();
    this.lastS = timeS;

    const hasFix = layout.hasFix?.(fields) ?? true;
    const dayS = hasFix ? dateOf(type, fields) : NaN;
    if (!Number.isNaN(dayS)) this.firstDayS = dayS - days * DAY_S;
    if (layout.position === undefined) return;
    if (this.held.at(-1)?.timeS !== timeS) this.held.push({ row: emptyVertex(), line, timeS });
    const { row } = this.held[this.held.length - 1];
    const [lat, north, lon, east] = fields.slice(layout.position);
    if (hasFix && row[AT.lat] === '')
      [row[AT.lat], row[AT.lon]] = [degrees(lat, north, 'NS'), degrees(lon, east, 'EW')];
    if (type === 'RMC') this.move(fields[7], fields[8]);
  }

  /** Passes on the fixes that are held. A log without any date starts on the first day of 1970. */
  release(): void {
    for (const { row, line, timeS } of this.held.splice(0)) {
      row[AT.ts] = new Date(Math.round(((this.firstDayS || 0) + timeS) * 1000)).toISOString();
      this.out.addPoint(row, line);
    }
  }

  private move(knots = '', course = ''): void {
    const row = this.held.at(-1)?.row;
    if (row && row[AT.speed_mps] === '' && knots !== '')
      [row[AT.speed_mps], row[AT.heading_deg]] = [Number(knots) * KNOT_MPS, course];
  }
}

function dateOf(type: string, fields: string[]): number {
  if (type === 'ZDA')
    return /^\d{4}$/.test(fields[4]) ? daySeconds(Number(fields[4]), Number(fields[3]), Number(fields[2])) : NaN;
  const [, day, month, year] = (type === 'RMC' && /^(\d\d)(\d\d)(\d\d)$/.exec(fields[9])) || [];
  return daySeconds(Number(year), Number(month), Number(day));
}

/** From degrees and minutes written together, as in 4530.5 for 45° 30.5'. */
function degrees(text = '', side: string, [positive, negative]: string): Cell {
  const [, whole, minutes] = /^(\d{0,3})([0-5]\d(?:\.\d*)?)$/.exec(text) ?? [];
  if (!minutes || (side !== positive && side !== negative)) return text && 'unreadable';
  return (side === negative ? -1 : 1) * (Number(whole) + Number(minutes) / 60);
}
