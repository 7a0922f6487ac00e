// How hard `hmm` searches. Nearly every step is plain and gets a narrow search; trouble is decoded again, with care.
// These numbers trade time for the chance of missing the best path. They are no part of the probability model.
// All are fitted, for speed and accuracy on Seattle, Kubička and Milan.
import type { Observation, Observer } from './observations.ts';

export interface Effort {
  /** A path dearer than the layer's best by more than this is dropped. */
  beam: number;
  /** The same for calling the observation an outlier, and for driving on from one. */
  outlierBeam: number;
  afterOutlierBeam: number;
  /** A route search spends at most this on a detour and its turns, plus a share of the step's sparseness. */
  detourCost: number;
  detourSparseness: number;
  /** Whether it goes on along a route that has passed a candidate and leads away from the observation. */
  passesCandidates: boolean;
  /** Whether candidates are sought further out, and a part may begin against a one-way street. */
  looksFar: boolean;
  /** Whether turning round, breaking the law and breaking the route are tried. */
  triesRareMoves: boolean;
  /** A layer in doubt is linked again with this. */
  inDoubt: Effort | undefined;
}

const NARROW = { beam: 6, outlierBeam: 4.5, afterOutlierBeam: 0 };
const WIDE = { beam: 21, outlierBeam: 21, afterOutlierBeam: 15 };
const NEAR = { detourCost: 3.5, detourSparseness: 0.7, looksFar: false };
const FAR = { detourCost: 9, detourSparseness: 1, looksFar: true };

const SECOND_LOOK: Effort = { ...NARROW, ...FAR, passesCandidates: true, triesRareMoves: false, inDoubt: undefined };
export const ROUTINE: Effort = {
  ...NARROW,
  ...NEAR,
  passesCandidates: false,
  triesRareMoves: false,
  inDoubt: SECOND_LOOK,
};
export const UTMOST: Effort = { ...WIDE, ...FAR, passesCandidates: true, triesRareMoves: true, inDoubt: undefined };
export const CAREFUL: Effort = { ...WIDE, ...NEAR, passesCandidates: true, triesRareMoves: false, inDoubt: UTMOST };

/** A rare move is tried when its price leaves it within this of the layer's best. */
export const RARE_MOVE_BEAM = 11.5;
export const MOST_STATES = 32;
/** A layer that adds more than this to the best cost, beyond its sparseness, is in doubt. */
export const DOUBT_COST = 6;
/** A route has passed a candidate when it is this much further from the observation. */
export const PASSED_M = 8;

const RADIUS_SIGMAS = 4;
const FAR_RADIUS_M = 50;
const END_RADIUS_M = 120;
/** No candidate is further from its observation, unless τ says so. The tiles plan ships roads for this reach. */
export const MOST_RADIUS_M = 500;

/** How far from an observation its candidates may lie. */
export function searchRadiusM({ noiseM, endsLongStep }: Observation, { looksFar }: Effort): number {
  const radiusM = (looksFar ? (endsLongStep ? END_RADIUS_M : FAR_RADIUS_M) : 0) + RADIUS_SIGMAS * noiseM;
  return radiusM < MOST_RADIUS_M ? radiusM : MOST_RADIUS_M;
}

/** How well a plain drive explains an observation. */
export type Fit = 'good' | 'doubt' | 'trouble';

/** Two doubts within this many layers are trouble; a lone one is an outlier. */
const TROUBLE_SPAN = 2;
export const REWIND_LAYERS = 8;
const CAREFUL_LAYERS_AFTER = 3;

/** Calls `build` for each observation: once, or twice around trouble. */
export function buildWithEffort(observer: Observer, layers: { build(index: number, effort: Effort): Fit }): void {
  let carefulUntil = -1;
  let troubleAt = -1;
  let lastDoubt = -TROUBLE_SPAN - 1;
  for (let index = 0; observer.has(index); index++) {
    // What goes wrong shows a layer or two after the move that would have explained it.
    const isSuspect = index <= troubleAt && index >= troubleAt - TROUBLE_SPAN;
    const effort = index > carefulUntil ? ROUTINE : isSuspect ? UTMOST : CAREFUL;
    const fit = layers.build(index, effort);
    if (fit === 'good') continue;
    const isLone = fit === 'doubt' && index - lastDoubt > TROUBLE_SPAN;
    lastDoubt = index;
    if (effort === ROUTINE && isLone) continue;
    const restart = Math.max(carefulUntil + 1, index - REWIND_LAYERS);
    carefulUntil = Math.max(carefulUntil, index + CAREFUL_LAYERS_AFTER);
    if (effort !== ROUTINE) continue;
    troubleAt = index;
    index = restart - 1;
  }
}
