import { withRoom } from '../../network/arrays.ts';

export const NO_ROUTE = -1;

/** The paths that one search finds. Each reaches the start of an arc, and extends an earlier one or none. */
export class Branches {
  count = 0;
  arc = new Int32Array(256);
  parent = new Int32Array(256);
  lengthMm = new Int32Array(256);
  /** 1 where a later branch to the same arc is better: this one then serves only as a parent. */
  superseded = new Uint8Array(256);

  add(arc: number, parent: number): number {
    const branch = this.count++;
    if (branch === this.arc.length) {
      this.arc = withRoom(this.arc, this.count);
      this.parent = withRoom(this.parent, this.count);
      this.lengthMm = withRoom(this.lengthMm, this.count);
      this.superseded = withRoom(this.superseded, this.count);
    }
    this.arc[branch] = arc;
    this.parent[branch] = parent;
    this.superseded[branch] = 0;
    return branch;
  }
}
