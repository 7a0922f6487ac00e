import { maxInt } from '../../network/int.ts';
import { CAREFUL, CAREFUL_LAYERS_AFTER, DOUBT, GOOD, REWIND_LAYERS, ROUTINE, TROUBLE_SPAN, UTMOST } from './effort.ts';
import type { Layers } from './layers.ts';
import type { Observer } from './observations.ts';

/** Calls `build` for each observation: once, or twice around trouble. */
export function buildWithEffort(observer: Observer, layers: Layers): void {
  let carefulUntil = -1;
  let troubleAt = -1;
  let lastDoubt = -TROUBLE_SPAN - 1;
  for (let index = 0; observer.has(index); index++) {
    // What goes wrong shows a layer or two after the move that would have explained it.
    const isSuspect = index <= troubleAt && index >= troubleAt - TROUBLE_SPAN;
    const effort = index > carefulUntil ? ROUTINE : isSuspect ? UTMOST : CAREFUL;
    const fit = layers.build(index, effort);
    if (fit === GOOD) continue;
    const isLone = fit === DOUBT && index - lastDoubt > TROUBLE_SPAN;
    lastDoubt = index;
    if (effort === ROUTINE && isLone) continue;
    const restart = maxInt(carefulUntil + 1, index - REWIND_LAYERS);
    carefulUntil = maxInt(carefulUntil, index + CAREFUL_LAYERS_AFTER);
    if (effort !== ROUTINE) continue;
    troubleAt = index;
    index = restart - 1;
  }
}
