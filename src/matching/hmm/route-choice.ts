// Route choice, in weighted metres: travellers prefer fast roads and few turns.
// The numbers are fitted, like those of probability.ts.
import { CLOSED, FERRY, TUNNEL } from '../../network/graph-arrays.ts';
import type { int } from '../../network/int.ts';

export class Preferences {
  /** The weighted metres that cost 1. */
  choiceM = NaN;
  /** How much more a metre weighs on a road of half the usual speed. */
  slownessWeight = NaN;
  /** Below 1 in a silence, which a tunnel would explain. */
  tunnelWeight = NaN;
}

const LEAST_SLOWNESS = 0.4;
const RIGHT_ANGLE_M: number = 20;
export const U_TURN_M = 80;
/** Beside its weight. Like the price of an entry, it does not count as a detour. */
export const U_TURN_COST = 3;
/** For each entry against a one-way street, or forbidden turn. */
export const BREACH_M = 50;

/** The weight of a metre of road. `slowness` is the usual speed over the road's, or 0 where that is unknown. */
export function roadWeight(slowness: number, preferences: Preferences): number {
  const { slownessWeight } = preferences;
  if (slowness === 0) return 1;
  return 1 + slownessWeight * ((slowness > 3 ? 3 : slowness < LEAST_SLOWNESS ? LEAST_SLOWNESS : slowness) - 1);
}

/** No metre weighs less. */
export const leastWeight = (preferences: Preferences): number =>
  roadWeight(LEAST_SLOWNESS, preferences) * preferences.tunnelWeight;

/** The flags of an arc that make it more than a plain road. */
export const KINDS = CLOSED | TUNNEL | FERRY;
const CLOSED_WEIGHT = 1.1;
const CLOSED_ENTRY_COST = 5;
const FERRY_ENTRY_COST = 2;

/** A factor on that weight. */
export function kindWeight(arcFlags: int, preferences: Preferences): number {
  return (arcFlags & CLOSED ? CLOSED_WEIGHT : 1) * (arcFlags & TUNNEL ? preferences.tunnelWeight : 1);
}

/** For a turn onto a kind of road, given the flags that the last arc did not have. */
export function entryCost(newFlags: int): number {
  return newFlags & CLOSED ? CLOSED_ENTRY_COST : newFlags & FERRY ? FERRY_ENTRY_COST : 0;
}

export function turnWeightM(angleDeg: number): number {
  const weightM = angleDeg * angleDeg * (RIGHT_ANGLE_M / 90 / 90);
  // The lesser of the two, without a branch.
  return (weightM + 2 * RIGHT_ANGLE_M - Math.abs(weightM - 2 * RIGHT_ANGLE_M)) / 2;
}

/**
 * The extra weight that lowers the odds of a way by a factor e. What a weight leaves out adds up by chance along a way,
 * so this grows with the root of its length.
 */
export const chanceScaleM = (lengthM: number): number => 4.5 * Math.sqrt(lengthM + 1);
