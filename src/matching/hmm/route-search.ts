import FlatQueue from 'flatqueue';
import { edgeOf, reverseOf } from '../../network/arc.ts';
import type { NetworkArrays } from '../../network/layout.ts';
import type { Network } from '../../network/network.ts';
import { PACES } from './pace.ts';
import { KINDS, entryCost, kindWeight, leastWeight, roadWeight, type Preferences } from './route-choice.ts';
import { TURN_UNITS_PER_M, Turns } from './turns.ts';

/** Estimates are shaved, because the plane on which distances are taken is not the sphere. */
const ESTIMATE_SHARE = 0.98;

/** A route from the place where a search began to the start of an arc. */
export class Route {
  arc = 0;
  stage = 0;
  /** The route that it extends by one arc; itself for the arc on which the search began. */
  parent: Route = this;
  /** How many arcs it has, this one among them. */
  arcs = 0;
  uTurns = 0;
  /** What it pays to enter closed roads and ferries. That is also part of `weightedM`. */
  entryCost = 0;
  lengthM = NaN;
  /** The length weighted by the kind of road, plus the turns: what the search makes least. */
  weightedM = NaN;
  freeFlowS = NaN;
  /** Those of the arc's flags that make it more than a plain road: CLOSED, TUNNEL, FERRY. */
  kind = 0;
  /** Of the arc itself, for each metre. */
  weight = NaN;
  secondsPerM = NaN;
  /** In a straight line from the start of the arc to the aim, and whether the route is coming closer there. */
  distanceM = NaN;
  closing = false;
  settled = false;
}

/**
 * A* towards one position, which gives the likeliest route to each arc in turn, while the caller decides which to
 * extend. It runs over the stages of arcs, so that turns can be priced and forbidden. Ties go to the lower stage.
 */
export class RouteSearch {
  /** A lawless search also goes against one-way streets and through forbidden turns, where that saves enough. */
  lawless = false;
  private readonly preferences: Preferences = { choiceM: NaN, slownessWeight: NaN, tunnelWeight: NaN };
  private estimateWeight = NaN;
  private readonly network: Network;
  private readonly arrays: NetworkArrays;
  private readonly usualMps: number;
  private readonly queue = new FlatQueue<number>();
  private readonly routes = [new Route()];
  private count = 0;
  /** By stage, the index of its route. An entry counts only if that route leads to the stage. */
  private readonly routeOf: Int32Array;
  private readonly lawfulTurns: Turns;
  private readonly lawlessTurns: Turns;

  constructor(network: Network) {
    this.lawfulTurns = new Turns(network, false);
    this.lawlessTurns = new Turns(network, true);
    this.network = network;
    this.arrays = network.arrays;
    this.usualMps = PACES[network.profile].usualMps;
    this.routeOf = new Int32Array(network.stageCount);
  }

  /** Starts at a place on an arc. The route to the start of that arc runs backwards: its measures are negative. */
  begin(arc: number, stage: number, offsetM: number, preferences: Preferences): Route {
    const route = this.routes[0];
    this.count = 1;
    this.queue.clear();
    // Copied, so that the loops see objects of one shape.
    const own = this.preferences;
    own.choiceM = preferences.choiceM;
    if (preferences.slownessWeight !== own.slownessWeight || preferences.tunnelWeight !== own.tunnelWeight) {
      own.slownessWeight = preferences.slownessWeight;
      own.tunnelWeight = preferences.tunnelWeight;
      this.estimateWeight = ESTIMATE_SHARE * leastWeight(own);
    }
    route.stage = stage;
    route.arc = arc;
    route.arcs = 1;
    this.describeArc(route);
    route.lengthM = -offsetM;
    route.weightedM = -offsetM * route.weight;
    route.freeFlowS = -offsetM * route.secondsPerM;
    return route;
  }

  /** The next route, which is the likeliest to its arc. */
  next(): Route | undefined {
    while (this.queue.length > 0) {
      const route = this.routes[this.queue.pop()!];
      if (route.settled) continue;
      route.settled = true;
      this.describeArc(route);
      return route;
    }
    return undefined;
  }

  private describeArc(route: Route): void {
    const speedKmh = this.arrays.speedKmh[edgeOf(route.arc)];
    route.secondsPerM = speedKmh > 0 ? 3.6 / speedKmh : 0;
    route.weight = roadWeight(route.secondsPerM * this.usualMps, this.preferences);
    route.kind = this.arrays.arcFlags[route.arc] & KINDS;
    if (route.kind !== 0) route.weight *= kindWeight(route.kind, this.preferences);
  }

  /** The weight of a route that goes on lawfully to the start of another arc; Infinity if it may not. */
  weightOnto({ arc, stage, weightedM, weight }: Route, next: number): number {
    const { arcFlags, lengthM } = this.arrays;
    const entryM = entryCost(arcFlags[next] & ~arcFlags[arc]) * this.preferences.choiceM;
    return weightedM + lengthM[edgeOf(arc)] * weight + this.lawfulTurns.weightM(stage, next) + entryM;
  }

  /** Offers each way on from the end of a route's arc whose turn weighs no more than `mostTurnM`. */
  extend(from: Route, end: { endDistanceM: number; closing: boolean }, mostTurnM: number): void {
    const { routes, routeOf } = this;
    const { arc, stage } = from;
    const arcM = this.arrays.lengthM[edgeOf(arc)];
    const turns = this.lawless ? this.lawlessTurns : this.lawfulTurns;
    const record = turns.after(stage);
    const { records } = turns;
    for (let i = record + 1, last = record + 2 * records[record]; i < last; i += 2) {
      const turnM = records[i + 1] / TURN_UNITS_PER_M;
      if (turnM > mostTurnM) continue;

      let nextArc = records[i];
      let next = nextArc;
      let entry = 0;
      let weightedM = from.weightedM + arcM * from.weight + turnM;
      if (nextArc < 0) {
        nextArc = ~nextArc;
        next = this.network.stageAfter(stage, nextArc);
        entry = entryCost(this.arrays.arcFlags[nextArc] & ~from.kind & KINDS);
        weightedM += entry * this.preferences.choiceM;
      }
      let index = routeOf[next];
      if (index > 0 && index < this.count && routes[index].stage === next) {
        const known = routes[index];
        if (
          known.settled ||
          weightedM > known.weightedM ||
          (weightedM === known.weightedM && stage > known.parent.stage)
        )
          continue;
      } else {
        index = routeOf[next] = this.count++;
        if (index === routes.length) routes.push(new Route());
      }
      const route = routes[index];
      route.arc = nextArc;
      route.stage = next;
      route.entryCost = from.entryCost + entry;
      route.parent = from;
      route.arcs = from.arcs + 1;
      route.uTurns = from.uTurns + (nextArc === reverseOf(arc) ? 1 : 0);
      route.lengthM = from.lengthM + arcM;
      route.weightedM = weightedM;
      route.freeFlowS = from.freeFlowS + arcM * from.secondsPerM;
      route.distanceM = end.endDistanceM;
      route.closing = end.closing;
      route.settled = false;
      this.queue.push(index, weightedM + end.endDistanceM * this.estimateWeight);
    }
  }
}
