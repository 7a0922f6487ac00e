import { METRES_PER_DEGREE, RADIANS_PER_DEGREE, metresPerLonDegree, wrapDegrees } from '../../geo/distance.ts';
import { Plane } from '../../network/plane.ts';
import type { Pings } from '../trace.ts';

/** How many observations are held: enough for the layers that may be built again. A power of two. */
export const HISTORY = 32;

const RUN_RADIUS_M = 12;
/** A ping up to three radii out stays in its run when one of this many after it is back inside. */
const RETURN_PINGS = 3;
/** Below this speed a receiver stands, and its heading means nothing. */
const STILL_MPS = 1;
/** Entering a cell of this size ends a run, so that thinning soon forgets where a trace began. */
const SYNC_DEGREES = 0.003;
const SYNC_LOOKBACK_PINGS = 10;

const cellOf = (degrees: number): number => Math.floor(degrees / SYNC_DEGREES);

/** What the decoder sees: a run of consecutive pings close together, as one position. Often it is a single ping. */
export class Observation {
  index = 0;
  pings = 0;
  isLast = false;
  /** Centred on its position. */
  readonly plane = new Plane();
  /** The middle of the run's time, and from there to either end. */
  time = NaN;
  halfSpanS = NaN;
  accuracyM = NaN;
  /** A unit vector; NaN without a heading. */
  headingEast = NaN;
  headingNorth = NaN;
  /** The standard deviation of the position error on each axis. */
  noiseM = NaN;
}

/** Thins a trip into observations, so that a standstill or a high sampling rate adds no false evidence. */
export class Observer {
  /** By observation. */
  firstPings: number[] = [];
  private readonly ring = Array.from({ length: HISTORY }, () => new Observation());
  private pings!: Pings;
  private nextPing = 0;
  private lastPing = 0;
  /** Of the run being gathered. */
  private lat = NaN;
  private lon = NaN;
  private eastMPerDegree = NaN;

  begin(pings: Pings): void {
    this.pings = pings;
    this.firstPings = [];
    this.nextPing = 0;
    this.lastPing = pings.count - 1;
    while (this.nextPing < pings.count && Number.isNaN(pings.lat[this.nextPing])) this.nextPing++;
    while (this.lastPing >= 0 && Number.isNaN(pings.lat[this.lastPing])) this.lastPing--;
  }

  /** Whether the trip has an observation of this index, which is then ready. Ask for each in turn. */
  has(index: number): boolean {
    if (index === this.firstPings.length && this.nextPing <= this.lastPing) {
      const first = this.nextPing;
      this.describe(this.get(index), first, this.gather(first));
      this.firstPings.push(first);
    }
    return index < this.firstPings.length;
  }

  get(index: number): Observation {
    return this.ring[index & (HISTORY - 1)];
  }

  /** The longest time without a ping between two observations; NaN when a time is unknown. */
  longestSilenceS(from: Observation, to: Observation): number {
    let longestS = 0;
    for (let index = from.index; index < to.index; index++) {
      const [before, after] = [this.get(index), this.get(index + 1)];
      longestS = Math.max(longestS, after.time - after.halfSpanS - before.time - before.halfSpanS);
    }
    return longestS;
  }

  /** Takes pings while they stay near their own centre, and gives the last. The two ends of the trip stand alone. */
  private gather(first: number): number {
    const { lat, lon } = this.pings;
    this.lat = lat[first];
    this.lon = lon[first];
    this.eastMPerDegree = metresPerLonDegree(lat[first]);
    let last = first;
    let ping = first + 1;
    for (let count = 1; ping <= this.lastPing; ping++) {
      if (Number.isNaN(lat[ping])) continue;
      if (this.firstPings.length === 0 || ping === this.lastPing || !this.belongs(ping)) break;
      count++;
      this.lat += (lat[ping] - this.lat) / count;
      this.lon = wrapDegrees(this.lon + wrapDegrees(lon[ping] - this.lon) / count);
      last = ping;
    }
    this.nextPing = ping;
    return last;
  }

  /** The squared distance from the run's centre, in radii. */
  private spread(ping: number): number {
    const eastM = wrapDegrees(this.pings.lon[ping] - this.lon) * this.eastMPerDegree;
    const northM = (this.pings.lat[ping] - this.lat) * METRES_PER_DEGREE;
    return (eastM * eastM + northM * northM) / (RUN_RADIUS_M * RUN_RADIUS_M);
  }

  private belongs(ping: number): boolean {
    const spread = this.spread(ping);
    if (spread > 9) return false;
    const isInside = spread <= (this.pings.speedMps[ping] < STILL_MPS ? 4 : 1);
    return (isInside || this.comesBack(ping)) && !this.entersCell(ping);
  }

  private comesBack(ping: number): boolean {
    for (let later = ping + 1; later <= Math.min(ping + RETURN_PINGS, this.lastPing); later++) {
      const spread = this.spread(later);
      if (spread <= 1 || spread > 9) return spread <= 1;
    }
    return false;
  }

  /** A vehicle that stands on a cell's border crosses it again and again, which does not count. */
  private entersCell(ping: number): boolean {
    const { lat, lon } = this.pings;
    for (let before = ping - 1; before >= 0 && before >= ping - SYNC_LOOKBACK_PINGS; before--) {
      if (cellOf(lat[ping]) === cellOf(lat[before]) && cellOf(lon[ping]) === cellOf(lon[before])) return false;
    }
    return true;
  }

  private describe(observation: Observation, first: number, last: number): void {
    const { time, accuracyM, headingDeg, speedMps } = this.pings;
    const middle = (first + last) >> 1;
    observation.index = this.firstPings.length;
    observation.pings = last - first + 1;
    observation.isLast = last === this.lastPing;
    observation.plane.centreOn(this.lat, this.lon, this.eastMPerDegree);
    observation.time = (time[first] + time[last]) / 2;
    observation.halfSpanS = (time[last] - time[first]) / 2;
    observation.accuracyM = accuracyM[middle];
    // Many devices write a heading of exactly 0 when they have none.
    const hasHeading = headingDeg[middle] > 0 && !(speedMps[middle] < STILL_MPS);
    observation.headingEast = hasHeading ? Math.sin(headingDeg[middle] * RADIANS_PER_DEGREE) : NaN;
    observation.headingNorth = hasHeading ? Math.cos(headingDeg[middle] * RADIANS_PER_DEGREE) : NaN;
  }
}
