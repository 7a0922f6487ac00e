import { reverseOf } from '../../network/arc.ts';
import type { Graph } from '../../network/graph.ts';
import type { int } from '../../network/int.ts';

/** How many roads meet at the end of an arc, its own among them. For one on an open road, a driveway makes no junction. */
export function roadsAtEnd(graph: Graph, arc: int): int {
  if (graph.isClosed(arc)) return graph.degreeAtEnd(arc);
  const { arcHead, leavingStart, leavingArcs } = graph.arrays;
  let roads = 0;
  for (let i = leavingStart[arcHead[arc]]; i < leavingStart[arcHead[arc] + 1]; i++) {
    if (!graph.isClosed(leavingArcs[i])) roads++;
  }
  return roads;
}

export const beginsAtJunction = (graph: Graph, arc: int): boolean => roadsAtEnd(graph, reverseOf(arc)) > 2;
