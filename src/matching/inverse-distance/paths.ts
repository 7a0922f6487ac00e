import { edgeOf } from '../../network/arc.ts';
import type { Network } from '../../network/network.ts';
import { Branches, NO_ROUTE } from './branches.ts';
import { RouteTrees } from './route-trees.ts';

/** Step B of the published method: the shortest path between two arcs, among those within θ edges and γ metres. */
export interface PathSource {
  /** From the end of one arc to the start of the other, 0 when they adjoin; Infinity when there is no path. */
  lengthM(fromArc: number, toArc: number): number;
  /** The arcs between the two. */
  via(fromArc: number, toArc: number): ArrayLike<number>;
}

/**
 * Searches round by round, one more edge each round, and caches the result. A path is kept when it is shorter than
 * every path of fewer edges to its arc. So a longer path of fewer edges lives on, and may be the only one that gets
 * further within θ. Ties go to fewer edges, then by the last edge but one: the lower id, forward first.
 * Each edge's length is rounded to
 * whole millimetres, so that sums are exact and any other implementation finds the same ties.
 */
export class PathSearch implements PathSource {
  private readonly network: Network;
  private readonly theta: number;
  private readonly gammaMm: number;
  private readonly trees: RouteTrees;
  private readonly branches = new Branches();
  /** By arc, its best branch in the current search. An entry counts only if that branch leads to the arc. */
  private readonly branchOf: Int32Array;

  constructor(network: Network, limits: { theta: number; gamma: number }, cacheMb: number) {
    this.network = network;
    this.theta = limits.theta;
    this.gammaMm = Math.round(1000 * limits.gamma);
    this.trees = new RouteTrees(2 * network.edgeCount, cacheMb);
    this.branchOf = new Int32Array(2 * network.edgeCount);
  }

  lengthM(fromArc: number, toArc: number): number {
    const route = this.find(fromArc, toArc);
    return route === NO_ROUTE ? Infinity : this.trees.lengthMm(route) / 1000;
  }

  via(fromArc: number, toArc: number): number[] {
    return this.trees.via(this.find(fromArc, toArc));
  }

  private find(fromArc: number, toArc: number): number {
    if (!this.trees.has(fromArc)) this.search(fromArc);
    return this.trees.find(fromArc, toArc);
  }

  private search(source: number): void {
    const branches = this.branches;
    branches.count = 0;
    if (this.theta > 1) this.extend(source, NO_ROUTE, 0, 0);
    for (let edges = 3, first = 0; edges <= this.theta && first < branches.count; edges++) {
      const end = branches.count;
      for (let branch = first; branch < end; branch++) {
        const arc = branches.arc[branch];
        const lengthMm = branches.lengthMm[branch] + Math.round(1000 * this.network.lengthM(edgeOf(arc)));
        if (lengthMm <= this.gammaMm) this.extend(arc, branch, lengthMm, end);
      }
      first = end;
    }
    this.trees.store(source, branches);
  }

  private precedes(arc: number, other: number): boolean {
    if (edgeOf(arc) === edgeOf(other)) return arc < other;
    return this.network.edgeId(edgeOf(arc)) < this.network.edgeId(edgeOf(other));
  }

  /** Offers every legal way on from `arc`. The branches of this round are those from `roundStart` on. */
  private extend(arc: number, parent: number, lengthMm: number, roundStart: number): void {
    const { arcHead, leavingStart, leavingArcs } = this.network.arrays;
    const branches = this.branches;
    for (let i = leavingStart[arcHead[arc]]; i < leavingStart[arcHead[arc] + 1]; i++) {
      const next = leavingArcs[i];
      if (this.network.isWrongWay(next) || this.network.isClosed(next) || this.network.isForbiddenTurn(arc, next))
        continue;
      const known = this.branchOf[next];
      if (known < branches.count && branches.arc[known] === next) {
        if (lengthMm > branches.lengthMm[known]) continue;
        if (known >= roundStart) {
          if (lengthMm < branches.lengthMm[known] || this.precedes(arc, branches.arc[branches.parent[known]]))
            branches.parent[known] = parent;
          branches.lengthMm[known] = lengthMm;
          continue;
        }
        if (lengthMm === branches.lengthMm[known]) continue;
        branches.superseded[known] = 1;
      }
      const branch = (this.branchOf[next] = branches.add(next, parent));
      branches.lengthMm[branch] = lengthMm;
    }
  }
}
