// How hard `hmm` searches. Nearly every step is plain and gets a narrow search; trouble is decoded again, with care.
// These numbers trade time for the chance of missing the best path. They are no part of the probability model.
// All are fitted, for speed and accuracy on Seattle, Kubička and Milan.
import type { Observation } from './observations.ts';
import { chanceScaleM, leastWeight } from './route-choice.ts';
import type { Step } from './step.ts';

export class Effort {
  /** A path dearer than the layer's best by more than this is dropped. */
  beam = NaN;
  /** The same for calling the observation an outlier, and for driving on from one. */
  outlierBeam = NaN;
  afterOutlierBeam = NaN;
  /** A route search spends at most this on a detour and its turns, plus a share of the step's sparseness. */
  detourCost = NaN;
  detourSparseness = NaN;
  /** Where a step leaves a choice of ways, it ends at routes that are heavier than the best by so many scales of chance. */
  reachScales = NaN;
  /** Whether it goes on along a route that has passed a candidate and leads away from the observation. */
  passesCandidates = false;
  /** Whether candidates are sought further out, and a part may begin against a one-way street. */
  looksFar = false;
  /** Whether turning round, breaking the law and breaking the route are tried. */
  triesRareMoves = false;
  /** A layer in doubt is linked again with this. */
  inDoubt: Effort | null = null;
}

function effortOf(isWide: boolean, looksFar: boolean, inDoubt: Effort | null): Effort {
  const effort = new Effort();
  effort.beam = isWide ? 21 : 6;
  effort.outlierBeam = isWide ? 21 : 4.5;
  effort.afterOutlierBeam = isWide ? 15 : 0;
  effort.detourCost = looksFar ? 9 : 3.5;
  effort.detourSparseness = looksFar ? 1 : 0.7;
  effort.reachScales = isWide ? 6.5 : looksFar ? 3.4 : 1.5;
  effort.looksFar = looksFar;
  effort.passesCandidates = isWide || looksFar;
  effort.triesRareMoves = isWide && looksFar;
  effort.inDoubt = inDoubt;
  return effort;
}

const SECOND_LOOK = effortOf(false, true, null);
export const ROUTINE = effortOf(false, false, SECOND_LOOK);
export const UTMOST = effortOf(true, true, null);
export const CAREFUL = effortOf(true, false, UTMOST);

/** A rare move is tried when its price leaves it within this of the layer's best. */
export const RARE_MOVE_BEAM = 11.5;
/** Its search has this `reachScales`, whatever the effort. */
const RARE_MOVE_SCALES = 1.5;
/** At most the bits of an `int`, which marks the states that have been driven from. */
export const MOST_STATES = 32;
/** A layer that adds more than this to the best cost, beyond its sparseness, is in doubt. */
export const DOUBT_COST = 6;
/** A route has passed a candidate when it is this much further from the observation. */
export const PASSED_M = 8;

const RADIUS_SIGMAS = 4;
const LEAST_REACH_M = 65;
const LIKELY_SHARE = 0.86;
const MOST_LIKELY_WEIGHT = 1.18;
const FINE_NOISE_M = 10;
const FAR_RADIUS_M = 50;
const END_RADIUS_M = 120;
/** No candidate is further from its observation, unless τ says so. The tiles plan ships roads for this reach. */
export const MOST_RADIUS_M = 500;

/** How far from an observation its candidates may lie. */
export function searchRadiusM(observation: Observation, effort: Effort): number {
  const { noiseM, endsLongStep } = observation;
  const radiusM = (effort.looksFar ? (endsLongStep ? END_RADIUS_M : FAR_RADIUS_M) : 0) + RADIUS_SIGMAS * noiseM;
  return radiusM < MOST_RADIUS_M ? radiusM : MOST_RADIUS_M;
}

/** How much heavier than its best a search's routes may be. Coarse noise also scatters the candidates along the roads. */
export function searchReachM(step: Step, observation: Observation, effort: Effort, isRare: boolean): number {
  const scatterM = RADIUS_SIGMAS * Math.max(0, observation.noiseM - FINE_NOISE_M);
  if (!step.leavesChoice) return effort.passesCandidates ? Infinity : effort.beam * step.choiceM + scatterM;
  return (isRare ? RARE_MOVE_SCALES : effort.reachScales) * chanceScaleM(step.likelyM) + LEAST_REACH_M + scatterM;
}

/**
 * What a search expects a metre of straight line to weigh. Roads wind and turn, so a long routine search takes more than
 * the least that is possible. It may then come too late upon a straight, fast road that begins far out of its way.
 */
export function estimateWeight(step: Step, effort: Effort): number {
  if (!step.leavesChoice || effort.looksFar) return leastWeight(step);
  return (1 - 0.25 * step.slownessWeight) * step.tunnelWeight;
}

/**
 * The same once a route of this weight has been found. Other ways wind nearly as much, so a search then gives up
 * those that are still far from its aim.
 */
export function likelyWeight(step: Step, foundM: number): number {
  if (!step.leavesChoice) return 0;
  return Math.min(MOST_LIKELY_WEIGHT, (LIKELY_SHARE * foundM) / (step.straightM + 1)) * step.tunnelWeight;
}

// How well a plain drive explains an observation.
export const GOOD = 0;
export const DOUBT = 1;
export const TROUBLE = 2;

/** Two doubts within this many layers are trouble; a lone one is an outlier. */
export const TROUBLE_SPAN = 2;
export const REWIND_LAYERS = 8;
export const CAREFUL_LAYERS_AFTER = 3;
