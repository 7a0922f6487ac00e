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

  has(segment: number): boolean {
    for (let i = 0; i < this.count; i++) if (this.items[i].segment === segment) return true;
    return false;
  }

  /** Sorts by distance and keeps `limit` of them. Of two on one edge within `distinctM`, the nearer stays. */
  keepNearest(limit: number, distinctM: number, winsTie: (a: Candidate, b: Candidate) => boolean): void {
    const { items } = this;
    for (let i = 1; i < this.count; i++) {
      const item = items[i];
      let at = i;
      for (; at > 0; at--) {
        const other = items[at - 1];
        if (other.distanceM < item.distanceM || (other.distanceM === item.distanceM && !winsTie(item, other))) break;
        items[at] = other;
      }
      if (at !== i) items[at] = item;
    }
    let kept = 0;
    for (let i = 0; i < this.count && kept < limit; i++) {
      const item = items[i];
      let same = 0;
      while (
        same < kept &&
        (items[same].edge !== item.edge || Math.abs(items[same].offsetM - item.offsetM) >= distinctM)
      )
        same++;
      if (same < kept) continue;
      if (i !== kept) [items[i], items[kept]] = [items[kept], item];
      kept++;
    }
    this.count = kept;
  }
}
