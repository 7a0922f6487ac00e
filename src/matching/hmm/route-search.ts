import FlatQueue from 'flatqueue';
import { edgeOf, isForward, reverseOf } from '../../network/arc.ts';
import { RESTRICTED, WRONG_WAY } from '../../network/layout.ts';
import type { Network } from '../../network/network.ts';
import type { Plane } from '../../network/plane.ts';
import { Branches, NO_ROUTE } from '../branches.ts';
import { PACES, T, roadWeight, turnWeightM, type Pace } from './probability.ts';

export const COUNT = { searches: 0, branches: 0, aimed: 0, aimedBranches: 0 };

/** Narrows a search to the routes that end within `radiusM` of a plane's centre. It stops at `lastArc`, if given. */
export interface Aim {
  plane: Plane;
  radiusM: number;
  lastArc: number;
}

/**
 * Dijkstra's search, or A* when it has an aim. It runs over arcs, so that turns can be priced and forbidden.
 * A route's cost is its length, weighted by the kind of road, plus its turns. Ties go to the lower arc.
 */
export class RouteSearch {
  readonly branches = new Branches();
  private readonly network: Network;
  private readonly pace: Pace;
  private readonly lawless: boolean;
  private readonly queue = new FlatQueue<number>();
  /** By arc, its branch in the last search. An entry counts only if that branch leads to the arc. */
  private readonly branchOf: Int32Array;
  private readonly turnM = Float64Array.from({ length: 256 }, (_, turn) => turnWeightM(Math.min(turn, 256 - turn)));
  /** No metre costs less. It is shaved, because the plane on which distances are estimated is not the sphere. */
  private readonly leastWeight: number;

  /** A lawless search also goes against one-way streets and through forbidden turns, where that saves enough. */
  constructor(network: Network, lawless: boolean) {
    this.network = network;
    this.pace = PACES[network.profile];
    this.lawless = lawless;
    this.branchOf = new Int32Array(2 * network.edgeCount);
    const topKmh = network.arrays.speedKmh.reduce((a, b) => Math.max(a, b), 0);
    this.leastWeight = 0.98 * Math.min(roadWeight(0, this.pace), roadWeight(topKmh, this.pace));
  }

  /** The branch of the last search that leads to the start of an arc, or NO_ROUTE. */
  branchTo(arc: number): number {
    const branch = this.branchOf[arc];
    return branch < this.branches.count && this.branches.arc[branch] === arc ? branch : NO_ROUTE;
  }

  /** Finds the cheapest routes from the end of `source` that cost up to `reach`. */
  run(source: number, reach: number, aim: Aim | undefined): void {
    const { branches, queue, network, lawless, turnM, pace } = this;
    const { lengthM, speedKmh, arcHead, arcBearing, arcFlags, leavingStart, leavingArcs } = network.arrays;
    let branch = NO_ROUTE;
    let arc = source;
    let cost = 0;
    let soFarM = 0;
    let timeS = 0;
    branches.count = 0;
    queue.clear();
    for (;;) {
      const first = leavingStart[arcHead[arc]];
      const end = leavingStart[arcHead[arc] + 1];
      const flags = arcFlags[arc];
      for (let i = first; i < end; i++) {
        const next = leavingArcs[i];
        // Every move is dearer than none, so that ties cannot form a cycle.
        let nextCost = cost + 0.01;
        const entersWrongWay = arcFlags[next] & WRONG_WAY && !(lawless && flags & WRONG_WAY);
        if (entersWrongWay || (flags & RESTRICTED && network.isForbiddenTurn(arc, next))) {
          if (!lawless) continue;
          nextCost += T.breachM;
        }
        if (next === reverseOf(arc)) nextCost += T.uturnM;
        else if (end - first > 2) nextCost += turnM[(arcBearing[next] - arcBearing[reverseOf(arc)] + 128) & 255];
        if (nextCost > reach) continue;

        let known = this.branchTo(next);
        if (known === NO_ROUTE) known = this.branchOf[next] = branches.add(next, branch);
        else if (nextCost > branches.cost[known]) continue;
        else if (nextCost === branches.cost[known] && arc >= branches.arc[branches.parent[known]]) continue;
        branches.parent[known] = branch;
        branches.cost[known] = nextCost;
        branches.lengthM[known] = soFarM;
        branches.timeS[known] = timeS;
        // Only an arc whose end is within reach is queued.
        let estimate = nextCost;
        if (next !== aim?.lastArc) {
          estimate += lengthM[edgeOf(next)] * roadWeight(speedKmh[edgeOf(next)], pace);
          if (aim) estimate += this.leastCostOn(next, aim);
        }
        if (estimate <= reach) queue.push(known, estimate);
      }

      do {
        if (queue.length === 0) {
          if (aim) {
            COUNT.aimed++;
            COUNT.aimedBranches += branches.count;
          } else {
            COUNT.searches++;
            COUNT.branches += branches.count;
          }
          return;
        }
        branch = queue.pop()!;
        arc = branches.arc[branch];
      } while (branches.expanded[branch]);
      if (arc === aim?.lastArc) return;
      branches.expanded[branch] = 1;
      const arcM = lengthM[edgeOf(arc)];
      const speed = speedKmh[edgeOf(arc)];
      cost = branches.cost[branch] + arcM * roadWeight(speed, pace);
      soFarM = branches.lengthM[branch] + arcM;
      timeS = branches.timeS[branch] + (speed > 0 ? (3.6 * arcM) / speed : 0);
    }
  }

  /** No route from the end of the arc to the aim costs less. */
  private leastCostOn(arc: number, { plane, radiusM }: Aim): number {
    const { vertexStart, vertexLon, vertexLat } = this.network.arrays;
    const vertex = isForward(arc) ? vertexStart[edgeOf(arc) + 1] - 1 : vertexStart[edgeOf(arc)];
    const x = plane.eastM(vertexLon[vertex]);
    const y = plane.northM(vertexLat[vertex]);
    return Math.max(0, Math.sqrt(x * x + y * y) - radiusM) * this.leastWeight;
  }
}
