// How hard `hmm` searches. Nearly every step is plain and gets a narrow search; trouble is decoded again, with care.
// These numbers trade time for the chance of missing the best path. They are no part of the probability model.
import type { Observer } from './observations.ts';
import type { Step } from './step.ts';

/**
 * - `routine`: a narrow beam. A layer in doubt is searched again, further and wider.
 * - `careful`: a wide beam. A layer in doubt also tries turning round, breaking the law and breaking the route.
 * - `utmost`: the same, in doubt or not.
 */
export type Effort = 'routine' | 'careful' | 'utmost';

/** Paths dearer than the best by more than this are dropped. */
export const BEAM = 6;
export const WIDE_BEAM = 21;
export const SKIP_BEAM = 4.5;
export const DRASTIC_BEAM = 13;
export const MOST_STATES = 32;
/** A layer that adds more than this to the best cost, beyond its sparseness, is in doubt. */
export const DOUBT_COST = 6;

const QUICK_DETOUR_COST = 3.5;
const THOROUGH_DETOUR_COST = 9;

/** The most that a route search spends on a detour and its turns. */
export function mostDetourCost({ sparseness }: Step, thorough: boolean): number {
  return thorough ? THOROUGH_DETOUR_COST + sparseness : QUICK_DETOUR_COST + 0.7 * sparseness;
}

/** Candidates lie within so many deviations of the noise; in a thorough search, so many metres more. */
export const RADIUS_SIGMAS = 4;
export const THOROUGH_RADIUS_M = 50;
export const MOST_RADIUS_M = 500;
/** A routine search ends a route that has passed a candidate and is this much further from the observation. */
export const PASSED_M = 8;

/** Two doubts within this many layers are trouble; a lone one is an outlier. */
const TROUBLE_SPAN = 2;
const REWIND_LAYERS = 8;
const CAREFUL_LAYERS_AFTER = 3;

/** Calls `build`, which says whether its layer is in doubt, for each observation: once, or twice around trouble. */
export function buildWithEffort(observer: Observer, layers: { build(index: number, effort: Effort): boolean }): void {
  let carefulUntil = -1;
  let troubleAt = -1;
  let lastDoubt = -TROUBLE_SPAN - 1;
  for (let index = 0; observer.has(index); index++) {
    // What goes wrong shows a layer or two after the move that would have explained it.
    const isSuspect = index <= troubleAt && index >= troubleAt - TROUBLE_SPAN;
    const effort = index > carefulUntil ? 'routine' : isSuspect ? 'utmost' : 'careful';
    if (!layers.build(index, effort)) continue;
    const isLone = index - lastDoubt > TROUBLE_SPAN && !observer.get(index).isLast;
    lastDoubt = index;
    if (effort === 'routine' && isLone) continue;
    const restart = Math.max(carefulUntil + 1, index - REWIND_LAYERS);
    carefulUntil = Math.max(carefulUntil, index + CAREFUL_LAYERS_AFTER);
    if (effort !== 'routine') continue;
    troubleAt = index;
    index = restart - 1;
  }
}
