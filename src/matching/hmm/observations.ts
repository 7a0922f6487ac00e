import { METRES_PER_DEGREE, RADIANS_PER_DEGREE, metresPerLonDegree, wrapDegrees } from '../../geo/distance.ts';
import { Candidates, type CandidateSearch } from '../candidates.ts';
import type { Pings } from '../trace.ts';
import { T } from './probability.ts';

/** The noise at an observation is judged from this many on either side of it. */
const NOISE_WINDOW = 6;
const RING = 16;
/** Below this speed a receiver stands, and its heading means nothing. */
const STILL_MPS = 1;
/** Crossing a multiple of this latitude or longitude ends a run, so thinning soon forgets where a trace began. */
const SYNC_DEGREES = 0.003;
const SYNC_LOOKBACK_PINGS = 10;

/** What the decoder sees: a run of consecutive pings close together, as one position. Often it is a single ping. */
export class Observation {
  firstPing = 0;
  endPing = 0;
  lat = NaN;
  lon = NaN;
  eastMPerDegree = NaN;
  time = NaN;
  accuracyM = NaN;
  /** A unit vector; NaN without a heading. */
  headingEast = NaN;
  headingNorth = NaN;
  /** The standard deviation of the position error on each axis. */
  noiseM = NaN;
  /** To the nearest road; Infinity when none is near. */
  nearestM = NaN;
  readonly candidates = new Candidates();
}

/**
 * Thins a trip into observations, finds their candidates and estimates their noise.
 * Each depends only on the pings around it, so a piece of a trip gives what the whole trip gives.
 */
export class Observer {
  readonly #search: CandidateSearch;
  readonly #radiusM: number | undefined;
  readonly #limit: number;
  readonly #ring = Array.from({ length: RING }, () => new Observation());
  #pings!: Pings;
  #nextPing = 0;
  #lastPing = 0;
  #made = 0;
  #given = 0;

  constructor(search: CandidateSearch, radiusM: number | undefined, limit: number) {
    this.#search = search;
    this.#radiusM = radiusM;
    this.#limit = limit;
  }

  begin(pings: Pings): void {
    this.#pings = pings;
    this.#made = this.#given = 0;
    this.#nextPing = pings.lat.findIndex((lat) => !Number.isNaN(lat));
    this.#lastPing = pings.lat.findLastIndex((lat) => !Number.isNaN(lat));
    if (this.#nextPing < 0) this.#nextPing = pings.count;
  }

  /** The observation lasts until the call after next. */
  next(): Observation | undefined {
    while (this.#made <= this.#given + NOISE_WINDOW && this.#nextPing <= this.#lastPing) {
      const observation = this.#ring[this.#made % RING];
      this.#gather(observation);
      this.#findCandidates(observation);
      this.#made++;
    }
    if (this.#given === this.#made) return undefined;
    const observation = this.#ring[this.#given % RING];
    observation.noiseM = this.#estimateNoise(this.#given++);
    return observation;
  }

  /** Takes pings while they stay near their own centre. The two ends of the trip stand alone. */
  #gather(into: Observation): void {
    const { lat, lon, time, accuracyM, headingDeg, speedMps } = this.#pings;
    const first = this.#nextPing;
    const eastMPerDegree = metresPerLonDegree(lat[first]);
    let count = 1;
    let east = 0;
    let north = 0;
    let last = first;
    let ping = first + 1;
    for (; ping <= this.#lastPing; ping++) {
      if (Number.isNaN(lat[ping])) continue;
      if (this.#made === 0 || ping === this.#lastPing) break;
      const toEast = wrapDegrees(lon[ping] - lon[first]) - east;
      const toNorth = lat[ping] - lat[first] - north;
      const radiusM = speedMps[ping] < STILL_MPS ? 2 * T.radius : T.radius;
      if ((toEast * eastMPerDegree) ** 2 + (toNorth * METRES_PER_DEGREE) ** 2 > radiusM * radiusM) break;
      if (this.#isSyncPoint(ping)) break;
      count++;
      east += toEast / count;
      north += toNorth / count;
      last = ping;
    }
    this.#nextPing = ping;

    const middle = (first + last) >> 1;
    const heading =
      speedMps[middle] < STILL_MPS || headingDeg[middle] === 0 ? NaN : headingDeg[middle] * RADIANS_PER_DEGREE;
    into.firstPing = first;
    into.endPing = last + 1;
    into.lat = lat[first] + north;
    into.lon = wrapDegrees(lon[first] + east);
    into.eastMPerDegree = eastMPerDegree;
    into.time = (time[first] + time[last]) / 2;
    into.accuracyM = accuracyM[middle];
    into.headingEast = Number.isNaN(heading) ? NaN : Math.sin(heading);
    into.headingNorth = Number.isNaN(heading) ? NaN : Math.cos(heading);
  }

  #isSyncPoint(ping: number): boolean {
    const { lat, lon } = this.#pings;
    const cell = (degrees: number): number => Math.floor(degrees / SYNC_DEGREES);
    if (cell(lat[ping]) === cell(lat[ping - 1]) && cell(lon[ping]) === cell(lon[ping - 1])) return false;
    // A vehicle that stands on such a line crosses it again and again.
    for (let before = Math.max(0, ping - SYNC_LOOKBACK_PINGS); before < ping; before++) {
      if (cell(lat[ping]) === cell(lat[before]) && cell(lon[ping]) === cell(lon[before])) return false;
    }
    return true;
  }

  #findCandidates(observation: Observation): void {
    const { lat, lon, candidates, accuracyM } = observation;
    const radiusM = this.#radiusM ?? Math.min(200, Math.max(T.noiseCap, 2.5 * (accuracyM || 0)));
    this.#search.closestApproaches(lat, lon, radiusM, this.#limit, candidates);
    observation.nearestM = candidates.count > 0 ? candidates.items[0].distanceM : Infinity;
  }

  /** The root mean square of the distances to the nearest road, without the worst, drawn towards a usual value. */
  #estimateNoise(index: number): number {
    let sum = 0;
    let count = 0;
    let worst = 0;
    for (
      let other = Math.max(0, index - NOISE_WINDOW);
      other < Math.min(this.#made, index + NOISE_WINDOW + 1);
      other++
    ) {
      const { nearestM } = this.#ring[other % RING];
      if (nearestM > T.noiseCap) continue;
      sum += nearestM * nearestM;
      worst = Math.max(worst, nearestM * nearestM);
      count++;
    }
    const measured =
      (T.noiseK * T.noiseK * (sum - worst) + T.noiseW * T.noise0 * T.noise0) / (Math.max(0, count - 2) + T.noiseW);
    const noiseM = Math.max(T.noiseMin, Math.sqrt(measured));
    const { accuracyM } = this.#ring[index % RING];
    return accuracyM > 0 ? Math.max(accuracyM / 1.5, Math.sqrt((noiseM * accuracyM) / 1.5), T.noiseMin) : noiseM;
  }
}
