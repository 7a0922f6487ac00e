import type { Graph } from '../network/graph.ts';
import { minInt, type int } from '../network/int.ts';
import { Place } from './place.ts';

/** A place on an edge where a ping may have been taken. Its offset is from the edge's source. */
export class Candidate extends Place {
  edge: int = 0;
  distanceM = NaN;
}

/** The candidates of one ping. The list and its items are reused from ping to ping. */
export class Candidates {
  count: int = 0;
  readonly items: Candidate[] = [];

  add(): Candidate {
    if (this.count === this.items.length) this.items.push(new Candidate());
    return this.items[this.count++];
  }

  on(edge: int): Candidate | null {
    for (let i = this.count - 1; i >= 0; i--) if (this.items[i].edge === edge) return this.items[i];
    return null;
  }

  /** Sorts by distance, then by edge id, and keeps the first `limit`. */
  keepNearest(limit: int, graph: Graph): void {
    const { items } = this;
    for (let i = 1; i < this.count; i++) {
      const item = items[i];
      let at = i;
      for (; at > 0; at--) {
        const before = items[at - 1];
        const { distanceM, edge } = before;
        if (
          distanceM < item.distanceM ||
          (distanceM === item.distanceM && graph.idRank(edge) < graph.idRank(item.edge))
        )
          break;
        items[at] = items[at - 1];
      }
      items[at] = item;
    }
    this.count = minInt(this.count, limit);
  }
}
