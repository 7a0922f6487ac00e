import { reverseOf } from '../../network/arc.ts';
import { Words, withRoom } from '../../network/arrays.ts';
import { BEGINS_SEQUENCE, FERRY, RESTRICTED, WRONG_WAY } from '../../network/graph-arrays.ts';
import type { Graph } from '../../network/graph.ts';
import type { int } from '../../network/int.ts';
import { Plane } from '../../network/plane.ts';
import { BLIND, LAST, type Exits } from './exits.ts';
import { Heap } from './heap.ts';
import { leastDriveCost } from './probability.ts';
import { BREACH_M, KINDS, U_TURN_COST, U_TURN_M, entryCost, kindWeight, roadWeight } from './route-choice.ts';
import { NO_OFFER, Route, type Origin } from './route.ts';
import type { Settings } from './settings.ts';
import { Step } from './step.ts';

/** Lengths are compared with a margin, because the plane on which distances are taken is not the sphere. */
const PLANE_SHARE = 0.98;
/** Routes closer in weight than this are tied: rounding must not choose one. */
const TIE_M = 1e-6;
const MOST_SERIAL = 1 << 30;

/**
 * A* towards one position from one or several origins. It gives the likeliest route to each arc in turn, while the
 * caller decides which to extend. It runs over the stages of arcs, so that turns can be priced and forbidden. Ties go
 * to the lower stage. The ways that lose are remembered as offers, unless they end with a U-turn.
 */
export class RouteSearch {
  /** By offer: the index of the route that made it, its weight, and the offer before it to the same route. */
  offerFrom = new Int32Array(256);
  offerM = new Float64Array(256);
  offerBefore = new Int32Array(256);
  readonly routes: Route[] = [];
  private offers: int = 0;
  private count: int = 0;
  private readonly queue = new Heap();
  /** By exit, or by stage beyond those: the index of its route plus `serial`. Lower numbers are of earlier searches. */
  private readonly routeOf: Words;
  private serial: int = 1;

  private readonly graph: Graph;
  private readonly exits: Exits;
  private readonly usualMps: number;
  private step: Step;
  private aim = new Plane();
  private radiusM = NaN;
  private lawless = false;
  private estimateWeight = NaN;

  constructor(graph: Graph, exits: Exits, settings: Settings) {
    this.routeOf = new Words(graph.stageCount);
    this.graph = graph;
    this.exits = exits;
    this.usualMps = settings.usualMps;
    this.step = new Step(settings);
  }

  /**
   * A lawless search also goes against one-way streets and through forbidden turns, where that saves enough. Routes
   * are sure to be the likeliest only if no way weighs less than `estimateWeight` for each metre that it comes closer.
   */
  begin(step: Step, aim: Plane, radiusM: number, lawless: boolean, estimateWeight: number): void {
    this.serial += this.count;
    if (this.serial > MOST_SERIAL) {
      for (let slot = 0; slot < this.graph.stageCount; slot++) this.routeOf.setInt(slot, 0);
      this.serial = 1;
    }
    this.count = this.offers = this.queue.length = 0;
    this.step = step;
    this.aim = aim;
    this.radiusM = radiusM;
    this.lawless = lawless;
    this.estimateWeight = PLANE_SHARE * estimateWeight;
  }

  addOrigin(origin: Origin): void {
    const { arc, exit, stage, offsetM } = origin.source;
    const route = this.addRoute();
    route.origin = origin;
    route.parent = route;
    route.arc = arc;
    route.exit = exit;
    route.stage = stage;
    route.traits = this.exits.traits(exit);
    route.onward = this.exits.onward(exit);
    route.arcs = 1;
    route.uTurns = 0;
    route.entryCost = 0;
    route.isNear = true;
    route.secondsPerM = this.secondsPerM(exit);
    route.weight = this.weightOf(route.secondsPerM, route.traits);
    route.lengthM = -offsetM;
    route.weightedM = origin.handicapM - offsetM * route.weight;
    route.freeFlowS = -offsetM * route.secondsPerM;
    route.remainingM = this.remainingM(exit);
    const arcM = this.exits.lengthM(exit);
    const ownM = route.weightedM - origin.handicapM + arcM * route.weight;
    route.leastCost = this.leastCost(arcM - offsetM, ownM, route.remainingM, route.secondsPerM);
    this.queue.push(route.index, origin.handicapM);
  }

