import { arcOf, edgeOf, reverseOf } from '../../network/arc.ts';
import { FERRY, WRONG_WAY } from '../../network/graph-arrays.ts';
import type { Graph } from '../../network/graph.ts';
import type { int } from '../../network/int.ts';
import { Candidate } from '../candidates.ts';
import { TIE } from '../lattice.ts';
import { Approaches } from './approaches.ts';
import { Drives } from './drives.ts';
import { PASSED_M, estimateWeight, likelyWeight, searchReachM } from './effort.ts';
import type { Exits } from './exits.ts';
import { BEGIN, LAWLESS, STAND, U_TURN } from './moves.ts';
import type { OpenLayer } from './open-layer.ts';
import * as model from './probability.ts';
import { Rivals } from './rivals.ts';
import { KINDS, entryCost } from './route-choice.ts';
import { RouteSearch } from './route-search.ts';
import { NO_OFFER, Origin, type Route } from './route.ts';
import type { Settings } from './settings.ts';
import { NONE, type State } from './states.ts';
import type { Step } from './step.ts';

/** How many of the nearest edges a part may begin on. */
const BEGINNING_EDGES = 16;
/** Another origin's way may cost this much less than its weight suggests. */
const SPLICE_SLACK = 2;

function uTurnsCost(route: Route, step: Step): number {
  let cost: number = 0;
  for (let next = route; next.uTurns > 0; next = next.parent) {
    if (next.uTurns > next.parent.uTurns) cost += model.uTurnCost(step, next.lengthM - next.parent.lengthM);
  }
  return cost;
}

/** A link along a route of the present search. */
class Arrival extends Candidate {
  route: int = 0;
  link: int = 0;
  pathCost = NaN;
}

/** Finds the places that a kind of move can reach, prices each, and links it into the open layer. */
export class Linker {
  readonly drives: Drives;
  private readonly graph: Graph;
  private readonly open: OpenLayer;
  private readonly exits: Exits;
  private readonly search: RouteSearch;
  private readonly approaches: Approaches;
  private readonly rivals: Rivals;
  private readonly settings: Settings;
  private readonly theta: number;
  private readonly gammaM: number;
  private readonly stood = new Candidate();
  /** Of the next search, or the present one. */
  private readonly origins: Origin[] = [];
  private originCount: int = 0;
  private readonly arrivals: Arrival[] = [];
  private arrivalCount: int = 0;
  /** The weight of the search's best route to a candidate, and the cost of the path that it last linked. */
  private bestM = NaN;
  private pathCost = NaN;
  private likelyWeight = 0;
  /** Of the best path into the open layer whose last drive turns round at a junction. */
  private uTurnCost = Infinity;

  constructor(graph: Graph, exits: Exits, open: OpenLayer, settings: Settings) {
    this.graph = graph;
    this.open = open;
    this.settings = settings;
    this.exits = exits;
    const search = new RouteSearch(graph, exits, settings);
    const drives = new Drives();
    this.search = search;
    this.drives = drives;
    this.approaches = new Approaches(graph, exits);
    this.rivals = new Rivals(search, drives);
    this.theta = settings.theta || Infinity;
    this.gammaM = Number.isNaN(settings.gamma) ? Infinity : settings.gamma;
  }

  beginLayer(): void {
    this.uTurnCost = Infinity;
  }

  bestTurnsBack(): boolean {
    return this.uTurnCost < this.open.lattice.bestCost + TIE;
  }

  /** Starts a part at each place where a road passes closest. */
  begin(from: int, step: Step, price: number): void {
    const { open, approaches } = this;
    const { observation } = open;
    if (open.lattice.costOf(from) + price > open.maxCost()) return;
    const edges = open.nearestEdges(BEGINNING_EDGES);
    approaches.aimAt(observation.plane, open.radiusM);
    for (let i = 0; i < 2 * edges.count; i++) {
      const arc = arcOf(edges.items[i >> 1].edge, (i & 1) === 0);
      const isWrongWay = this.graph.isWrongWay(arc);
      if (isWrongWay && !open.effort.looksFar && !this.settings.ignoresSigns) continue;
      const exit = this.exits.exitOf(arc);
      const traits = this.exits.traits(exit);
      // Many trips begin in a yard, so a closed road is cheaper to begin on than to enter.
      const entry = (isWrongWay ? this.lawlessCost(step) : 0) + entryCost(traits) / 2;
      approaches.walk(exit, 0, true);
      for (let found = 0; found < approaches.found.count; found++) {
        const place = approaches.found.items[found];
        if (place.distanceM < open.nearestM && !(traits & FERRY)) open.nearestM = place.distanceM;
        const fit =
          this.fitCost(traits, place, model.firstEmissionCost(place.distanceM, observation.noiseM)) +
          model.headingCost(place, observation);
        open.link(from, exit, arc, place, price + fit + entry, BEGIN);
      }
    }
  }

