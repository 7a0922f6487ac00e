import { distanceM } from '../../geo/distance.ts';
import type { Observation } from './observations.ts';
import { Preferences } from './route-choice.ts';
import { FURTHEST_M, HASTY_SHARE, type Settings } from './settings.ts';

// All these are fitted on Seattle, Kubička and Milan, at every sampling rate; those for long steps also on taxis in Porto.

/** β is this, plus a share of the distance usually covered in the step's time, plus shares of the step and of high noise. */
const LEAST_BETA_M = 12;
const BETA_TIME_SHARE = 0.057;
const BETA_STEP_SHARE = 0.03;
const BETA_NOISE_SHARE = 0.25;
const ORDINARY_NOISE_M = 10;
/** The weighted metres of route choice that cost 1 are this, plus a share of β. */
const LEAST_CHOICE_M = 10;
const CHOICE_BETA_SHARE = 0.7;
const CORRELATION = 0.5;
/** The time after which half of that is left. */
const CORRELATION_S = 60;
const MOST_SPARSENESS = 4.5;
const DETOUR_TAIL = 0.5;
/** In a silence, a metre of tunnel weighs this much. */
const SILENT_TUNNEL_WEIGHT = 0.7;
const SLOWNESS_WEIGHT = 0.12;
/** Up to this multiple of a road's speed is no haste. */
const ALLOWED_SPEEDING = 1.3;
/**
 * Between these two times a step becomes long. Its route is then more surely the fastest, may stray further from the
 * straight line, and beats the speed of its roads by less.
 */
const LONG_FROM_S = 65;
const LONG_S = 140;
const LONG_SLOWNESS_WEIGHT = 0.65;
const LONG_BETA_FACTOR = 2;
const LONG_ALLOWED_SPEEDING = 1.05;
/** From this sparseness on, about 12 s, a vehicle can cross a gap in the map between two pings. */
const HIDING_SPARSENESS = 1;
/** The sparseness of about 20 s. */
export const SPARSE = 1.5;
const CHOICE_STEP_M = 200;
const SLOW_SHARE = 0.5;
const LEAST_SILENCE_S = 15;
const SILENT_INTERVALS = 4;
const LEAP_M = 500;
const LEAP_S = 600;

/** From `short` to `long`, as a step of so many seconds becomes long. */
const blend = (short: number, long: number, seconds: number): number =>
  short + Math.min(1, (seconds - LONG_FROM_S) / (LONG_S - LONG_FROM_S)) * (long - short);

/** The move from one observation to a later one, and the scales of the probability model that follow from it. */
export class Step extends Preferences {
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
  /** The tracker's usual time between pings. */
  intervalS = NaN;
  /** Whether it could be driven, but is too long to search. */
  isBeyondReach = false;
  /** Whether a road that the map lacks could have been driven unseen. */
  mayHideLink = false;
  /** Whether it is long enough to leave a choice of ways. */
  leavesChoice = false;
  /** About how far one goes in it: the straight line, or what a slow drive covers in the time. */
  likelyM = NaN;
  /** From 0 to 1: how far the speed that is kept up lies beyond the usual. */
  haste = NaN;
  // Reciprocals, which spare a division for each link. Those of times are 0 when the time is unknown.
  perBeta = NaN;
  perChoice = NaN;
  perSquaredNoise = NaN;
  perElapsedS = NaN;
  perAllowedS = NaN;
  /** The pace of a road whose speed is unknown: as fast as a fast one. */
  readonly unknownSecondsPerM: number;
  /** Between the middles of the two observations, and the part of that in which a detour can hide. */
  elapsedS = NaN;
  silenceS = NaN;
  private movingS = NaN;
  private noiseM = NaN;
  private readonly settings: Settings;

  constructor(settings: Settings) {
    super();
    this.settings = settings;
    this.unknownSecondsPerM = 1 / (2.2 * settings.usualMps);
  }

  /** Whether the tracker missed several of its pings in such a time. */
  isSilence(quietS: number): boolean {
    return quietS > LEAST_SILENCE_S && quietS > SILENT_INTERVALS * this.intervalS;
  }

