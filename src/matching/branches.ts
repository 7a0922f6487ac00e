import { withRoom } from '../network/arrays.ts';

export const NO_ROUTE = -1;

/** The routes that one search finds. Each reaches the start of an arc, and extends an earlier one or none. */
export class Branches {
  count = 0;
  arc = new Int32Array(256);
  parent = new Int32Array(256);
  /** 1 where a later branch to the same arc is better: this one then serves only as a parent. */
  superseded = new Uint8Array(256);
  /** 1 once the search has gone on from it. */
  expanded = new Uint8Array(256);
  cost = new Float64Array(256);
  lengthM = new Float64Array(256);
  timeS = new Float64Array(256);

  add(arc: number, parent: number): number {
    const branch = this.count++;
    if (branch === this.arc.length) this.grow();
    this.arc[branch] = arc;
    this.parent[branch] = parent;
    this.superseded[branch] = this.expanded[branch] = 0;
    return branch;
  }

  /** The arcs before a branch's own, in the order of travel. */
  via(branch: number): number[] {
    const arcs: number[] = [];
    for (let at = this.parent[branch]; at !== NO_ROUTE; at = this.parent[at]) arcs.push(this.arc[at]);
    return arcs.reverse();
  }

  private grow(): void {
    this.arc = withRoom(this.arc, this.count);
    this.parent = withRoom(this.parent, this.count);
    this.superseded = withRoom(this.superseded, this.count);
    this.expanded = withRoom(this.expanded, this.count);
    this.cost = withRoom(this.cost, this.count);
    this.lengthM = withRoom(this.lengthM, this.count);
    this.timeS = withRoom(this.timeS, this.count);
  }
}