  lawlessCost(step: Step): number {
    return this.settings.ignoresSigns ? model.CARELESS_COST : model.lawlessCost(step);
  }

  /** Whether one search may serve several states. θ and γ are counted from each, and dense pings gain nothing. */
  drivesTogether(step: Step): boolean {
    return step.leavesChoice && this.theta === Infinity && this.gammaM === Infinity;
  }

  /** Lets the next `drive` set out from a state. All its moves are lawless, or none is. */
  add(source: State, move: int, price: number): Origin {
    if (this.originCount === this.origins.length) this.origins.push(new Origin());
    const origin = this.origins[this.originCount++];
    origin.source = source;
    origin.move = move;
    origin.price = price;
    return origin;
  }

  /** The same, after turning round on the spot. */
  addTurningRound(source: State, price: number): void {
    const { vertexStart } = this.graph.arrays;
    const origin = this.add(source, U_TURN, price);
    const { turned } = origin;
    const edge = edgeOf(source.arc);
    const back = reverseOf(source.arc);
    turned.moveTo(back, this.exits.exitOf(back), back, source, source.observation);
    turned.id = source.id;
    turned.cost = source.cost;
    turned.offsetM = this.graph.lengthM(edge) - source.offsetM;
    turned.segment = vertexStart[edge + 1] - vertexStart[edge] - 2 - source.segment;
    turned.east = -source.east;
    turned.north = -source.north;
    origin.source = turned;
  }

  /** Drives from the states that were added to each candidate within reach, by its likeliest route. */
  drive(step: Step): void {
    if (this.originCount === 0) return;
    const { open, search } = this;
    const { effort } = open;
    const mostCost = effort.detourCost + effort.detourSparseness * step.sparseness;
    const reachM = searchReachM(step, open.observation, effort, this.origins[0].price > 0);
    this.setOut(step);
    for (let route = search.next(Infinity); route; route = search.next(this.bestM + reachM)) {
      const { origin } = route;
      route.closing = true;
      if (route.isNear && this.approach(route, step) && !effort.passesCandidates) continue;
      const arcM = this.exits.lengthM(route.exit);
      if (route.arcs >= this.theta || route.lengthM + arcM > origin.mostLengthM) continue;
      if (route.weightedM + arcM * route.weight + route.remainingM * this.likelyWeight > this.bestM + reachM) continue;
      search.extend(route, open.maxCost() - origin.source.cost - origin.price, mostCost);
    }
    for (let i = 0; i < this.arrivalCount; i++) this.weighOtherWays(this.arrivals[i], step);
    this.originCount = 0;
  }

  private setOut(step: Step): void {
    const { open, search } = this;
    const first = this.origins[0];
    this.approaches.aimAt(open.observation.plane, open.radiusM);
    search.begin(
      step,
      open.observation.plane,
      open.radiusM,
      (first.move & LAWLESS) !== 0,
      estimateWeight(step, open.effort),
    );
    this.bestM = Infinity;
    this.arrivalCount = 0;
    for (let i = 0; i < this.originCount; i++) {
      const origin = this.origins[i];
      const { source } = origin;
      origin.handicapM = (source.cost - first.source.cost + origin.price - first.price) * step.choiceM;
      origin.mostLengthM = this.exits.lengthM(source.exit) - source.offsetM + this.gammaM + 1e-6;
      search.addOrigin(origin);
    }
  }

  /** Links the candidates on a route's arc. True if the arc passes one, and then leads away from the observation. */
  private approach(route: Route, step: Step): boolean {
    const { open, approaches } = this;
    const { found } = approaches;
    const { source, move } = route.origin;
    const isFirst = route.arcs === 1;
    approaches.walk(route.exit, isFirst ? source.segment : 0, isFirst || route.parent.closing);
    route.closing = approaches.closing;
    let hasPassed = false;
    for (let i = 0; i < found.count; i++) {
      const place = found.items[i];
      if (place.distanceM < open.nearestM && !(route.traits & FERRY)) open.nearestM = place.distanceM;
      if (!isFirst || place.offsetM >= source.offsetM) {
        const link = this.arrive(route, place, step);
        if (link !== NONE && step.leavesChoice) this.addArrival(route, place, link);
      } else if (move !== U_TURN) {
        this.stand(route.origin, step);
      }
      if (route.remainingM > place.distanceM + PASSED_M) hasPassed = true;
    }
    return hasPassed;
  }