  /** The next route, which is the likeliest to its arc, unless all that are left lead to the aim with more weight. */
  next(mostM: number): Route | null {
    const { queue } = this;
    while (queue.length > 0 && queue.leastKey <= mostM) {
      const route = this.routes[queue.pop()];
      if (route.settled) continue;
      route.settled = true;
      return route;
    }
    return null;
  }

  /**
   * Offers each way on from the end of a route's arc by which the drive may cost no more than `spareCost`, and apart
   * from its `entryCost`, no more than `mostCost`.
   */
  extend(from: Route, spareCost: number, mostCost: number): void {
    const { exits, step, lawless } = this;
    const { arc, stage, traits } = from;
    const budget = mostCost + from.entryCost;
    const mostTurnM = Math.floor(((spareCost < budget ? spareCost : budget) - from.leastCost) * step.choiceM);
    if (!(mostTurnM >= 0)) return;
    const endM = from.weightedM + exits.lengthM(from.exit) * from.weight;
    const isPlain = !lawless && stage === arc && (traits & (RESTRICTED | BEGINS_SEQUENCE)) === 0;

    for (let exit = from.onward, nextTraits = 0; (nextTraits & LAST) === 0; exit++) {
      nextTraits = exits.traits(exit);
      const nextArc = exits.arc(exit);
      const isUTurn = nextArc === reverseOf(arc);
      if (isPlain && nextTraits & WRONG_WAY) continue;
      let turnM = exits.turnM(arc, traits, exit);
      let nextStage = nextArc;
      if (!isPlain) {
        turnM += this.breachM(from, exit);
        nextStage = this.graph.stageAfter(stage, nextArc);
      }
      if (turnM > mostTurnM || turnM === Infinity) continue;
      const entry: number = isUTurn ? U_TURN_COST : nextTraits & KINDS ? entryCost(nextTraits & ~traits) : 0;
      const weightedM = endM + turnM + entry * step.choiceM;

      const index = this.routeOf.int(nextStage === nextArc ? exit : nextStage) - this.serial;
      if (index < 0 || this.beats(from, weightedM, this.routes[index])) {
        this.reach(from, exit, nextStage, weightedM, entry, spareCost < budget + entry ? spareCost : budget + entry);
      } else if (!isUTurn) {
        this.addOffer(this.routes[index], from, weightedM);
      }
    }
  }

  /** What a turn weighs more for being against the law. */
  private breachM(from: Route, exit: int): number {
    const { exits, lawless } = this;
    const entersWrongWay = (exits.traits(exit) & WRONG_WAY) !== 0 && !(lawless && (from.traits & WRONG_WAY) !== 0);
    if (!entersWrongWay && !this.graph.isForbiddenTurn(from.stage, exits.arc(exit))) return 0;
    return lawless ? BREACH_M : Infinity;
  }

  /** Makes this the route to a stage, unless it holds no candidate and no drive through it costs `mostCost` or less. */
  private reach(from: Route, exit: int, stage: int, weightedM: number, entry: number, mostCost: number): void {
    const { exits } = this;
    const traits = exits.traits(exit);
    const fromM = exits.lengthM(from.exit);
    const arcM = exits.lengthM(exit);
    const lengthM = from.lengthM + fromM;
    const secondsPerM = this.secondsPerM(exit);
    const weight = this.weightOf(secondsPerM, traits);
    const remainingM = this.remainingM(exit);
    const endM = weightedM + arcM * weight;
    const leastCost = this.leastCost(lengthM + arcM, endM - from.origin.handicapM, remainingM, secondsPerM);
    const isNear = PLANE_SHARE * (from.remainingM + remainingM) - arcM <= 2 * this.radiusM || (traits & FERRY) !== 0;
    if (!isNear && (traits & BLIND ? leastCost + U_TURN_M * this.step.perChoice : leastCost) > mostCost) return;

    const arc = exits.arc(exit);
    const slot = stage === arc ? exit : stage;
    const index = this.routeOf.int(slot) - this.serial;
    const route = index >= 0 ? this.routes[index] : this.addRoute();
    if (index < 0) this.routeOf.setInt(slot, this.serial + route.index);
    else if (route.uTurns === route.parent.uTurns) this.addOffer(route, route.parent, route.weightedM);
    route.origin = from.origin;
    route.parent = from;
    route.arc = arc;
    route.exit = exit;
    route.stage = stage;
    route.traits = traits;
    route.onward = exits.onward(exit);
    route.arcs = from.arcs + 1;
    route.uTurns = from.uTurns + (arc === reverseOf(from.arc) ? 1 : 0);
    route.isNear = isNear;
    route.weightedM = weightedM;
    route.lengthM = lengthM;
    route.freeFlowS = from.freeFlowS + fromM * from.secondsPerM;
    route.entryCost = from.entryCost + entry;
    route.weight = weight;
    route.secondsPerM = secondsPerM;
    route.remainingM = remainingM;
    route.leastCost = leastCost;
    // An arc that holds no candidate is of use only at its end.
    const key = isNear ? weightedM + from.remainingM * this.estimateWeight : endM + remainingM * this.estimateWeight;
    this.queue.push(route.index, key);
  }

