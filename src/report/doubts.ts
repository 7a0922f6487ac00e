// Where the summary of a match and the report begin to warn.
import type { Trip } from './payload.ts';

/** A trip's route confidence below this is doubtful. */
export const DOUBTFUL_ROUTE = 0.9;
/** A passage's confidence below this makes it a guess. */
export const GUESSED_EDGE = 0.8;
/** Ordinary GPS has 4 to 12 m on each axis. */
export const HIGH_NOISE_M = 20;

/** What trips are sorted by. Tables that an earlier release matched have only the confidence of the pings. */
export function beliefIn(trip: Pick<Trip, 'confidence' | 'routeConfidence'>): number | null {
  return trip.routeConfidence ?? trip.confidence;
}
