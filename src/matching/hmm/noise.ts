import { maxInt } from '../../network/int.ts';
import { HISTORY, type Observation } from './observations.ts';
import { ACCURACY_SIGMAS, type Settings } from './settings.ts';

// The last constant is derived from the normal distribution. The others are fitted on Seattle, Kubička and Milan.

/** The noise at an observation is judged from this many before it. */
export const NOISE_WINDOW = 12;
/** The estimate starts from a usual value, which weighs as much as this many observations. */
const USUAL_M = 7;
const USUAL_WEIGHT = 3;
/** Maps are not drawn better than this, and a road has a width. Sparse pings say less about the present error. */
const LEAST_DENSE_M = 4;
const SPARSE_S = 10;
/** Further off than this is no noise, but an outlier or a place without roads. */
const MOST_SAMPLE_M = 32;
const MOST_SAMPLE_SIGMAS = 4;
/** A normal distribution's deviation over its mean absolute value. */
const DEVIATION_PER_MEAN = 1.25;

/** Estimates the position error as a trip goes, from how far its last few observations lay from the roads in reach. */
export class Noise {
  /** Running totals before each observation: of the samples, and of their distances (whole, so sums are exact). */
  private readonly counts = new Float64Array(HISTORY);
  private readonly sumsCm = new Float64Array(HISTORY);
  private readonly leastSparseM: number;
  /** NaN unless it was given. */
  private readonly toldM: number;

  constructor(settings: Settings) {
    this.leastSparseM = settings.leastSparseNoiseM;
    this.toldM = settings.noiseM;
  }

  record(observation: Observation, nearestM: number): void {
    const { index, noiseM } = observation;
    const at = index & (HISTORY - 1);
    const next = (index + 1) & (HISTORY - 1);
    const isSample = nearestM <= MOST_SAMPLE_M && nearestM <= MOST_SAMPLE_SIGMAS * noiseM;
    this.counts[next] = this.counts[at] + (isSample ? 1 : 0);
    this.sumsCm[next] = this.sumsCm[at] + (isSample ? Math.floor(100 * nearestM) : 0);
  }

  /** The standard deviation on each axis. A ping's doubt of itself is believed; its confidence, only halfway. */
  at(observation: Observation, before: Observation): number {
    const { index, accuracyM, time, noiseFloorM } = observation;
    if (!Number.isNaN(this.toldM) && Number.isNaN(accuracyM)) return this.toldM;
    const elapsedS = time - before.time;
    const leastM =
      elapsedS > 0 && elapsedS < SPARSE_S
        ? LEAST_DENSE_M + ((this.leastSparseM - LEAST_DENSE_M) * elapsedS) / SPARSE_S
        : this.leastSparseM;
    const first = maxInt(0, index - NOISE_WINDOW) & (HISTORY - 1);
    const end = index & (HISTORY - 1);
    const sumM = (this.sumsCm[end] - this.sumsCm[first]) / 100;
    const samples = this.counts[end] - this.counts[first];
    const measuredM = (DEVIATION_PER_MEAN * sumM + USUAL_WEIGHT * USUAL_M) / (samples + USUAL_WEIGHT);
    if (Number.isNaN(accuracyM)) return Math.max(Math.max(measuredM, leastM), noiseFloorM);
    const claimedM = accuracyM / ACCURACY_SIGMAS;
    return Math.max(Math.max(claimedM, LEAST_DENSE_M), Math.sqrt(Math.max(measuredM, noiseFloorM) * claimedM));
  }
}
