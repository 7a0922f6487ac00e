import { copyFloats, withRoom } from '../network/arrays.ts';
import { toInt, type int } from '../network/int.ts';
import { Tracker } from './screening/tracker.ts';

/** A packed trace begins with so many numbers: its count of pings, whether its tracker is known, and that tracker. */
export const TRACE_HEAD = 9;

/** A trip's pings, and what the screening makes of them. Its arrays are reused, and have room to spare. */
export class Trip {
  count: int = 0;
  readonly tracker = new Tracker();
  isTrackerKnown = false;
  /** By ping. The screening takes away the position and time of a stale repeat, and times that it does not believe. */
  lat = new Float64Array(64);
  lon = new Float64Array(64);
  time = new Float64Array(64);
  accuracyM = new Float64Array(64);
  headingDeg = new Float64Array(64);
  speedMps = new Float64Array(64);
  /** The speed that is kept up, and the least noise to assume. Both are 0 where they are ordinary. */
  sustainedMps = new Float64Array(64);
  noiseFloorM = new Float64Array(64);
  /** At the first ping of a stay, its last one; otherwise -1. */
  stayEnd = new Int32Array(64);
  /** The pings that are stale repeats, in order. */
  readonly stale: int[] = [];

  /** Makes room for so many pings, of which nothing is known yet. */
  clear(count: int): void {
    this.count = count;
    this.isTrackerKnown = false;
    this.stale.length = 0;
    this.lat = withRoom(this.lat, count);
    this.lon = withRoom(this.lon, count);
    this.time = withRoom(this.time, count);
    this.accuracyM = withRoom(this.accuracyM, count);
    this.headingDeg = withRoom(this.headingDeg, count);
    this.speedMps = withRoom(this.speedMps, count);
    this.sustainedMps = withRoom(this.sustainedMps, count).fill(0, 0, count);
    this.noiseFloorM = withRoom(this.noiseFloorM, count).fill(0, 0, count);
    this.stayEnd = withRoom(this.stayEnd, count).fill(-1, 0, count);
  }

  /** From what `packTrace` wrote. */
  unpack(packed: Float64Array): void {
    const { tracker } = this;
    const count = toInt(packed[0]);
    this.clear(count);
    this.isTrackerKnown = packed[1] === 1;
    tracker.clockTrusted = packed[2] === 1;
    tracker.renewalS = packed[3];
    tracker.blindShare = packed[4];
    tracker.intervalS = packed[5];
    tracker.leastNoiseM = packed[6];
    tracker.mostNoiseM = packed[7];
    tracker.stepM = packed[8];
    copyFloats(packed, TRACE_HEAD, this.lat, count);
    copyFloats(packed, TRACE_HEAD + count, this.lon, count);
    copyFloats(packed, TRACE_HEAD + 2 * count, this.time, count);
    copyFloats(packed, TRACE_HEAD + 3 * count, this.accuracyM, count);
    copyFloats(packed, TRACE_HEAD + 4 * count, this.headingDeg, count);
    copyFloats(packed, TRACE_HEAD + 5 * count, this.speedMps, count);
  }
}
