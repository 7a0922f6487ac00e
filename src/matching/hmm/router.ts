import FlatQueue from 'flatqueue';
import { edgeOf, reverseOf } from '../../network/arc.ts';
import type { Network } from '../../network/network.ts';
import { Branches, NO_ROUTE, RouteTrees } from '../route-trees.ts';
import { PACES, T, roadWeight, turnWeightM, type Pace } from './probability.ts';

/** A search goes this much further than it is asked to, so that the next request seldom repeats it. */
const HEADROOM = 1.3;
/** Keeps every move dearer than none, so that ties cannot form a cycle. */
const LEAST_TURN_M = 0.01;
const BREACH_M = 50;
const WRONG_WAY_WEIGHT = 1.5;

/**
 * The likeliest routes between arcs: Dijkstra's search over arcs, so that turns can be priced and forbidden.
 * A route's cost is its length, weighted by the kind of road, plus its turns. Ties go to the lower arc.
 */
export class Router {
  readonly trees: RouteTrees;
  readonly #network: Network;
  readonly #pace: Pace;
  readonly #lawless: boolean;
  readonly #branches = new Branches();
  readonly #queue = new FlatQueue<number>();
  /** By arc, its branch in the current search. An entry counts only if that branch leads to the arc. */
  readonly #branchOf: Int32Array;
  readonly #turnM = Float64Array.from({ length: 256 }, (_, turn) => turnWeightM(Math.min(turn, 256 - turn)));

  /** A lawless router also goes against one-way streets and through forbidden turns, where that saves enough. */
  constructor(network: Network, options: { cacheMb: number; lawless: boolean }) {
    this.#network = network;
    this.#pace = PACES[network.profile];
    this.#lawless = options.lawless;
    this.#branchOf = new Int32Array(2 * network.edgeCount);
    this.trees = new RouteTrees(2 * network.edgeCount, options.cacheMb);
  }

  /** Makes sure that `trees` holds every route from the end of `source` that costs up to `reach`. */
  explore(source: number, reach: number): void {
    if (this.trees.reach(source) < Math.max(1, reach)) this.#search(source, Math.ceil(Math.max(1, reach) * HEADROOM));
  }

  /** The cost of a metre on the arc. */
  weight(arc: number): number {
    const weight = roadWeight(this.#network.arrays.speedKmh[edgeOf(arc)], this.#pace);
    return this.#lawless && this.#network.isWrongWay(arc) ? WRONG_WAY_WEIGHT * weight : weight;
  }

  /** The free-flow time for a metre on the arc; 0 where its speed is unknown. */
  secondsPerM(arc: number): number {
    const speedKmh = this.#network.arrays.speedKmh[edgeOf(arc)];
    return speedKmh > 0 ? 3.6 / speedKmh : 0;
  }

  /** The cost of going on from one arc to the next; Infinity where that is not allowed. */
  turnCost(arc: number, next: number): number {
    const network = this.#network;
    const breach =
      (network.isWrongWay(next) && !(this.#lawless && network.isWrongWay(arc))) || network.isForbiddenTurn(arc, next);
    if (breach && !this.#lawless) return Infinity;
    const { arcBearing } = network.arrays;
    let cost = LEAST_TURN_M + (breach ? BREACH_M : 0);
    if (next === reverseOf(arc)) cost += T.uturnM;
    else if (network.degreeAtEnd(arc) > 2)
      cost += this.#turnM[(arcBearing[next] - arcBearing[reverseOf(arc)] + 128) & 255];
    return cost;
  }

  #search(source: number, reach: number): void {
    const { lengthM } = this.#network.arrays;
    const branches = this.#branches;
    const queue = this.#queue;
    branches.count = 0;
    this.#extend(source, NO_ROUTE, 0, 0, 0, reach);
    while (queue.length > 0) {
      const queuedCost = queue.peekValue()!;
      const branch = queue.pop()!;
      if (queuedCost > branches.cost[branch]) continue;
      const arc = branches.arc[branch];
      const arcM = lengthM[edgeOf(arc)];
      const cost = queuedCost + arcM * this.weight(arc);
      if (cost > reach) continue;
      this.#extend(
        arc,
        branch,
        cost,
        branches.lengthM[branch] + arcM,
        branches.timeS[branch] + arcM * this.secondsPerM(arc),
        reach,
      );
    }
    this.trees.store(source, reach, branches);
  }

  #extend(arc: number, parent: number, costSoFar: number, lengthM: number, timeS: number, reach: number): void {
    const { arcHead, leavingStart, leavingArcs } = this.#network.arrays;
    const branches = this.#branches;
    for (let i = leavingStart[arcHead[arc]]; i < leavingStart[arcHead[arc] + 1]; i++) {
      const next = leavingArcs[i];
      const cost = costSoFar + this.turnCost(arc, next);
      if (cost > reach) continue;
      let branch = this.#branchOf[next];
      if (branch >= branches.count || branches.arc[branch] !== next) {
        branch = this.#branchOf[next] = branches.add(next, parent);
        this.#queue.push(branch, cost);
      } else if (cost < branches.cost[branch]) {
        this.#queue.push(branch, cost);
      } else if (cost > branches.cost[branch] || arc >= branches.arc[branches.parent[branch]]) {
        continue;
      }
      branches.parent[branch] = parent;
      branches.cost[branch] = cost;
      branches.lengthM[branch] = lengthM;
      branches.timeS[branch] = timeS;
    }
  }
}
