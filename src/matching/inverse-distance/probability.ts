// The probabilities of Vitali (2019), after Newson and Krumm (2009), as costs: negative logarithms.

/** Distances are raised to this, so that a ping right on a road does not take all the weight. */
export const LEAST_DISTANCE_M = 5;

/** A candidate's emission is its weight over the sum of the weights of the ping's candidates. */
export const emissionWeight = (distanceM: number): number => 1 / Math.max(LEAST_DISTANCE_M, distanceM);

/** exp(-d / β) / β, where d is the difference between the distances in a straight line and by road. */
export function transitionCost(straightM: number, roadM: number, betaM: number): number {
  return Math.abs(straightM - roadM) / betaM + Math.log(betaM);
}
