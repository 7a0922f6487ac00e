/** A place on an edge where a ping may have been taken. */
export class Candidate {
  edge = 0;
  segment = 0;
  /** From the edge's source. */
  offsetM = NaN;
  distanceM = NaN;
  /** From the place to the ping. */
  errorEastM = NaN;
  errorNorthM = NaN;
  /** The edge's direction there, as a unit vector. */
  east = NaN;
  north = NaN;
}

/** The candidates of one ping. The list and its items are reused from ping to ping. */
export class Candidates {
  count = 0;
  readonly items: Candidate[] = [];

  add(): Candidate {
    if (this.count === this.items.length) this.items.push(new Candidate());
    return this.items[this.count++];
  }

  on(edge: number): Candidate | undefined {
    for (let i = this.count - 1; i >= 0; i--) if (this.items[i].edge === edge) return this.items[i];
    return undefined;
  }

  /** Sorts by distance, then by edge id, and keeps the first `limit`. */
  keepNearest(limit: number, ids: { edgeId(edge: number): string }): void {
    const { items } = this;
    for (let i = 1; i < this.count; i++) {
      const item = items[i];
      let at = i;
      for (; at > 0; at--) {
        const { distanceM, edge } = items[at - 1];
        if (distanceM < item.distanceM || (distanceM === item.distanceM && ids.edgeId(edge) < ids.edgeId(item.edge)))
          break;
        items[at] = items[at - 1];
      }
      items[at] = item;
    }
    this.count = Math.min(this.count, limit);
  }
}
