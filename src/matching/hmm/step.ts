import { distanceM } from '../../geo/distance.ts';
import type { Observation } from './observations.ts';
import { FURTHEST_M, type Pace } from './pace.ts';

// All these are fitted on Seattle, Kubička and Milan, at every sampling rate.

/** β is this, plus a share of the distance usually covered in the step's time, plus a share of the step. */
const LEAST_BETA_M = 12;
const BETA_TIME_SHARE = 0.057;
const BETA_STEP_SHARE = 0.03;
/** The weighted metres of route choice that cost 1 are this, plus a share of β. */
const LEAST_CHOICE_M = 10;
const CHOICE_BETA_SHARE = 0.7;
const CORRELATION = 0.5;
/** The time after which half of that is left. */
const CORRELATION_S = 60;
const MOST_SPARSENESS = 4.5;
const DETOUR_TAIL = 0.5;
/** Up to this multiple of a road's speed is no haste. */
const ALLOWED_SPEEDING = 1.3;
const LEAP_M = 500;
const LEAP_S = 600;

/** The move from one observation to a later one, and the scales of the probability model that follow from it. */
export class Step {
  eastM = NaN;
  northM = NaN;
  straightM = NaN;
  /** No longer route fits the time. */
  longestM = NaN;
  /** Further than any vehicle goes in the time, or after a long silence. */
  isLeap = false;
  /** 0 for dense pings, 1 at about 10 s, levelling off past a minute. */
  sparseness = NaN;
  /** How much of the position error carries over. */
  correlation = NaN;
  detourTail = NaN;
  choiceM = NaN;
  // Reciprocals, which spare a division for each link. Those of times are 0 when the time is unknown.
  perBeta = NaN;
  perChoice = NaN;
  perSquaredNoise = NaN;
  perElapsedS = NaN;
  perAllowedS = NaN;
  /** The pace of a road whose speed is unknown: as fast as a fast one. */
  readonly unknownSecondsPerM: number;
  private readonly pace: Pace;
  private readonly fixedBetaM: number | undefined;

  constructor(pace: Pace, fixedBetaM: number | undefined) {
    this.pace = pace;
    this.fixedBetaM = fixedBetaM;
    this.unknownSecondsPerM = 1 / (2.2 * pace.usualMps);
  }

  /** Where outliers lie between the two, `longestSilenceS` is the longest time without a ping. */
  measure(from: Observation, to: Observation, longestSilenceS = Infinity): void {
    const { usualMps, topMps } = this.pace;
    const eastM = (this.eastM = -to.plane.eastM(from.plane.lonUnits));
    const northM = (this.northM = -to.plane.northM(from.plane.latUnits));
    const flatM = Math.sqrt(eastM * eastM + northM * northM);
    const straightM = flatM < 2000 ? flatM : distanceM(from.plane.lat, from.plane.lon, to.plane.lat, to.plane.lon);
    const usualS = straightM / usualMps;
    const elapsedS = to.time - from.time;
    this.straightM = straightM;
    this.perSquaredNoise = 1 / (to.noiseM * to.noiseM);

    let movingS = usualS;
    // Equal times are a coarse clock, not an infinite speed.
    if (elapsedS > 0) {
      // A detour can hide only in a silence: not within a run of pings, nor behind a series of them called outliers.
      const wholeSilenceS = elapsedS - from.halfSpanS - to.halfSpanS;
      const silenceS = 2 * longestSilenceS < wholeSilenceS ? 2 * longestSilenceS : wholeSilenceS;
      const drivableM = Math.min((elapsedS + 1) * topMps, 1.5 * straightM + (silenceS + 1) * 2 * usualMps);
      // A long time for a short way is a wait.
      movingS = Math.min(silenceS, 10 + 5 * usualS);
      this.longestM = Math.min(FURTHEST_M, drivableM + 4 * to.noiseM);
      this.isLeap = straightM > this.longestM + LEAP_M || silenceS > LEAP_S;
      this.correlation = (CORRELATION * CORRELATION_S) / (CORRELATION_S + elapsedS);
      this.perElapsedS = 1 / elapsedS;
      this.perAllowedS = 1 / (ALLOWED_SPEEDING * elapsedS + 1 + (2 * to.noiseM) / usualMps);
    } else {
      this.longestM = FURTHEST_M;
      this.isLeap = straightM > FURTHEST_M;
      this.correlation = (CORRELATION * CORRELATION_S) / (CORRELATION_S + usualS);
      this.perElapsedS = this.perAllowedS = 0;
    }

    const betaM = this.fixedBetaM ?? LEAST_BETA_M + BETA_TIME_SHARE * movingS * usualMps + BETA_STEP_SHARE * straightM;
    this.sparseness = (MOST_SPARSENESS * movingS) / (movingS + 40);
    this.detourTail = DETOUR_TAIL / (1 + this.sparseness / 5);
    this.choiceM = LEAST_CHOICE_M + CHOICE_BETA_SHARE * betaM;
    this.perBeta = 1 / betaM;
    this.perChoice = 1 / this.choiceM;
  }
}
