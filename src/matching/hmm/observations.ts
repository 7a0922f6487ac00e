import { METRES_PER_DEGREE, RADIANS_PER_DEGREE, metresPerLonDegree, wrapDegrees } from '../../geo/distance.ts';
import { Plane } from '../../network/plane.ts';
import type { CandidateSearch } from '../candidate-search.ts';
import { Candidates } from '../candidates.ts';
import type { MatcherOptions } from '../options.ts';
import type { Pings } from '../trace.ts';
import { T } from './probability.ts';

/** The noise at an observation is judged from this many on either side of it. */
const NOISE_WINDOW = 6;
const WIDEST_M = 400;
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
  /** Centred on its position. */
  readonly plane = new Plane();
  time = NaN;
  accuracyM = NaN;
  /** A unit vector; NaN without a heading. */
  headingEast = NaN;
  headingNorth = NaN;
  /** The standard deviation of the position error on each axis. */
  noiseM = NaN;
  /** How far around it roads were sought. */
  searchedM = NaN;
  readonly candidates = new Candidates();
  /** The places of the states that stand through it. */
  readonly standing = new Candidates();
}

/**
 * Thins a trip into observations, finds their candidates and estimates their noise.
 * Each depends only on the pings around it, so a piece of a trip gives what the whole trip gives.
 */
export class Observer {
  /** By observation. */
  firstPings: number[] = [];
  private readonly search: CandidateSearch;
  private readonly tauM: number | undefined;
  private readonly alpha: number | undefined;
  private readonly ring = Array.from({ length: HISTORY }, () => new Observation());
  /** Running totals before each observation: of those with a road near, and of their distances (whole, so exact). */
  private readonly counts = new Float64Array(HISTORY);
  private readonly sumsCm = new Float64Array(HISTORY);
  private pings!: Pings;
  private nextPing = 0;
  private lastPing = 0;
  private made = 0;
  private finished = 0;

  constructor(search: CandidateSearch, options: MatcherOptions) {
    this.search = search;
    this.tauM = options.tau;
    this.alpha = options.alpha;
  }

  begin(pings: Pings): void {
    this.pings = pings;
    this.firstPings = [];
    this.made = this.finished = this.nextPing = 0;
    this.lastPing = pings.count - 1;
    while (this.nextPing < pings.count && Number.isNaN(pings.lat[this.nextPing])) this.nextPing++;
    while (this.lastPing >= 0 && Number.isNaN(pings.lat[this.lastPing])) this.lastPing--;
  }

  /** Whether the trip has an observation of this index, which is then ready. Ask for each in turn. */
  has(index: number): boolean {
    for (; this.made <= index + NOISE_WINDOW && this.nextPing <= this.lastPing; this.made++) {
      const observation = this.get(this.made);
      const { candidates } = observation;
      this.gather(observation);
      this.find(observation, T.first, T.alpha);
      if (candidates.count === 0) this.find(observation, T.noiseCap, T.alpha);
      const at = this.made & (HISTORY - 1);
      const next = (at + 1) & (HISTORY - 1);
      this.counts[next] = this.counts[at] + (candidates.count > 0 ? 1 : 0);
      this.sumsCm[next] =
        this.sumsCm[at] + (candidates.count > 0 ? Math.floor(100 * candidates.items[0].distanceM) : 0);
    }
    if (index === this.finished && index < this.made) {
      const observation = this.get(this.finished++);
      observation.noiseM = this.estimateNoise(index);
      const wantedM = Math.min(WIDEST_M, T.near * observation.noiseM);
      if (wantedM > observation.searchedM) this.find(observation, wantedM, T.alpha);
    }
    return index < this.made;
  }

  get(index: number): Observation {
    return this.ring[index & (HISTORY - 1)];
  }

  /** Gives the observation more candidates, from further away. */
  widen(observation: Observation): void {
    const wantedM = this.tauM ?? Math.min(WIDEST_M, Math.max(T.wide, 2 * T.near * observation.noiseM));
    if (wantedM > observation.searchedM) this.find(observation, wantedM, 2 * T.alpha);
  }

  private find(observation: Observation, radiusM: number, limit: number): void {
    observation.searchedM = Math.min(radiusM, this.tauM ?? radiusM);
    this.search
      .on(observation.plane)
      .closestApproaches(observation.searchedM, this.alpha ?? limit, observation.candidates);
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
      if ((toEast * eastMPerDegree) ** 2 + (toNorth * METRES_PER_DEGREE) ** 2 > radiusM * radiusM) break;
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
    into.plane.centreOn(lat[first] + north, wrapDegrees(lon[first] + east), eastMPerDegree);
    into.time = (time[first] + time[last]) / 2;
    into.accuracyM = accuracyM[middle];
    into.headingEast = Number.isNaN(heading) ? NaN : Math.sin(heading);
    into.headingNorth = Number.isNaN(heading) ? NaN : Math.cos(heading);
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

  /** The root mean square of the distances to the nearest road, without the worst, drawn towards a usual value. */
  private estimateNoise(index: number): number {
    const first = Math.max(0, index - NOISE_WINDOW) & (HISTORY - 1);
    const end = Math.min(this.made, index + NOISE_WINDOW + 1) & (HISTORY - 1);
    const sumM = this.sumsCm[end] - this.sumsCm[first];
    const count = this.counts[end] - this.counts[first];
    const measured = ((T.noiseK * sumM) / 100 + T.noiseW * T.noise0) / (count + T.noiseW);
    const noiseM = Math.max(T.noiseMin, measured);
    const { accuracyM } = this.get(index);
    return accuracyM > 0 ? Math.max(accuracyM / 1.5, Math.sqrt((noiseM * accuracyM) / 1.5), T.noiseMin) : noiseM;
  }
}
