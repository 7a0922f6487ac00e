// An arc is an edge travelled in one direction: twice the edge's number, plus one from target to source.
import type { int } from './int.ts';

export const arcOf = (edge: int, forward: boolean): int => 2 * edge + (forward ? 0 : 1);
export const edgeOf = (arc: int): int => arc >> 1;
export const isForward = (arc: int): boolean => (arc & 1) === 0;
export const reverseOf = (arc: int): int => arc ^ 1;
