import { parseNumber } from '../records/numbers.ts';
import type { Cell } from '../table/table.ts';
import { type ClockParser, clockParser, type ClockReading } from './clock-text.ts';
import { patternParser } from './pattern.ts';
import { type TimeFormat, unitsPerSecond } from './time-format.ts';
import type { Zone } from './zone.ts';

/** The years 1900 to 2199. Outside them lie only placeholders, such as 0001-01-01 and 9999-12-31. */
export const EARLIEST_S = -2_208_988_800;
export const LATEST_S = 7_258_118_400;
export const EXCEL_DAYS_TO_1970 = 25_569;

/** Rows this far out of order are still in the same pass through a repeated hour. */
const JITTER_S = 300;

/** Turns the cells of one column into Unix seconds, in the order of the file. */
export class TimeReader {
  /** The local offset of the last time read; NaN where neither the cell nor a zone tells it. */
  offsetS = NaN;
  /** Times in an hour that daylight saving repeats or skips. */
  repeated = 0;
  skipped = 0;

  private readonly format: TimeFormat;
  private readonly zone: Zone | undefined;
  private readonly parse: ClockParser;
  private readonly lastInRepeatedHour = new Map<Cell | undefined, number>();
  private rowZone: Zone | number | undefined;
  private lastLocalS = NaN;
  /** Positive while most rows have run forward in time. */
  private trend = 0;

  /** Without a zone, local times are UTC. */
  constructor(format: TimeFormat, zone: Zone | undefined) {
    this.format = format;
    this.zone = zone;
    const text = format.kind === 'text' ? format : undefined;
    this.parse = text?.pattern ? patternParser(text.pattern) : clockParser(text?.order);
  }

  /**
   * NaN when the cell is no time. `owner` tells apart the objects whose rows are mixed in the file. `rowZone`, a zone
   * or an offset, is that of this row, in place of the reader's.
   */
  read(cell: Cell, owner?: Cell, rowZone?: Zone | number): number {
    this.offsetS = NaN;
    this.rowZone = rowZone;
    const instantS = this.instantS(cell, owner);
    return instantS >= EARLIEST_S && instantS < LATEST_S ? instantS : NaN;
  }

  private instantS(cell: Cell, owner: Cell | undefined): number {
    const format = this.format;
    if (format.kind === 'text') {
      const reading = this.parse(`${cell}`);
      if (reading) return this.fromText(reading, owner);
      // Some files change from dates to Unix times half way.
      const value = /^\d{10}(\d{3})*(\.\d+)?$/.test(`${cell}`) ? parseNumber(cell) : NaN;
      return value / unitsPerSecond(value);
    }
    const value = parseNumber(cell);
    if (Number.isNaN(value)) {
      const reading = this.parse(`${cell}`);
      return reading ? this.fromText(reading, owner) : NaN;
    }
    if (format.kind === 'typed') return format.clock === 'utc' ? value : this.fromLocal(value, owner);
    if (format.kind === 'excel') return this.fromLocal(excelSeconds(value), owner);
    // Among real times, 0 and -1 stand for none.
    return format.perSecond ? value / format.perSecond : value > 0 ? value / unitsPerSecond(value) : NaN;
  }

  private fromText({ localS, offsetS, zone }: ClockReading, owner: Cell | undefined): number {
    if (Number.isNaN(offsetS)) return this.fromLocal(localS, owner, zone);
    // Z and +00:00 are how UTC is written everywhere: they say nothing of the local clock.
    if (offsetS !== 0) this.offsetS = offsetS;
    return localS - offsetS;
  }

  private fromLocal(localS: number, owner: Cell | undefined, zone = this.rowZone ?? this.zone): number {
    if (typeof zone === 'number') return localS - (this.offsetS = zone);
    if (!zone || !(localS >= EARLIEST_S && localS < LATEST_S)) return localS;
    this.trend += Math.sign(localS - this.lastLocalS) || 0;
    this.lastLocalS = localS;
    const [firstS, secondS] = zone.offsetsAt(localS);
    if (firstS < secondS) this.skipped++;
    const instantS = firstS > secondS ? this.choosePass(localS - firstS, localS - secondS, owner) : localS - firstS;
    this.offsetS = firstS < secondS ? secondS : Math.round(localS - instantS);
    return instantS;
  }

  /** An object's rows are in the first pass through a repeated hour until its clock jumps. */
  private choosePass(earlyS: number, lateS: number, owner: Cell | undefined): number {
    this.repeated++;
    const direction = this.trend < 0 ? -1 : 1;
    const [firstS, secondS] = direction > 0 ? [earlyS, lateS] : [lateS, earlyS];
    const backS = direction * ((this.lastInRepeatedHour.get(owner) ?? NaN) - firstS);
    const instantS = backS > JITTER_S && backS < 2 * (lateS - earlyS) ? secondS : firstS;
    this.lastInRepeatedHour.set(owner, instantS);
    return instantS;
  }
}

/** Spreadsheets print a day to so few decimals that a whole second comes back a little off. */
export function excelSeconds(days: number): number {
  const seconds = (days - EXCEL_DAYS_TO_1970) * 86_400;
  return Math.abs(seconds - Math.round(seconds)) < 0.05 ? Math.round(seconds) : Math.round(seconds * 1000) / 1000;
}
