// Route choice, in weighted metres: travellers prefer fast roads and few turns.
// The numbers are fitted, like those of probability.ts.
import { CLOSED, FERRY, TUNNEL } from '../../network/layout.ts';

export interface Preferences {
  /** The weighted metres that cost 1. */
  choiceM: number;
  /** How much more a metre weighs on a road of half the usual speed. */
  slownessWeight: number;
  /** Below 1 in a silence, which a tunnel would explain. */
  tunnelWeight: number;
}

const LEAST_SLOWNESS = 0.4;
const RIGHT_ANGLE_M = 20;
export const U_TURN_M = 80;
/** For each entry against a one-way street, or forbidden turn. */
export const BREACH_M = 50;

/** The weight of a metre of road. `slowness` is the usual speed over the road's, or 0 where that is unknown. */
export function roadWeight(slowness: number, { slownessWeight }: Preferences): number {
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
export function kindWeight(arcFlags: number, { tunnelWeight }: Preferences): number {
  return (arcFlags & CLOSED ? CLOSED_WEIGHT : 1) * (arcFlags & TUNNEL ? tunnelWeight : 1);
}

/** For a turn onto a kind of road, given the flags that the last arc did not have. */
export function entryCost(newFlags: number): number {
  return newFlags & CLOSED ? CLOSED_ENTRY_COST : newFlags & FERRY ? FERRY_ENTRY_COST : 0;
}

export function turnWeightM(angleDeg: number): number {
  return RIGHT_ANGLE_M * Math.min(2, (angleDeg / 90) ** 2);
}
