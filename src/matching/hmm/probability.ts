// The probability model of `hmm`, as costs: negative logarithms of probabilities. It knows no graph.
// The forms are derived, as each comment says. The numbers are fitted: the scales for accuracy on Seattle, Kubička and
// Milan, and the prices of rare events also so that the drawn cases in test/unit/matching come out right.
import { CLOSED, TUNNEL } from '../../network/graph-arrays.ts';
import type { int } from '../../network/int.ts';
import type { Place } from '../place.ts';
import type { Observation } from './observations.ts';
import type { Settings } from './settings.ts';
import type { Step } from './step.ts';

// Emission: how well a place explains an observation.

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
export function emissionCost(before: Place, now: Place, step: Step): number {
  const { east, north } = now;
  const { correlation } = step;
  const across =
    (now.errorEastM - correlation * before.errorEastM) * north -
    (now.errorNorthM - correlation * before.errorNorthM) * east;
  const along = now.errorEastM * east + now.errorNorthM * north;
  const known = correlation * (before.east * east + before.north * north);
  return errorCost(((across * across) / (1 - known * known) + along * along) * step.perSquaredNoise);
}

/** A trip's end that lies well beside a road is still best put there, if the route would lose a long step without it. */
export const farEndCost = (distanceM: number): number => 8 + distanceM / 40;

/** A ferry's line on the map is a sketch of its course. */
export const FERRY_REACH_M = 400;
export const ferryEmissionCost = (distanceM: number): number => 1 + errorCost(((2 * distanceM) / FERRY_REACH_M) ** 2);

/** For each observation in a tunnel, where few receivers have a position, and on a closed road. */
export function kindCost(arcFlags: int): number {
  return (arcFlags & TUNNEL ? 0.8 : 0) + (arcFlags & CLOSED ? 0.1 : 0);
}

/** A von Mises distribution with a deviation of about 25°, capped because headings are sometimes simply wrong. */
export function headingCost(place: Place, observation: Observation): number {
  const cosine = place.east * observation.headingEast + place.north * observation.headingNorth;
  // NaN, for no heading, costs nothing.
  return cosine < 1 ? Math.min(3, 5 * (1 - cosine)) : 0;
}

// Transition: how well a route explains a step.

const DETOUR_KNEE_BETAS = 4;
const HASTE_COST = 4;
/** Along a route that is this much longer than the straight line, haste has no cap. */
const DASH_WINDING = 1.4;
const DASH_COST = 8;
const IDLE_SHARE = 0.7;
const IDLE_COST = 1;

/** Without a branch, which a search would often mispredict. */
const positivePart = (value: number): number => (value + Math.abs(value)) / 2;

/** Newson and Krumm's exponential, with a heavier tail: sparse pings hide real detours. */
function detourCost(step: Step, differenceM: number): number {
  const betas = differenceM * step.perBeta;
  return betas - (1 - step.detourTail) * positivePart(betas - DETOUR_KNEE_BETAS);
}

/** Speeding is believable, and so are wrong road speeds; speeding along a detour is not. Waiting costs little. */
function timeCost(step: Step, lengthM: number, freeFlowS: number): number {
  const excess = (freeFlowS > 0 ? freeFlowS : lengthM * step.unknownSecondsPerM) * step.perAllowedS - 1;
  if (excess > 0) {
    const winding = (lengthM + 30) / (step.straightM + 30);
    return HASTE_COST * (excess < 1 ? excess : 1) * winding + DASH_COST * excess * Math.max(0, winding - DASH_WINDING);
  }
  const used = freeFlowS * step.perElapsedS;
  return used > 0 && used < IDLE_SHARE ? IDLE_COST * (IDLE_SHARE - used) : 0;
}

export function driveCost(step: Step, lengthM: number, weightedM: number, freeFlowS: number): number {
  const choice = (weightedM - lengthM) * step.perChoice;
  return detourCost(step, Math.abs(lengthM - step.straightM)) + choice + timeCost(step, lengthM, freeFlowS);
}

/** Over the rest of a drive, hardly any route is on roads faster than this weight stands for. */
const LEAST_MEAN_WEIGHT = 0.93;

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
  const choice =
    (weightedM - lengthM + ((hasSpeeds ? LEAST_MEAN_WEIGHT : 1) * step.tunnelWeight - 1) * remainingM) * step.perChoice;
  return detourCost(step, positivePart(detourM)) + choice;
}

// The prices of rare events. Most grow with a step's sparseness, as the cost of an ordinary drive does.

export const STAND_COST = 0.5;
export const OUTLIER_COST = 7;
/** Bad positions come in bursts: one that follows another within this time is cheaper. */
export const BURST_S = 12;
/** After a silence, a receiver takes longer to find itself. */
export const WAKING_S = 45;
export const BURST_COST = 3;
/** Trips often begin in a yard or a garage, so the first join of the network is cheaper than a return to it. */
export const JOIN_COST = 8;

const LAWLESS_COST = 9.5;
const OUTLIER_SPARSENESS = 3;
/** For one who ignores signs, beside the weight of each breach. */
export const CARELESS_COST = 2;
const OFF_NETWORK_COST = 4;
const LEAVE_COST = 15;
const RETURN_COST = 19;
const MISSING_LINK_COST = 16;

export const outlierCost = (step: Step): number => OUTLIER_COST + OUTLIER_SPARSENESS * step.sparseness;
/** A position that many pings agree on is seldom a stray one. */
export const dwellCost = (pings: number): number => Math.min(5, (pings - 1) / 3);
/** At a junction or a dead end, beside its price as a turn. Unseen, few drive a long street to its end to turn. */
export const uTurnCost = (step: Step, streetM: number): number => step.sparseness * Math.min(1.2, streetM / 300);
/** A stray position seldom falls right on a road. Dense pings show what it is anyway. */
export const onRoadCost = (step: Step): number => 2.5 * Math.max(0, step.sparseness - 0.5);
export const lawlessCost = (step: Step): number => LAWLESS_COST + step.sparseness / 2;
/** For each observation off the network. Haste is no more believable there than on a road. */
export const offNetworkCost = (step: Step): number => OFF_NETWORK_COST + step.sparseness + HASTE_COST * step.haste;
/** For ending there. Never to join it must cost more than a break between two sparse pings on roads. */
export const endOffNetworkCost = (step: Step, isLeading: boolean): number =>
  3 + (isLeading ? 1.5 * step.sparseness : 0);
export const leaveCost = (step: Step): number => LEAVE_COST + step.sparseness;
export const returnCost = (step: Step): number => RETURN_COST + step.sparseness;

/**
 * A new part straight after the last. A leap is reason enough for half of the price, and so is a step long enough to
 * hide a road that the map lacks, the more so if that explains an outlier too.
 * And what a run against a one-way
 * road has paid counts towards it: that stands in for an earlier break onto the other carriageway, lost to the beam.
 */
export function breakCost(step: Step, afterOutlier: boolean, wrongWayRun: int, settings: Settings): number {
  let cost = leaveCost(step) + (step.isLeap ? step.sparseness : returnCost(step));
  if (step.isBeyondReach) cost = OUTLIER_COST + step.sparseness;
  if (step.mayHideLink)
    cost = Math.min(cost, MISSING_LINK_COST + 1.5 * step.sparseness - (afterOutlier ? OUTLIER_COST : 0));
  return Math.max(OUTLIER_COST, cost - wrongWayRun * settings.wrongWayCost);
}
