/** All that is judged from a trip as a whole. The tiles plan sends it with each piece, which then sees as the whole. */
export class Tracker {
  /** 0 unless positions are repeated between renewals. */
  renewalS = NaN;
  /** The share of the trip's time that comes after the last renewal. */
  blindShare = NaN;
  clockTrusted = true;
  intervalS = NaN;
  /** Bounds on the position error on each axis. */
  leastNoiseM = NaN;
  mostNoiseM = NaN;
  /** The median length of a step. */
  stepM = NaN;
}
