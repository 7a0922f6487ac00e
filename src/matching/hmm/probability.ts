// The probability model of `hmm`, as costs: negative logarithms of probabilities. It knows no graph.
import { distanceM } from '../../geo/distance.ts';
import type { Plane } from '../../network/plane.ts';
import type { Profile } from '../../network/road.ts';
import type { Candidate } from '../candidates.ts';

/** No longer gap is bridged. */
export const FURTHEST_M = 50_000;

export const T = {
  radius: 12,
  noise0: 7,
  noiseW: 3,
  noiseK: 1.25,
  noiseMin: 6,
  noiseCap: 32,
  rho: 0.5,
  rhoS: 60,
  knee: 2.3,
  b0: 8,
  bT: 0.8,
  bD: 0.03,
  tailK: 4,
  tail: 0.5,
  p0: 10,
  pB: 0.7,
  slow: 0.15,
  turn: 30,
  uturnM: 80,
  base: 1,
  idle: 1,
  idleAt: 0.7,
  over: 1.3,
  overK: 4,
  overCap: 4,
  outlier: 7,
  sparse: 1.5,
  off: 4,
  leave: 15,
  rejoin: 19,
  uturn: 8,
  uturnS: 0,
  illegal: 11,
  wrong: 2.5,
  stand: 0.5,
  burst: 3,
  burstS: 12,
  beam: 6,
  wideBeam: 24,
  skipBeam: 4.5,
  doubt: 6,
  trouble: 14,
  alpha: 16,
  breachM: 50,
  cached: 600,
  corner: 0.6,
  wideAlpha: 12,
  mv: 5,
  rewind: 8,
  after: 3,
  endAway: 3,
  back: 3,
  uturnAt: 3,
  outlierS: 3,
  nearS: 0.7,
  tailS: 0.2,
  turnV: 0.5,
  turnP: 2,
  join: 8,
  drastic: 13,
  dv: 2,
  d0: 1,
  past: 8,
  slack: 5,
  nearB: 3.5,
  farB: 12,
  trim: 8,
  trimShare: 0.3,
  near: 4,
  first: 27,
  wide: 50,
};

/** What is usual for a kind of traveller, and what is beyond belief. */
export interface Pace {
  usualMps: number;
  topMps: number;
}

export const PACES: Record<Profile, Pace> = {
  car: { usualMps: 14, topMps: 60 },
  bicycle: { usualMps: 5, topMps: 25 },
  foot: { usualMps: 1.4, topMps: 10 },
};

interface Fix {
  plane: Plane;
  time: number;
  halfSpanS: number;
  noiseM: number;
}

/** The move from one observation to a later one. */
export class Step {
  eastM = NaN;
  northM = NaN;
  furthestM = NaN;
  straightM = NaN;
  /** Infinity when unknown. */
  elapsedS = NaN;
  betaM = NaN;
  /** How much of the position error carries over. */
  correlation = NaN;
  precision = NaN;
  longestM = NaN;
  sparseness = NaN;
  perBeta = NaN;
  isLeap = false;
  tail = NaN;
  unknownSPerM = NaN;
  perPrior = NaN;
  perAllowedS = NaN;
  perElapsedS = NaN;
  private readonly pace: Pace;
  private readonly fixedBetaM: number | undefined;

  constructor(pace: Pace, fixedBetaM: number | undefined) {
    this.pace = pace;
    this.unknownSPerM = 1 / (2.2 * pace.usualMps);
    this.fixedBetaM = fixedBetaM;
  }

