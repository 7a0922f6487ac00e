// The probability model of `hmm`, as costs: negative logarithms of probabilities. It knows no graph.
// The forms are derived, as each comment says. The numbers are fitted: the scales for accuracy on Seattle, Kubička and
// Milan, and the prices of rare events also so that the drawn cases in test/unit/matching come out right.
import type { Step } from './step.ts';

// Emission: how well a place explains an observation.

/** From a place on a road to the observation, and the direction of travel there as a unit vector. */
export interface Offset {
  errorEastM: number;
  errorNorthM: number;
  east: number;
  north: number;
}

const KNEE_SIGMAS = 2.3;

/** Gaussian in its core. Past the knee it grows only linearly, because real errors have heavy tails. */
function errorCost(squaredSigmas: number): number {
  if (squaredSigmas < KNEE_SIGMAS * KNEE_SIGMAS) return squaredSigmas / 2;
  return KNEE_SIGMAS * (Math.sqrt(squaredSigmas) - KNEE_SIGMAS / 2);
}

export function firstEmissionCost(distanceM: number, noiseM: number): number {
  return errorCost((distanceM * distanceM) / (noiseM * noiseM));
}

/**
 * Position errors drift, so part of the last one is expected again, and a steady offset is not charged in full at
 * every ping. Only the error across a road can be seen: after a turn, less of the last one is known.
 */
export function emissionCost(before: Offset, now: Offset, step: Step): number {
  const { east, north } = now;
  const { correlation } = step;
  const across =
    (now.errorEastM - correlation * before.errorEastM) * north -
    (now.errorNorthM - correlation * before.errorNorthM) * east;
  const along = now.errorEastM * east + now.errorNorthM * north;
  const known = correlation * (before.east * east + before.north * north);
  return errorCost(((across * across) / (1 - known * known) + along * along) * step.perSquaredNoise);
}

/** A von Mises distribution with a deviation of about 25°, capped because headings are sometimes simply wrong. */
export function headingCost(place: Offset, observation: { headingEast: number; headingNorth: number }): number {
  const cosine = place.east * observation.headingEast + place.north * observation.headingNorth;
  // NaN, for no heading, costs nothing.
  return cosine < 1 ? Math.min(3, 5 * (1 - cosine)) : 0;
}

// Route choice, in weighted metres: travellers prefer fast roads and few turns.

const SLOWNESS_WEIGHT = 0.12;
const RIGHT_ANGLE_M = 20;
export const U_TURN_M = 80;
/** For each entry against a one-way street, or forbidden turn. */
export const BREACH_M = 50;

/** The weight of a metre of road. `slowness` is the usual speed over the road's, or 0 where that is unknown. */
export function roadWeight(slowness: number): number {
  if (slowness === 0) return 1;
  return 1 + SLOWNESS_WEIGHT * ((slowness > 3 ? 3 : slowness < 0.4 ? 0.4 : slowness) - 1);
}

export const LEAST_ROAD_WEIGHT = roadWeight(0.4);

export function turnWeightM(angleDeg: number): number {
  return RIGHT_ANGLE_M * Math.min(2, (angleDeg / 90) ** 2);
}

// Transition: how well a route explains a step.

const DETOUR_KNEE_BETAS = 4;
const HASTE_COST = 4;
const IDLE_SHARE = 0.7;
const IDLE_COST = 1;

/** Newson and Krumm's exponential, with a heavier tail: sparse pings hide real detours. */
function detourCost(step: Step, differenceM: number): number {
  const betas = differenceM * step.perBeta;
  return betas < DETOUR_KNEE_BETAS ? betas : DETOUR_KNEE_BETAS + step.detourTail * (betas - DETOUR_KNEE_BETAS);
}

/** Speeding is believable, and so are wrong road speeds; speeding along a detour is not. Waiting costs little. */
function timeCost(step: Step, lengthM: number, freeFlowS: number): number {
  const excess = (freeFlowS > 0 ? freeFlowS : lengthM * step.unknownSecondsPerM) * step.perAllowedS - 1;
  if (excess > 0) return (HASTE_COST * (excess < 1 ? excess : 1) * (lengthM + 30)) / (step.straightM + 30);
  const used = freeFlowS * step.perElapsedS;
  return used > 0 && used < IDLE_SHARE ? IDLE_COST * (IDLE_SHARE - used) : 0;
}

export function driveCost(step: Step, lengthM: number, weightedM: number, freeFlowS: number): number {
  const choice = (weightedM - lengthM) * step.perChoice;
  return detourCost(step, Math.abs(lengthM - step.straightM)) + choice + timeCost(step, lengthM, freeFlowS);
}

/** About the least that a drive can cost which has come this far and ends `remainingM` away in a straight line. */
export function leastDriveCost(
  step: Step,
  lengthM: number,
  weightedM: number,
  remainingM: number,
  hasSpeeds: boolean,
): number {
  // A drive ends beside the observation, not at it.
  const detourM = lengthM + remainingM - 5 - step.straightM;
  const choice = (weightedM - lengthM + (hasSpeeds ? (LEAST_ROAD_WEIGHT - 1) * remainingM : 0)) * step.perChoice;
  return detourM > 0 ? detourCost(step, detourM) + choice : choice;
}

// The prices of rare events. Most grow with a step's sparseness, as the cost of an ordinary drive does.

export const STAND_COST = 0.5;
/** At a junction or a dead end, beside its weight as a turn. */
export const U_TURN_COST = 3;
/** In the middle of a street. */
export const TURN_ROUND_COST = 8;
/** For each observation against a one-way street. */
export const WRONG_WAY_COST = 2.5;
export const OUTLIER_COST = 7;
/** Bad positions come in bursts: one that follows another within this time is cheaper. */
export const BURST_S = 12;
export const BURST_COST = 3;
/** Trips often begin in a yard or a garage, so the first join of the network is cheaper than a return to it. */
export const JOIN_COST = 8;
export const END_OFF_NETWORK_COST = 3;

const OUTLIER_SPARSENESS = 3;
const LAWLESS_COST = 11;
const OFF_NETWORK_COST = 4;
const LEAVE_COST = 15;
const RETURN_COST = 19;

export const outlierCost = (step: Step): number => OUTLIER_COST + OUTLIER_SPARSENESS * step.sparseness;
/** A position that many pings agree on is seldom a stray one. */
export const dwellCost = (pings: number): number => Math.min(5, (pings - 1) / 3);
export const lawlessCost = (step: Step): number => LAWLESS_COST + step.sparseness;
/** For each observation off the network. */
export const offNetworkCost = (step: Step): number => OFF_NETWORK_COST + step.sparseness;
export const leaveCost = (step: Step): number => LEAVE_COST + step.sparseness;
export const returnCost = (step: Step): number => RETURN_COST + step.sparseness;

/**
 * A new part straight after the last. A leap is reason enough for half of the price. And what a run against a one-way
 * road has paid counts towards it: that stands in for an earlier break onto the other carriageway, lost to the beam.
 */
export function breakCost(step: Step, wrongWayRun: number): number {
  const cost = leaveCost(step) + (step.isLeap ? step.sparseness : returnCost(step));
  return Math.max(OUTLIER_COST, cost - wrongWayRun * WRONG_WAY_COST);
}
