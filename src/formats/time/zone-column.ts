// A column beside the time that gives each row's zone, as `timezoneOffset` and `tz` do.
import { nameKey } from '../records/column-names.ts';
import { isNothing, parseNumber } from '../records/numbers.ts';
import type { Cell, Table } from '../table/table.ts';
import { parseOffsetS, ZONE_HOURS } from './clock-text.ts';
import { knownZone, type Zone } from './zone.ts';

export interface ZoneColumn {
  column: number;
  /** Seconds east of UTC for each unit of a number in it. */
  factor: number;
  /** Whether times that are written without a zone are in this one. Otherwise it only tells the local clock. */
  setsTimes: boolean;
}

const NAME =
  /^(timezone(name|id)?|tz(name|id)?|zeitzone|fusoorario|(timezone|tz|utc|gmt)offset(in)?(h|hours?|mins?|minutes|secs?|seconds|ms|millis)?)$/;
const MAX_OFFSET_S = 14 * 3600;

/** A cell's zone, or its offset in seconds; undefined when it has neither. */
export function zoneIn(cell: Cell | undefined, factor: number): Zone | number | undefined {
  const text = `${cell ?? ''}`.trim().replace(/^(UTC|GMT) ?(?=[-+])/i, '');
  const isClock = /^[-+]\d\d?:\d\d$/.test(text) || (factor === 3600 && /^[-+]\d{4}$/.test(text));
  const offsetS = isClock ? parseOffsetS(text) : (ZONE_HOURS.get(text) ?? NaN) * 3600;
  const value = Number.isNaN(offsetS) ? parseNumber(text) * factor + 0 : offsetS;
  return Math.abs(value) <= MAX_OFFSET_S ? value : text.includes('/') ? knownZone(text) : undefined;
}

export const isZoneName = (column: string): boolean => NAME.test(nameKey(column.slice(column.lastIndexOf('.') + 1)));

/**
 * Undefined where the column holds no zones. `longitudes`, one for each row of the sample, show whether offsets
 * count westward, as JavaScript's do.
 */
export function readZoneColumn(
  table: Pick<Table, 'sample'>,
  column: number,
  longitudes: number[],
): Omit<ZoneColumn, 'setsTimes'> | undefined {
  const cells = table.sample.map((row) => row[column]);
  const filled = cells.filter((cell) => !isNothing(cell));
  const numbers = filled
    .filter((cell) => !/^[-+]\d\d[034][05]$/.test(`${cell}`) || /^-[2-9]/.test(`${cell}`))
    .map(parseNumber);
  const largest = Math.max(0, ...numbers.filter(Number.isFinite).map(Math.abs));
  // Every zone is a whole number of quarter hours from UTC, which also tells offsets from the codes of zones.
  let factor = [3600, 60, 1, 1e-3].find((unit) => largest * unit <= MAX_OFFSET_S) ?? NaN;
  const zones = filled.map((cell) => zoneIn(cell, factor));
  const isSound = (zone: Zone | number | undefined): boolean => typeof zone === 'object' || (zone ?? NaN) % 900 === 0;
  if (zones.filter(isSound).length <= 0.9 * filled.length) return undefined;

  // Clocks run about an hour ahead of the sun.
  const misfit = (sign: number): number =>
    cells.reduce<number>(
      (sum, cell, row) => sum + (Math.abs(sign * parseNumber(cell) * factor - 240 * longitudes[row] - 3600) || 0),
      0,
    );
  if (factor === 60 && misfit(-1) < misfit(1)) factor = -60;
  return { column, factor };
}