  measure(from: Fix, to: Fix): void {
    const pace = this.pace;
    const eastM = to.plane.eastM(from.plane.lonUnits);
    const northM = to.plane.northM(from.plane.latUnits);
    const flatM = Math.sqrt(eastM * eastM + northM * northM);
    const straightM = flatM < 2000 ? flatM : distanceM(from.plane.lat, from.plane.lon, to.plane.lat, to.plane.lon);
    const elapsedS = to.time - from.time;
    // Equal times are a coarse clock, not an infinite speed.
    const timed = elapsedS > 0;
    const usualS = straightM / pace.usualMps;
    const silenceS = elapsedS - from.halfSpanS - to.halfSpanS;
    const movingS = timed ? Math.min(silenceS, 10 + T.mv * usualS) : usualS;
    this.straightM = straightM;
    this.eastM = -eastM;
    this.northM = -northM;
    this.elapsedS = timed ? elapsedS : Infinity;
    this.betaM = this.fixedBetaM ?? T.b0 + (T.bT * movingS * pace.usualMps) / 14 + T.bD * straightM;
    this.correlation = T.rho / (1 + (timed ? elapsedS : usualS) / T.rhoS);
    this.precision = 1 / (to.noiseM * to.noiseM);
    this.longestM = timed
      ? Math.min((elapsedS + 1) * pace.topMps, 1.5 * straightM + (silenceS + T.d0) * T.dv * pace.usualMps) +
        4 * to.noiseM
      : Infinity;
    this.furthestM = Math.min(FURTHEST_M, this.longestM + 50);
    this.sparseness = (T.sparse * 3 * movingS) / (movingS + 40);
    this.tail = T.tail / (1 + T.tailS * this.sparseness);
    this.isLeap = straightM > this.longestM + 500 || silenceS > 600;
    this.perBeta = 1 / this.betaM;
    this.perPrior = 1 / (T.p0 + T.pB * this.betaM);
    this.perAllowedS = 1 / (T.over * this.elapsedS + 1 + (2 * to.noiseM) / pace.usualMps);
    this.perElapsedS = 1 / this.elapsedS;
  }
}

/** Gaussian in its core. Past the knee it grows only linearly, because real errors have heavy tails. */
function errorCost(squaredSigmas: number): number {
  return squaredSigmas < T.knee * T.knee ? squaredSigmas / 2 : T.knee * (Math.sqrt(squaredSigmas) - T.knee / 2);
}

export function firstEmissionCost(candidate: Candidate, noiseM: number): number {
  return errorCost((candidate.distanceM / noiseM) ** 2);
}

export function emissionCost(
  before: Pick<Candidate, 'errorEastM' | 'errorNorthM' | 'east' | 'north'>,
  now: Candidate,
  step: Step,
): number {
  const { east, north } = now;
  const across =
    (now.errorEastM - step.correlation * before.errorEastM) * north -
    (now.errorNorthM - step.correlation * before.errorNorthM) * east;
  const along = now.errorEastM * east + now.errorNorthM * north;
  const known = step.correlation * (before.east * east + before.north * north);
  return errorCost(((across * across) / (1 - known * known) + along * along) * step.precision);
}

export function headingCost(candidate: Candidate, observation: { headingEast: number; headingNorth: number }): number {
  const cosine = candidate.east * observation.headingEast + candidate.north * observation.headingNorth;
  // NaN, for no heading, costs nothing.
  return cosine < 1 ? Math.min(3, 5 * (1 - cosine)) : 0;
}

export function leastDriveCost(
  step: Step,
  lengthM: number,
  weightedM: number,
  remainingM: number,
  fast: boolean,
): number {
  const betas = (lengthM + remainingM - T.slack - step.straightM) * step.perBeta;
  const detour = betas < 0 ? 0 : betas < T.tailK ? betas : T.tailK + step.tail * (betas - T.tailK);
  return detour + (weightedM - lengthM - (fast ? 0.5 * T.slow * remainingM : 0)) * step.perPrior;
}

export function driveCost(step: Step, lengthM: number, weightedM: number, freeFlowS: number): number {
  const betas = Math.abs(lengthM - step.straightM) * step.perBeta;
  const detour = betas < T.tailK ? betas : T.tailK + step.tail * (betas - T.tailK);
  const choice = (weightedM - lengthM) * step.perPrior;
  const excess = (freeFlowS > 0 ? freeFlowS : lengthM * step.unknownSPerM) * step.perAllowedS - 1;
  const used = freeFlowS * step.perElapsedS;
  const timing =
    excess > 0
      ? Math.min(T.overCap, T.overK * excess) * ((lengthM + 30) / (step.straightM + 30))
      : used > 0 && used < T.idleAt
        ? T.idle * (T.idleAt - used)
        : 0;
  return detour + choice + timing;
}

/** The weight of a metre of road: travellers prefer fast roads. */
export function roadWeight(speedKmh: number, pace: Pace): number {
  if (speedKmh === 0) return 1;
  const slowness = (pace.usualMps * 3.6) / speedKmh;
  return 1 + T.slow * ((slowness > 3 ? 3 : slowness < 0.4 ? 0.4 : slowness) - T.base);
}

/** `angle` runs from 0, straight on, to 128, right round. */
export function turnWeightM(angle: number): number {
  return T.turn * Math.min(2, (angle / 64) ** T.turnP);
}