  /** Where outliers lie between the two, `longestSilenceS` is the longest time without a ping. */
  measure(from: Observation, to: Observation, longestSilenceS: number = Infinity): void {
    const { usualMps, fastMps } = this.settings;
    const eastM = (this.eastM = -to.plane.eastM(from.plane.lonUnits));
    const northM = (this.northM = -to.plane.northM(from.plane.latUnits));
    const flatM = Math.sqrt(eastM * eastM + northM * northM);
    const straightM = flatM < 2000 ? flatM : distanceM(from.plane.lat, from.plane.lon, to.plane.lat, to.plane.lon);
    this.straightM = straightM;
    this.noiseM = to.noiseM;
    this.perSquaredNoise = 1 / (to.noiseM * to.noiseM);
    this.haste = to.sustainedMps === 0 ? 0 : Math.max(0, Math.min(1, to.sustainedMps / usualMps - HASTY_SHARE));

    const elapsedS = (this.elapsedS = to.time - from.time);
    // A detour can hide only in a silence: not within a run of pings, nor behind a series of them called outliers.
    const wholeSilenceS = elapsedS - from.halfSpanS - to.halfSpanS;
    this.silenceS = 2 * longestSilenceS < wholeSilenceS ? 2 * longestSilenceS : wholeSilenceS;
    const quietS = longestSilenceS < wholeSilenceS ? longestSilenceS : wholeSilenceS;
    this.tunnelWeight = this.isSilence(quietS) ? SILENT_TUNNEL_WEIGHT : 1;

    this.longestM = straightM > FURTHEST_M ? 0 : 2 * straightM > FURTHEST_M ? 2 * straightM : FURTHEST_M;
    // Equal times are a coarse clock, not an infinite speed. Nor do times bind one who outpaces the profile.
    const outpaces = to.sustainedMps > fastMps && straightM < 3 * to.sustainedMps * elapsedS;
    const isTimed = elapsedS > 0 && !outpaces;
    if (isTimed) this.boundByTime();
    else this.leaveUnbound();
    this.scale();

    const isDrivable = !(isTimed && straightM > fastMps * elapsedS);
    this.isBeyondReach = isDrivable && straightM > FURTHEST_M;
    this.leavesChoice = straightM > CHOICE_STEP_M || this.sparseness > SPARSE;
    this.likelyM = isTimed ? Math.max(straightM, SLOW_SHARE * usualMps * this.silenceS) : straightM;
    this.mayHideLink = isDrivable && this.sparseness > HIDING_SPARSENESS;
  }

  private boundByTime(): void {
    const { usualMps, topMps } = this.settings;
    const { straightM, elapsedS, silenceS, noiseM } = this;
    const drivableM = Math.min((elapsedS + 1) * topMps, 1.5 * straightM + (silenceS + 1) * 2 * usualMps);
    const speeding =
      silenceS > LONG_FROM_S ? blend(ALLOWED_SPEEDING, LONG_ALLOWED_SPEEDING, silenceS) : ALLOWED_SPEEDING;
    // A long time for a short way is a wait.
    this.movingS = Math.min(silenceS, 10 + 5 * (straightM / usualMps));
    this.longestM = Math.min(this.longestM, drivableM + 4 * noiseM);
    this.isLeap = straightM > this.longestM + LEAP_M || silenceS > LEAP_S;
    this.correlation = (CORRELATION * CORRELATION_S) / (CORRELATION_S + elapsedS);
    this.perElapsedS = 1 / elapsedS;
    this.perAllowedS = 1 / (speeding * elapsedS + 1 + (2 * noiseM) / usualMps);
  }

  private leaveUnbound(): void {
    this.movingS = this.straightM / this.settings.usualMps;
    this.isLeap = this.straightM > FURTHEST_M;
    this.correlation = (CORRELATION * CORRELATION_S) / (CORRELATION_S + this.movingS);
    this.perElapsedS = this.perAllowedS = 0;
  }

  private scale(): void {
    const { movingS, noiseM } = this;
    const isBetaFixed = !Number.isNaN(this.settings.beta);
    let betaM = LEAST_BETA_M + BETA_TIME_SHARE * movingS * this.settings.usualMps + BETA_STEP_SHARE * this.straightM;
    if (noiseM > ORDINARY_NOISE_M) betaM += BETA_NOISE_SHARE * (noiseM - ORDINARY_NOISE_M);
    if (isBetaFixed) betaM = this.settings.beta;
    this.sparseness = (MOST_SPARSENESS * movingS) / (movingS + 40);
    this.detourTail = DETOUR_TAIL / (1 + this.sparseness / 5);
    this.choiceM = LEAST_CHOICE_M + CHOICE_BETA_SHARE * betaM;
    this.perChoice = 1 / this.choiceM;
    this.perBeta = 1 / betaM;
    this.slownessWeight = SLOWNESS_WEIGHT;
    if (movingS <= LONG_FROM_S) return;
    this.slownessWeight = blend(SLOWNESS_WEIGHT, LONG_SLOWNESS_WEIGHT, movingS);
    if (!isBetaFixed) this.perBeta /= blend(1, LONG_BETA_FACTOR, movingS);
  }
}
