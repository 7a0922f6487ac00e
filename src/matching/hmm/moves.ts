// How a state follows from the one before it: the labels of the lattice's links.
import type { int } from '../../network/int.ts';

/** Along the roads. It may carry the flags U_TURN and LAWLESS. */
export const DRIVE = 0;
/** The first state of a part. */
export const BEGIN = 1;
/** No move: the position has only wandered. */
export const STAND = 2;
/** The observation is an outlier, and the state stays what it was. */
export const OUTLIER = 3;
/** Off the network. */
export const OFF_NETWORK = 4;

/** The drive sets out by turning round on the spot. */
export const U_TURN = 8;
/** The drive may go against a one-way street or through a forbidden turn. */
export const LAWLESS = 16;

export const isDrive = (move: int): boolean => (move & ~(U_TURN | LAWLESS)) === DRIVE;
