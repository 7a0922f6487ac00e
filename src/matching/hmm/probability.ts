// The probability model of `hmm`, as costs: negative logarithms of probabilities. It knows no graph.
import type { Profile } from '../../network/road.ts';

export const T = {
  radius: 12,
  noise0: 7,
  noiseW: 3,
  noiseK: 1.15,
  noiseMin: 4,
  noiseCap: 45,
  rho: 0.5,
  rhoS: 60,
  knee: 2.5,
  b0: 8,
  bT: 0.5,
  bD: 0.03,
  tailK: 4,
  tail: 0.5,
  prior: 1,
  slow: 0.5,
  turn: 10,
  uturnM: 120,
  over: 1.3,
  overK: 4,
  overCap: 4,
  outlier: 7,
  sparse: 1,
  off: 4,
  leave: 10,
  uturn: 8,
  illegal: 11,
  wrong: 2.5,
  stand: 0.5,
  beam: 10,
  doubt: 5,
  alpha: 8,
  reachK: 1.5,
  reach0: 60,
  trim: 8,
  trimShare: 0.3,
  near: 4,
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

/** The move from one observation to a later one. */
export class Step {
  straightM = NaN;
  /** NaN when unknown. */
  elapsedS = NaN;
  betaM = NaN;
  /** How much of the position error carries over. */
  correlation = NaN;
  longestM = NaN;
  sparseness = NaN;

  set(straightM: number, elapsedS: number, noiseM: number, pace: Pace, betaM: number | undefined): void {
    // Equal times are a coarse clock, not an infinite speed.
    const timed = elapsedS > 0;
    const usualS = straightM / pace.usualMps;
    const movingS = timed ? Math.min(elapsedS, 10 + 5 * usualS) : usualS;
    this.straightM = straightM;
    this.elapsedS = timed ? elapsedS : Infinity;
    this.betaM = betaM ?? T.b0 + (T.bT * movingS * pace.usualMps) / 14 + T.bD * straightM;
    this.correlation = T.rho / (1 + (timed ? elapsedS : usualS) / T.rhoS);
    this.longestM = (this.elapsedS + 1) * pace.topMps + 4 * noiseM;
    this.sparseness = T.sparse * Math.log(1 + movingS / 10);
  }
}

/** Gaussian in its core. Past the knee it grows only linearly, because real errors have heavy tails. */
export function errorCost(squaredSigmas: number): number {
  return squaredSigmas < T.knee * T.knee ? squaredSigmas / 2 : T.knee * (Math.sqrt(squaredSigmas) - T.knee / 2);
}

export function headingCost(cosine: number): number {
  return Math.min(3, 5 * (1 - cosine));
}

export function detourCost(step: Step, lengthM: number): number {
  const betas = Math.abs(lengthM - step.straightM) / step.betaM;
  return betas < T.tailK ? betas : T.tailK + T.tail * (betas - T.tailK);
}

export function hasteCost(step: Step, freeFlowS: number, slackS: number): number {
  const excess = freeFlowS / (T.over * step.elapsedS + slackS) - 1;
  return excess > 0 ? Math.min(T.overCap, T.overK * excess) : 0;
}

/** The weight of a metre of road: travellers prefer fast roads. */
export function roadWeight(speedKmh: number, pace: Pace): number {
  if (speedKmh === 0) return 1;
  return 1 + T.slow * (Math.min(3, (pace.usualMps * 3.6) / speedKmh) - 1);
}

/** `angle` runs from 0, straight on, to 128, right round. */
export function turnWeightM(angle: number): number {
  return T.turn * Math.min(2, (angle / 64) ** 2);
}
