import type { Profile } from '../../network/road.ts';

/** How a kind of traveller departs from the plain route. The costs are those of the probability model, and fitted. */
export interface Habits {
  /** For one who turns round in the middle of a street. */
  turnRoundCost: number;
  /** For each observation against a one-way street. */
  wrongWayCost: number;
  /** Whether turning round, and going against one-way streets, are so common that every search tries them. */
  turnsFreely: boolean;
  ignoresSigns: boolean;
  /** How finely a steady tracker is followed: the radius of a run of pings, and the least noise of sparse ones. */
  steadyRunRadiusM: number;
  leastSparseNoiseM: number;
}

const DRIVER: Habits = {
  turnRoundCost: 8,
  wrongWayCost: 2.5,
  turnsFreely: false,
  ignoresSigns: false,
  steadyRunRadiusM: 12,
  leastSparseNoiseM: 6.5,
};

export const HABITS: Record<Profile, Habits> = {
  car: DRIVER,
  bus: DRIVER,
  taxi: DRIVER,
  bicycle: { ...DRIVER, turnRoundCost: 6, wrongWayCost: 0.4, ignoresSigns: true },
  foot: {
    ...DRIVER,
    turnRoundCost: 3.5,
    wrongWayCost: 0.4,
    turnsFreely: true,
    steadyRunRadiusM: 5,
    leastSparseNoiseM: 4.5,
  },
};
