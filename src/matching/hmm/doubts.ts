// The odds against a passage of the decoded route, by their cause. They add up. The numbers are fitted together, for the
// likelihood of which passages are right, on simulated trackers in Milan and Porto and on Porto's taxis with fewer pings.
import type { Step } from './step.ts';

/** Errors are more alike from ping to ping than the model has it, so it is too sure of itself by this factor. */
export const TEMPERATURE = 1.4;
const USUAL_NOISE_M: number = 7;
/** Times are compared with this much added, as those of short steps mean little. */
const LEEWAY_S = 5;

const noiseFactor = (noiseM: number): number => (noiseM > USUAL_NOISE_M ? noiseM / USUAL_NOISE_M : 1);
const clamp = (value: number, least: number, most: number): number =>
  value < least ? least : value > most ? most : value;

/** For the other paths through the lattice, given the posterior of those that make the passage. */
export function latticeOdds(posterior: number, noiseM: number, sparseness: number): number {
  if (posterior > 0.997) return 0;
  const odds = 1 / Math.max(0.05, posterior) - 1;
  return (0.47 * Math.cbrt(odds * odds * noiseFactor(noiseM))) / (1 + 0.13 * sparseness);
}

/** The best explanation of a step is doubtful when it is a poor one, under heavy noise, and where a part begins. */
export function misfitOdds(cost: number, noiseM: number, sparseness: number, begins: boolean): number {
  const noise = noiseFactor(noiseM);
  const odds = (begins ? 0.0055 : 0.00055) * (cost > 0 ? 1 + cost : 1);
  return (odds * noise * noise) / ((0.9 + 0.1 * noise) * (1 + 0.53 * sparseness));
}

/** Rivals count up to so many scales of chance heavier than the route. */
export const MOST_RIVAL_SCALES = 4;

/** How many times too long or too short a drive of this time is for the step. */
function timeMisfit(step: Step, freeFlowS: number): number {
  const share = Math.max(1, freeFlowS + LEEWAY_S) / (step.elapsedS + LEEWAY_S);
  return share > 1 ? share : 1 / share;
}

/**
 * For another way, which is heavier by so many scales of chance, and takes `moreS` longer than the `passedS` of what it
 * passes by. It is likelier if it is quicker, and much likelier if the whole drive then fits the clock better.
 */
export function rivalOdds(step: Step, scales: number, freeFlowS: number, passedS: number, moreS: number): number {
  const isTimed = step.perElapsedS > 0 && freeFlowS > 0;
  const betterFit: number = isTimed ? Math.log(timeMisfit(step, freeFlowS) / timeMisfit(step, freeFlowS + moreS)) : 0;
  const slower = clamp(moreS / Math.sqrt(passedS + LEEWAY_S), -2, 3);
  return 0.86 * Math.exp(5.5 * clamp(betterFit, -1, 1) - 1.07 * scales - 1.4 * slower);
}

/** For the ways that were not sought. They gain from time to spare, from haste, from winding and from a long step. */
export function unsoughtOdds(step: Step, lengthM: number, freeFlowS: number): number {
  const isTimed = step.perElapsedS > 0 && freeFlowS > 0;
  const idleMinutes: number = isTimed ? Math.max(0, step.elapsedS - freeFlowS) / 60 : 0;
  const haste: number = isTimed ? clamp(freeFlowS / (step.elapsedS + LEEWAY_S) - 1, 0, 1) : 0;
  const winding = Math.min(7, (lengthM + 30) / (step.straightM + 30));
  return 0.00028 * (1 + idleMinutes) * winding * winding * winding * Math.exp(6.4 * haste + 4.5 * step.slownessWeight);
}

/** A first ping shows no direction. In so much of a first step's time, one may have set out another way and come round. */
export function spareS(step: Step, freeFlowS: number): number {
  return step.perElapsedS > 0 && freeFlowS > 0 ? clamp(0.75 * step.silenceS - freeFlowS - 15, 0, 75) : 0;
}
