import { InputError } from '../errors.ts';
import type { Tracker } from './screening/tracker.ts';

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

/** `accuracyM`, in deviations of a normal error on each axis. */
export const ACCURACY_SIGMAS = 1.5;

/** A checked trace. Unknown values are NaN; a ping with half a position has none. */
export type Pings = Readonly<{ count: number; tracker?: Tracker } & Record<(typeof NAMES)[number], Float64Array>>;

const NAMES = ['lat', 'lon', 'time', 'accuracyM', 'headingDeg', 'speedMps'] as const;
/** As seconds this is the year 5138; as milliseconds, 1973. */
const MAX_UNIX_S = 1e11;

function copyValues(name: string, values: Values, into: Float64Array): void {
  if (typeof values !== 'object' || values.length !== into.length) {
    throw new InputError(`${name} must be an array with a value for each of the ${into.length} pings in lat.`);
  }
  for (let ping = 0; ping < into.length; ping++) {
    const value = values[ping] ?? NaN;
    if (typeof value !== 'number' || Math.abs(value) === Infinity) {
      throw new InputError(`${name}[${ping}] must be a finite number, or null when it is unknown.`);
    }
    into[ping] = value;
  }
}

export function checkTrace(trace: Trace): Pings {
  if (typeof trace?.lat?.length !== 'number' || trace.lon == null) {
    throw new InputError('A trace needs the arrays lat and lon, as in match({ time, lat, lon }).');
  }
  const count = trace.lat.length;
  const all = new Float64Array(NAMES.length * count).fill(NaN);
  const [lat, lon, time, accuracyM, headingDeg, speedMps] = NAMES.map((name, i) => {
    const column = all.subarray(i * count, (i + 1) * count);
    if (trace[name] != null) copyValues(name, trace[name], column);
    return column;
  });

  let latestS = -Infinity;
  for (let ping = 0; ping < count; ping++) {
    if (Math.abs(lat[ping]) > 90) throw new InputError(`lat[${ping}] is not within ±90°: are lat and lon swapped?`);
    if (Math.abs(lon[ping]) > 180) throw new InputError(`lon[${ping}] is not within ±180°: WGS 84 is expected.`);
    if (time[ping] > MAX_UNIX_S) throw new InputError(`time[${ping}] must be in Unix seconds, not milliseconds.`);
    if (time[ping] < latestS) throw new InputError(`time[${ping}] is earlier than the time before it: sort the pings.`);
    if (time[ping] > latestS) latestS = time[ping];
    if (Number.isNaN(lon[ping])) lat[ping] = NaN;
    // Devices write -1, or an accuracy of 0, for "unknown".
    if (accuracyM[ping] <= 0) accuracyM[ping] = NaN;
    if (headingDeg[ping] < 0) headingDeg[ping] = NaN;
    if (speedMps[ping] < 0) speedMps[ping] = NaN;
  }
  return { count, tracker: trace.tracker, lat, lon, time, accuracyM, headingDeg, speedMps };
}
