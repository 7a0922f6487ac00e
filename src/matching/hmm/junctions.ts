import { reverseOf } from '../../network/arc.ts';
import type { Network } from '../../network/network.ts';

/** How many roads meet at the end of an arc, its own among them. For one on an open road, a driveway makes no junction. */
export function roadsAtEnd(network: Network, arc: number): number {
  if (network.isClosed(arc)) return network.degreeAtEnd(arc);
  const { arcHead, leavingStart, leavingArcs } = network.arrays;
  let roads = 0;
  for (let i = leavingStart[arcHead[arc]]; i < leavingStart[arcHead[arc] + 1]; i++) {
    if (!network.isClosed(leavingArcs[i])) roads++;
  }
  return roads;
}

export const beginsAtJunction = (network: Network, arc: number): boolean => roadsAtEnd(network, reverseOf(arc)) > 2;
