import {
  METRES_PER_DEGREE,
  RADIANS_PER_DEGREE,
  metresPerLonDegree,
  quickDistanceM,
  wrapDegrees,
} from '../../geo/distance.ts';
import { minInt, type int } from '../../network/int.ts';
import { Plane } from '../../network/plane.ts';
import { ACCURACY_SIGMAS, type Settings } from './settings.ts';
import type { Trip } from '../trip.ts';

/** How many observations are held: enough for the layers that may be built again. A power of two. */
export const HISTORY = 32;

/** The radius of a run of pings is this, or so many deviations of a noise that is known to be larger. */
const RUN_RADIUS_M = 12;
const RUN_SIGMAS = 1.8;
/** A tracker with less jitter is steady. */
const STEADY_NOISE_M = 4;
/** A ping up to three radii out stays in its run when one of this many after it is back inside. */
const RETURN_PINGS = 3;
/** Below this speed a receiver stands, and its heading means nothing. */
const STILL_MPS = 1;
/** Entering a cell of this size ends a run, so that thinning soon forgets where a trace began. */
const SYNC_DEGREES = 0.003;
const SYNC_LOOKBACK_PINGS = 10;

const LONG_END_STEP_M = 300;

const cellOf = (degrees: number): number => Math.floor(degrees / SYNC_DEGREES);

/** What the decoder sees: a run of consecutive pings close together, as one position. Often it is a single ping. */
export class Observation {
  index: int = 0;
  pings: int = 0;
  isLast = false;
  /** It is the trip's first or last, and so far from its neighbour that the route loses much without it. */
  endsLongStep = false;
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
  /** What is known of that beforehand, and the speed that is kept up on the way here. Either may be 0. */
  noiseFloorM = NaN;
  sustainedMps = NaN;
}

/** Thins a trip into observations, so that a standstill or a high sampling rate adds no false evidence. */
export class Observer {
  /** By observation. */
  readonly firstPings: int[] = [];
  private readonly ring: Observation[] = [];
  private readonly trip: Trip;
  private readonly settings: Settings;
  private nextPing: int = 0;
  private lastPing: int = 0;
  /** Of the run being gathered. */
  private perSquaredRadius = NaN;
  private lat = NaN;
  private lon = NaN;
  private eastMPerDegree = NaN;

  constructor(trip: Trip, settings: Settings) {
    this.trip = trip;
    this.settings = settings;
    while (this.ring.length < HISTORY) this.ring.push(new Observation());
  }

  begin(): void {
    const { trip } = this;
    this.firstPings.length = 0;
    this.nextPing = 0;
    this.lastPing = trip.count - 1;
    while (this.nextPing < trip.count && Number.isNaN(trip.lat[this.nextPing])) this.nextPing++;
    while (this.lastPing >= 0 && Number.isNaN(trip.lat[this.lastPing])) this.lastPing--;
  }

  /** Whether the trip has an observation of this index, which is then ready. Ask for each in turn. */
  has(index: int): boolean {
    if (index === this.firstPings.length && this.nextPing <= this.lastPing) {
      const first = this.nextPing;
      this.describe(this.get(index), first, this.gather(first));
      this.firstPings.push(first);
    }
    return index < this.firstPings.length;
  }

  get(index: int): Observation {
    return this.ring[index & (HISTORY - 1)];
  }

  /** The longest time without a ping between two observations; NaN when a time is unknown. */
  longestSilenceS(from: Observation, to: Observation): number {
    let longestS: number = 0;
    for (let index = from.index; index < to.index; index++) {
      const before = this.get(index);
      const after = this.get(index + 1);
      longestS = Math.max(longestS, after.time - after.halfSpanS - before.time - before.halfSpanS);
    }
    return longestS;
  }

  /** Takes the pings of a stay, or else pings while they keep near their own centre, and gives the last. */
  private gather(first: int): int {
    const { lat, lon } = this.trip;
    this.lat = lat[first];
    this.lon = lon[first];
    this.eastMPerDegree = metresPerLonDegree(lat[first]);
    const radiusM = this.runRadiusM(first);
    this.perSquaredRadius = 1 / (radiusM * radiusM);
    const { stayEnd } = this.trip;
    const isStay = stayEnd[first] >= 0;
    let last = first;
    let ping = first + 1;
    for (let count = 1; ping <= this.lastPing; ping++) {
      if (Number.isNaN(lat[ping])) continue;
      if (isStay ? ping > stayEnd[first] : stayEnd[ping] >= 0 || !this.joinsRun(ping)) break;
      count++;
      this.lat += (lat[ping] - this.lat) / count;
      this.lon = wrapDegrees(this.lon + wrapDegrees(lon[ping] - this.lon) / count);
      last = ping;
    }
    this.nextPing = ping;
    return last;
  }

