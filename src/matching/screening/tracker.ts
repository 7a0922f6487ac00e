/** Bounds on the position error on each axis. */
export interface Jitter {
  leastNoiseM: number;
  mostNoiseM: number;
  /** The median length of a step. */
  stepM: number;
}

/** All that is judged from a trip as a whole. The tiles plan sends it with each piece, which then sees as the whole. */
export interface Tracker extends Jitter {
  /** 0 unless positions are repeated between renewals. */
  renewalS: number;
  /** The share of the trip's time that comes after the last renewal. */
  blindShare: number;
  clockTrusted: boolean;
  intervalS: number;
}
