/** `accuracyM`, in deviations of a normal error on each axis. */
export const ACCURACY_SIGMAS = 1.5;

/** A speed that is kept up is hasty from this multiple of the usual one. */
export const HASTY_SHARE = 1.5;

/** Of anyone on a road. */
export const FASTEST_MPS = 60;

/** No longer gap is bridged, in a straight line. */
export const FURTHEST_M = 50_000;

/** All that a decoder is told once. */
export class Settings {
  // The matcher's options; NaN where none is given.
  alpha = NaN;
  tau = NaN;
  theta = NaN;
  gamma = NaN;
  beta = NaN;
  noiseM = NaN;
  // The traveller's `Pace`.
  usualMps = NaN;
  fastMps = NaN;
  topMps = NaN;
  // The traveller's `Habits`.
  turnRoundCost = NaN;
  wrongWayCost = NaN;
  steadyRunRadiusM = NaN;
  leastSparseNoiseM = NaN;
  turnsFreely = false;
  ignoresSigns = false;
}
