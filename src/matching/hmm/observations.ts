import { METRES_PER_DEGREE, RADIANS_PER_DEGREE, metresPerLonDegree, wrapDegrees } from '../../geo/distance.ts';
import { Plane } from '../../network/plane.ts';
import type { Pings } from '../trace.ts';
import { T } from './probability.ts';

/** How many observations are held: those ahead, and those whose layers may be built again. A power of two. */
export const HISTORY = 32;
/** Below this speed a receiver stands, and its heading means nothing. */
const STILL_MPS = 1;
/** Crossing a multiple of this latitude or longitude ends a run, so thinning soon forgets where a trace began. */
const SYNC_DEGREES = 0.003;
const SYNC_LOOKBACK_PINGS = 10;

/** What the decoder sees: a run of consecutive pings close together, as one position. Often it is a single ping. */
export class Observation {
  index = 0;
  isLast = false;
  /** Centred on its position. */
  readonly plane = new Plane();
  time = NaN;
  halfSpanS = NaN;
  accuracyM = NaN;
  /** A unit vector; NaN without a heading. */
  headingEast = NaN;
  headingNorth = NaN;
  /** The standard deviation of the position error on each axis. */
  noiseM = NaN;
}

/**
 * Thins a trip into observations, finds their candidates and estimates their noise.
 * Each depends only on the pings around it, so a piece of a trip gives what the whole trip gives.
 */
export class Observer {
  /** By observation. */
  firstPings: number[] = [];
  private readonly ring = Array.from({ length: HISTORY }, () => new Observation());
  private pings!: Pings;
  private nextPing = 0;
  private lastPing = 0;
  private made = 0;

  begin(pings: Pings): void {
    this.pings = pings;
    this.firstPings = [];
    this.made = this.nextPing = 0;
    this.lastPing = pings.count - 1;
    while (this.nextPing < pings.count && Number.isNaN(pings.lat[this.nextPing])) this.nextPing++;
    while (this.lastPing >= 0 && Number.isNaN(pings.lat[this.lastPing])) this.lastPing--;
  }

  /** Whether the trip has an observation of this index, which is then ready. Ask for each in turn. */
  has(index: number): boolean {
    if (index === this.made && this.nextPing <= this.lastPing) {
      this.gather(this.get(index));
      this.made++;
    }
    return index < this.made;
  }

  get(index: number): Observation {
    return this.ring[index & (HISTORY - 1)];
  }

  /** Takes pings while they stay near their own centre. The two ends of the trip stand alone. */
  private gather(into: Observation): void {
    const { lat, lon, time, accuracyM, headingDeg, speedMps } = this.pings;
    const first = this.nextPing;
    const eastMPerDegree = metresPerLonDegree(lat[first]);
    let count = 1;
    let east = 0;
    let north = 0;
    let last = first;
    let ping = first + 1;
    for (; ping <= this.lastPing; ping++) {
      if (Number.isNaN(lat[ping])) continue;
      if (this.made === 0 || ping === this.lastPing) break;
      const toEast = wrapDegrees(lon[ping] - lon[first]) - east;
      const toNorth = lat[ping] - lat[first] - north;
      const radiusM = speedMps[ping] < STILL_MPS ? 2 * T.radius : T.radius;
      const square = (toEast * eastMPerDegree) ** 2 + (toNorth * METRES_PER_DEGREE) ** 2;
      if (square > 9 * radiusM * radiusM) break;
      if (square > radiusM * radiusM && !this.comesBack(ping, lat[first] + north, lon[first] + east, eastMPerDegree))
        break;
      if (this.isSyncPoint(ping)) break;
      count++;
      east += toEast / count;
      north += toNorth / count;
      last = ping;
    }
    this.nextPing = ping;

    const middle = (first + last) >> 1;
    const heading =
      speedMps[middle] < STILL_MPS || headingDeg[middle] === 0 ? NaN : headingDeg[middle] * RADIANS_PER_DEGREE;
    this.firstPings.push(first);
    into.index = this.made;
    into.isLast = last === this.lastPing;
    into.plane.centreOn(lat[first] + north, wrapDegrees(lon[first] + east), eastMPerDegree);
    into.time = (time[first] + time[last]) / 2;
    into.halfSpanS = (time[last] - time[first]) / 2;
    into.accuracyM = accuracyM[middle];
    into.headingEast = Number.isNaN(heading) ? NaN : Math.sin(heading);
    into.headingNorth = Number.isNaN(heading) ? NaN : Math.cos(heading);
  }

  private comesBack(ping: number, centreLat: number, centreLon: number, eastMPerDegree: number): boolean {
    const { lat, lon } = this.pings;
    for (let later = ping + 1; later <= Math.min(ping + T.back, this.lastPing); later++) {
      const square =
        (wrapDegrees(lon[later] - centreLon) * eastMPerDegree) ** 2 +
        ((lat[later] - centreLat) * METRES_PER_DEGREE) ** 2;
      if (square <= T.radius * T.radius) return true;
      if (square > 9 * T.radius * T.radius) break;
    }
    return false;
  }

  private isSyncPoint(ping: number): boolean {
    const { lat, lon } = this.pings;
    const cell = (degrees: number): number => Math.floor(degrees / SYNC_DEGREES);
    if (cell(lat[ping]) === cell(lat[ping - 1]) && cell(lon[ping]) === cell(lon[ping - 1])) return false;
    // A vehicle that stands on such a line crosses it again and again.
    for (let before = Math.max(0, ping - SYNC_LOOKBACK_PINGS); before < ping; before++) {
      if (cell(lat[ping]) === cell(lat[before]) && cell(lon[ping]) === cell(lon[before])) return false;
    }
    return true;
  }
}
