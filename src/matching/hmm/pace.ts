import type { Profile } from '../../network/road.ts';
import { FASTEST_MPS } from './settings.ts';

/** What is usual for a kind of traveller, and what is beyond belief. */
export interface Pace {
  usualMps: number;
  /** Whoever keeps up more than this is being carried, or has a wrong clock. */
  fastMps: number;
  topMps: number;
}

const CAR: Pace = { usualMps: 14, fastMps: 45, topMps: FASTEST_MPS };

export const PACES: Record<Profile, Pace> = {
  car: CAR,
  bicycle: { usualMps: 5, fastMps: 10, topMps: 25 },
  foot: { usualMps: 1.4, fastMps: 2.5, topMps: 10 },
  bus: { usualMps: 11, fastMps: 35, topMps: 45 },
  taxi: CAR,
};