  /** Gives the link, or else NONE. */
  private arrive(route: Route, place: Candidate, step: Step): int {
    const { source, move, price, handicapM } = route.origin;
    const lengthM = route.lengthM + place.offsetM;
    if (lengthM > step.longestM) return NONE;
    const weightedM = route.weightedM + place.offsetM * route.weight;
    const freeFlowS = route.freeFlowS + place.offsetM * route.secondsPerM;
    const { observation } = this.open;
    let fit = model.emissionCost(source, place, step);
    if (route.traits & KINDS || observation.endsLongStep) fit = this.fitCost(route.traits, place, fit);
    fit += model.headingCost(place, observation);
    if (route.uTurns > 0) fit += uTurnsCost(route, step);
    if (route.traits & WRONG_WAY && move & LAWLESS) fit += this.settings.wrongWayCost;
    const cost = fit + price + model.driveCost(step, lengthM, weightedM - handicapM, freeFlowS);
    const link = this.open.link(source.id, route.exit, route.stage, place, cost, move);
    if (link === NONE) return NONE;
    this.drives.set(link, route, (move & U_TURN) !== 0);
    this.pathCost = source.cost + cost;
    if (route.uTurns > 0) this.uTurnCost = Math.min(this.uTurnCost, this.pathCost);
    if (weightedM + fit * step.choiceM < this.bestM) {
      this.bestM = weightedM + fit * step.choiceM;
      this.likelyWeight = likelyWeight(step, weightedM - handicapM);
    }
    return link;
  }

  private addArrival(route: Route, place: Candidate, link: int): void {
    if (this.arrivalCount === this.arrivals.length) this.arrivals.push(new Arrival());
    const arrival = this.arrivals[this.arrivalCount++];
    arrival.copy(place);
    arrival.distanceM = place.distanceM;
    arrival.route = route.index;
    arrival.link = link;
    arrival.pathCost = this.pathCost;
  }

  /** Once the search is over: rates a route's rivals, and links the other origins by their best way of joining it. */
  private weighOtherWays(arrival: Arrival, step: Step): void {
    const { search, origins } = this;
    const route = search.routes[arrival.route];
    if (arrival.pathCost > this.open.maxCost() + SPLICE_SLACK) return;
    this.findJoins(route);
    this.rivals.rate(arrival.link, route, arrival.offsetM, step);
    for (let i = 0; i < this.originCount; i++) {
      const origin = origins[i];
      const { offer, excessM } = origin;
      if (offer === NO_OFFER || arrival.pathCost + excessM * step.perBeta > this.open.maxCost() + SPLICE_SLACK)
        continue;
      const joined = search.routes[origin.joined];
      const spliced = search.splice(offer, joined, route);
      const link = this.arrive(spliced, arrival, step);
      if (link === NONE) continue;
      this.rivals.rate(link, spliced, arrival.offsetM, step);
      this.rivals.shareOdds(link, arrival.link, route.arcs - joined.arcs + 1);
    }
  }

  private findJoins(route: Route): void {
    const { routes, offerFrom, offerM, offerBefore } = this.search;
    for (let i = 0; i < this.originCount; i++) this.origins[i].offer = NO_OFFER;
    if (this.originCount === 1) return;
    for (let joined = route; joined.arcs > 1; joined = joined.parent) {
      for (let offer = joined.offer; offer !== NO_OFFER; offer = offerBefore[offer]) {
        const origin = routes[offerFrom[offer]].origin;
        const excessM = offerM[offer] - joined.weightedM;
        if (origin === route.origin || (origin.offer !== NO_OFFER && origin.excessM <= excessM)) continue;
        origin.offer = offer;
        origin.joined = joined.index;
        origin.excessM = excessM;
      }
    }
  }

  /** The emission on an ordinary road, corrected for the kind of this one and for a trip's end. */
  private fitCost(traits: int, place: Candidate, emission: number): number {
    const { observation } = this.open;
    if (traits & FERRY) return model.ferryEmissionCost(place.distanceM);
    const cost = observation.endsLongStep ? Math.min(emission, model.farEndCost(place.distanceM)) : emission;
    return cost + model.kindCost(traits);
  }

  /** Stays in place while the position wanders backwards. */
  private stand(origin: Origin, step: Step): void {
    const { source, price } = origin;
    const traits = this.exits.traits(source.exit);
    const { stood } = this;
    stood.segment = source.segment;
    stood.offsetM = source.offsetM;
    stood.errorEastM = source.errorEastM + step.eastM;
    stood.errorNorthM = source.errorNorthM + step.northM;
    stood.east = source.east;
    stood.north = source.north;
    stood.distanceM = Math.sqrt(stood.errorEastM * stood.errorEastM + stood.errorNorthM * stood.errorNorthM);
    const emission =
      traits & FERRY ? model.ferryEmissionCost(stood.distanceM) : model.emissionCost(source, stood, step);
    let cost = price + model.STAND_COST + emission + model.kindCost(traits);
    if (traits & WRONG_WAY) cost += this.settings.wrongWayCost;
    this.open.link(source.id, source.exit, source.stage, stood, cost, STAND);
  }
}