  /** Of a run that begins with this ping. */
  private runRadiusM(ping: int): number {
    const { trip, settings } = this;
    const noiseM = trip.accuracyM[ping] / ACCURACY_SIGMAS || settings.noiseM || trip.noiseFloorM[ping];
    if (noiseM >= RUN_RADIUS_M) return RUN_SIGMAS * noiseM;
    return trip.tracker.mostNoiseM < STEADY_NOISE_M ? settings.steadyRunRadiusM : RUN_RADIUS_M;
  }

  /** The squared distance from the run's centre, in radii. */
  private spread(ping: int): number {
    const eastM = wrapDegrees(this.trip.lon[ping] - this.lon) * this.eastMPerDegree;
    const northM = (this.trip.lat[ping] - this.lat) * METRES_PER_DEGREE;
    return (eastM * eastM + northM * northM) * this.perSquaredRadius;
  }

  /** The two ends of the trip stand alone. */
  private joinsRun(ping: int): boolean {
    if (this.firstPings.length === 0 || ping === this.lastPing) return false;
    const spread = this.spread(ping);
    if (spread > 9) return false;
    const isInside = spread <= (this.trip.speedMps[ping] < STILL_MPS ? 4 : 1);
    return (isInside || this.comesBack(ping)) && !this.entersCell(ping);
  }

  private comesBack(ping: int): boolean {
    for (let later = ping + 1; later <= minInt(ping + RETURN_PINGS, this.lastPing); later++) {
      const spread = this.spread(later);
      if (spread <= 1 || spread > 9) return spread <= 1;
    }
    return false;
  }

  /** A vehicle that stands on a cell's border crosses it again and again, which does not count. */
  private entersCell(ping: int): boolean {
    const { lat, lon } = this.trip;
    for (let before = ping - 1; before >= 0 && before >= ping - SYNC_LOOKBACK_PINGS; before--) {
      if (cellOf(lat[ping]) === cellOf(lat[before]) && cellOf(lon[ping]) === cellOf(lon[before])) return false;
    }
    return true;
  }

  /** For a run that is the trip's first or its last, and not both. */
  private endsLongStep(first: int, last: int): boolean {
    const { lat, lon } = this.trip;
    const isFirst = this.firstPings.length === 0;
    let neighbour = isFirst ? last + 1 : first - 1;
    while (Number.isNaN(lat[neighbour])) neighbour += isFirst ? 1 : -1;
    return quickDistanceM(this.lat, this.lon, lat[neighbour], lon[neighbour]) > LONG_END_STEP_M;
  }

  private describe(observation: Observation, first: int, last: int): void {
    const { time, accuracyM, headingDeg, speedMps } = this.trip;
    const middle = (first + last) >> 1;
    observation.index = this.firstPings.length;
    observation.pings = last - first + 1;
    observation.isLast = last === this.lastPing;
    observation.endsLongStep = (observation.index === 0) !== observation.isLast && this.endsLongStep(first, last);
    observation.plane.centreOn(this.lat, this.lon, this.eastMPerDegree);
    observation.time = (time[first] + time[last]) / 2;
    observation.halfSpanS = (time[last] - time[first]) / 2;
    observation.noiseFloorM = this.trip.noiseFloorM[first];
    observation.sustainedMps = this.trip.sustainedMps[first];
    observation.accuracyM = accuracyM[middle];
    // Many devices write a heading of exactly 0 when they have none.
    const hasHeading = headingDeg[middle] > 0 && !(speedMps[middle] < STILL_MPS);
    observation.headingEast = hasHeading ? Math.sin(headingDeg[middle] * RADIANS_PER_DEGREE) : NaN;
    observation.headingNorth = hasHeading ? Math.cos(headingDeg[middle] * RADIANS_PER_DEGREE) : NaN;
  }
}