  /** The route that takes an offer made to `joined`, and from there goes on as `route` does. It is not to be extended. */
  splice(offer: int, joined: Route, route: Route): Route {
    const from = this.routes[this.offerFrom[offer]];
    const fromM = this.exits.lengthM(from.exit);
    const moreM = from.lengthM + fromM - joined.lengthM;
    const moreS = this.freeFlowToEndS(from) - joined.freeFlowS;
    const moreUTurns = from.uTurns - joined.uTurns;
    const spliced = this.addRoute();
    for (let old = route, copy = spliced; ; old = old.parent, copy = copy.parent) {
      copy.origin = from.origin;
      copy.arc = old.arc;
      copy.exit = old.exit;
      copy.stage = old.stage;
      copy.traits = old.traits;
      copy.arcs = old.arcs + from.arcs + 1 - joined.arcs;
      copy.uTurns = old.uTurns + moreUTurns;
      copy.weightedM = old.weightedM + this.offerM[offer] - joined.weightedM;
      copy.lengthM = old.lengthM + moreM;
      copy.freeFlowS = old.freeFlowS + moreS;
      copy.weight = old.weight;
      copy.secondsPerM = old.secondsPerM;
      copy.parent = old === joined ? from : this.addRoute();
      if (old === joined) break;
    }
    return spliced;
  }

  freeFlowToEndS(route: Route): number {
    return route.freeFlowS + this.exits.lengthM(route.exit) * route.secondsPerM;
  }

  private beats(from: Route, weightedM: number, known: Route): boolean {
    if (known.settled || weightedM > known.weightedM + TIE_M) return false;
    return weightedM < known.weightedM - TIE_M || from.stage < known.parent.stage;
  }

  private addRoute(): Route {
    if (this.count === this.routes.length) this.routes.push(new Route());
    const route = this.routes[this.count];
    route.index = this.count++;
    route.offer = NO_OFFER;
    route.settled = false;
    return route;
  }

  private addOffer(to: Route, from: Route, weightedM: number): void {
    const offer = this.offers++;
    if (offer === this.offerM.length) this.growOffers();
    this.offerFrom[offer] = from.index;
    this.offerM[offer] = weightedM;
    this.offerBefore[offer] = to.offer;
    to.offer = offer;
  }

  private growOffers(): void {
    this.offerFrom = withRoom(this.offerFrom, this.offers);
    this.offerM = withRoom(this.offerM, this.offers);
    this.offerBefore = withRoom(this.offerBefore, this.offers);
  }

  private secondsPerM(exit: int): number {
    const speedKmh = this.exits.speedKmh(exit);
    return speedKmh > 0 ? 3.6 / speedKmh : 0;
  }

  private weightOf(secondsPerM: number, traits: int): number {
    const weight = roadWeight(secondsPerM * this.usualMps, this.step);
    return traits & KINDS ? weight * kindWeight(traits, this.step) : weight;
  }

  private remainingM(exit: int): number {
    const x = this.aim.eastM(this.exits.endLon(exit));
    const y = this.aim.northM(this.exits.endLat(exit));
    return Math.sqrt(x * x + y * y);
  }

  private leastCost(lengthM: number, weightedM: number, remainingM: number, secondsPerM: number): number {
    if (lengthM + remainingM - this.radiusM > this.step.longestM) return Infinity;
    return leastDriveCost(this.step, lengthM, weightedM, remainingM, secondsPerM > 0);
  }
}
