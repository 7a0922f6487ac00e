import { HISTORY, type Observation } from './observations.ts';
import { T } from './probability.ts';

/** The noise at an observation is judged from this many before it. */
const WINDOW = 12;

/** Estimates the position error as a trip goes, from how far its last few observations lay from the roads in reach. */
export class Noise {
  /** Running totals before each observation: of those with a road near, and of their distances (whole, so exact). */
  private readonly counts = new Float64Array(HISTORY);
  private readonly sumsCm = new Float64Array(HISTORY);

  record(index: number, nearestM: number): void {
    const at = index & (HISTORY - 1);
    const next = (index + 1) & (HISTORY - 1);
    // Further off than this is no noise, but an outlier or a place without roads.
    const isNoise = nearestM <= T.noiseCap;
    this.counts[next] = this.counts[at] + (isNoise ? 1 : 0);
    this.sumsCm[next] = this.sumsCm[at] + (isNoise ? Math.floor(100 * nearestM) : 0);
  }

  /** The standard deviation on each axis. */
  at({ index, accuracyM }: Observation): number {
    const first = Math.max(0, index - WINDOW) & (HISTORY - 1);
    const end = index & (HISTORY - 1);
    const sumM = (this.sumsCm[end] - this.sumsCm[first]) / 100;
    const measuredM = (T.noiseK * sumM + T.noiseW * T.noise0) / (this.counts[end] - this.counts[first] + T.noiseW);
    const noiseM = accuracyM > 0 ? Math.max(accuracyM / 1.5, Math.sqrt((measuredM * accuracyM) / 1.5)) : measuredM;
    return noiseM > T.noiseMin ? noiseM : T.noiseMin;
  }
}
