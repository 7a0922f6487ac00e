// An arc is an edge travelled in one direction: twice the edge's number, plus one from target to source.

export const arcOf = (edge: number, forward: boolean): number => 2 * edge + (forward ? 0 : 1);
export const edgeOf = (arc: number): number => arc >> 1;
export const isForward = (arc: number): boolean => (arc & 1) === 0;
export const reverseOf = (arc: number): number => arc ^ 1;
