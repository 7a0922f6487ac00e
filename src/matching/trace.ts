import { InputError } from '../errors.ts';
import type { Tracker } from './screening/tracker.ts';
import { TRACE_HEAD } from './trip.ts';

/** An array or a typed array with one value for each ping. NaN, null and undefined mean unknown. */
export type Values = ArrayLike<number | null | undefined>;

/** The pings of one trip, in the order they were taken. */
export interface Trace {
  lat: Values;
  lon: Values;
  /** Unix seconds, whole or fractional. They may repeat but not decrease. */
  time?: Values | null;
  /** The radius that holds the true position two times in three, as phones report it. */
  accuracyM?: Values | null;
  /** The direction of travel, clockwise from north. */
  headingDeg?: Values | null;
  speedMps?: Values | null;
  /** @internal For a piece of a trip, what the whole says of its tracker. */
  tracker?: Tracker;
}

/** The positions and times of a checked trace. Unknown values are NaN; a ping with half a position has none. */
export type Pings = Readonly<{ count: number } & Record<'lat' | 'lon' | 'time', Float64Array>>;

const COLUMNS = 6;
/** As seconds this is the year 5138; as milliseconds, 1973. */
const MAX_UNIX_S = 1e11;

/** How many numbers the trace takes when it is packed. */
export function packedLength(trace: Trace): number {
  if (typeof trace?.lat?.length !== 'number' || trace.lon == null) {
    throw new InputError('A trace needs the arrays lat and lon, as in match({ time, lat, lon }).');
  }
  return TRACE_HEAD + COLUMNS * trace.lat.length;
}

/** Checks a trace, and writes it as `Trip` reads it: a head, then column after column. */
export function packTrace(trace: Trace, into: Float64Array): void {
  const { tracker } = trace;
  const count = trace.lat.length;
  into[0] = count;
  into[1] = tracker ? 1 : 0;
  if (tracker) {
    const { clockTrusted, renewalS, blindShare, intervalS, leastNoiseM, mostNoiseM, stepM } = tracker;
    into.set([+clockTrusted, renewalS, blindShare, intervalS, leastNoiseM, mostNoiseM, stepM], 2);
  }
  into.fill(NaN, TRACE_HEAD, TRACE_HEAD + COLUMNS * count);
  copyValues('lat', trace.lat, into, 0);
  copyValues('lon', trace.lon, into, 1);
  if (trace.time != null) copyValues('time', trace.time, into, 2);
  // Devices write -1, or an accuracy of 0, for "unknown".
  if (trace.accuracyM != null) copyValues('accuracyM', trace.accuracyM, into, 3, Number.MIN_VALUE);
  if (trace.headingDeg != null) copyValues('headingDeg', trace.headingDeg, into, 4, 0);
  if (trace.speedMps != null) copyValues('speedMps', trace.speedMps, into, 5, 0);
  checkRanges(into, count);
}

/** A value under `least` is unknown. */
function copyValues(name: string, values: Values, into: Float64Array, column: number, least = -Infinity): void {
  const count = into[0] | 0;
  if (typeof values !== 'object' || values.length !== count) {
    throw new InputError(`${name} must be an array with a value for each of the ${count} pings in lat.`);
  }
  for (let ping = 0, at = TRACE_HEAD + column * count; ping < count; ping++, at++) {
    const value = values[ping];
    if (value == null) continue;
    if (typeof value !== 'number' || Math.abs(value) === Infinity) {
      throw new InputError(`${name}[${ping}] must be a finite number, or null when it is unknown.`);
    }
    if (value >= least) into[at] = value;
  }
}

function checkRanges(packed: Float64Array, count: number): void {
  let latestS = -Infinity;
  for (let ping = 0, at = TRACE_HEAD; ping < count; ping++, at++) {
    const lon = packed[at + count];
    const time = packed[at + 2 * count];
    if (Math.abs(packed[at]) > 90) throw new InputError(`lat[${ping}] is not within ±90°: are lat and lon swapped?`);
    if (Math.abs(lon) > 180) throw new InputError(`lon[${ping}] is not within ±180°: WGS 84 is expected.`);
    if (time > MAX_UNIX_S) throw new InputError(`time[${ping}] must be in Unix seconds, not milliseconds.`);
    if (time < latestS) throw new InputError(`time[${ping}] is earlier than the time before it: sort the pings.`);
    if (time > latestS) latestS = time;
    if (Number.isNaN(lon)) packed[at] = NaN;
  }
}

export function checkTrace(trace: Trace): Pings {
  const packed = new Float64Array(packedLength(trace));
  packTrace(trace, packed);
  const count = trace.lat.length;
  const column = (index: number): Float64Array => packed.subarray(TRACE_HEAD + index * count).subarray(0, count);
  return { count, lat: column(0), lon: column(1), time: column(2) };
}
