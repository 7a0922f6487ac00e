import type { Profile } from '../../network/road.ts';

/** What is usual for a kind of traveller, and what is beyond belief. */
export interface Pace {
  usualMps: number;
  topMps: number;
}

export const PACES: Record<Profile, Pace> = {
  car: { usualMps: 14, topMps: 60 },
  bicycle: { usualMps: 5, topMps: 25 },
  foot: { usualMps: 1.4, topMps: 10 },
  bus: { usualMps: 11, topMps: 45 },
  taxi: { usualMps: 14, topMps: 60 },
};

/** No longer gap is bridged. */
export const FURTHEST_M = 50_000;
