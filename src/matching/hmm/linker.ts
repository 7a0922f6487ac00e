import { arcOf, edgeOf, reverseOf } from '../../network/arc.ts';
import { FERRY } from '../../network/layout.ts';
import type { Network } from '../../network/network.ts';
import { Candidate } from '../candidates.ts';
import { TIE } from '../lattice.ts';
import type { MatcherOptions } from '../options.ts';
import { Approaches } from './approaches.ts';
import { Drives } from './drives.ts';
import { PASSED_M } from './effort.ts';
import { HABITS, type Habits } from './habits.ts';
import { BEGIN, LAWLESS, STAND, U_TURN } from './moves.ts';
import type { OpenLayer } from './open-layer.ts';
import * as model from './probability.ts';
import { entryCost } from './route-choice.ts';
import { RouteSearch, type Route } from './route-search.ts';
import { NONE, State } from './states.ts';
import type { Step } from './step.ts';

/** How many of the nearest edges a part may begin on. */
const BEGINNING_EDGES = 16;

function uTurnsCost(route: Route, step: Step): number {
  let cost = 0;
  for (let next = route; next.uTurns > 0; next = next.parent) {
    if (next.uTurns > next.parent.uTurns) cost += model.uTurnCost(step, next.lengthM - next.parent.lengthM);
  }
  return cost;
}

/** Finds the places that a kind of move can reach, prices each, and links it into the open layer. */
export class Linker {
  readonly drives = new Drives();
  private readonly network: Network;
  private readonly open: OpenLayer;
  readonly search: RouteSearch;
  readonly approaches: Approaches;
  private readonly habits: Habits;
  private readonly theta: number;
  private readonly gammaM: number;
  private readonly turned = new State();
  private readonly stood = new Candidate();
  /** Of the drive being searched. */
  private price = NaN;
  /** Of the best path into the open layer whose last drive turns round at a junction. */
  private uTurnCost = Infinity;

  constructor(network: Network, open: OpenLayer, options: MatcherOptions) {
    this.network = network;
    this.open = open;
    this.habits = HABITS[network.profile];
    this.search = new RouteSearch(network);
    this.approaches = new Approaches(network);
    this.theta = options.theta ?? Infinity;
    this.gammaM = options.gamma ?? Infinity;
  }

  beginLayer(): void {
    this.uTurnCost = Infinity;
  }

  bestTurnsBack(): boolean {
    return this.uTurnCost < this.open.lattice.bestCost + TIE;
  }

  /** Starts a part at each place where a road passes closest. */
  begin(from: number, step: Step, price: number): void {
    const { open, approaches } = this;
    const { observation } = open;
    if (open.lattice.costOf(from) + price > open.maxCost()) return;
    const edges = open.nearestEdges(BEGINNING_EDGES);
    approaches.aimAt(observation.plane, open.radiusM);
    for (let i = 0; i < 2 * edges.count; i++) {
      const arc = arcOf(edges.items[i >> 1].edge, i % 2 === 0);
      const isWrongWay = this.network.isWrongWay(arc);
      if (isWrongWay && !open.effort.looksFar && !this.habits.ignoresSigns) continue;
      // Many trips begin in a yard, so a closed road is cheaper to begin on than to enter.
      const entry = (isWrongWay ? this.lawlessCost(step) : 0) + entryCost(this.network.arrays.arcFlags[arc]) / 2;
      approaches.walk(arc, 0, true);
      for (let found = 0; found < approaches.found.count; found++) {
        const place = approaches.found.items[found];
        if (place.distanceM < open.nearestM && !this.network.isFerry(arc)) open.nearestM = place.distanceM;
        const fit =
          this.fitCost(arc, place, model.firstEmissionCost(place.distanceM, observation.noiseM)) +
          model.headingCost(place, observation);
        open.link(from, arc, arc, place, price + fit + entry, BEGIN);
      }
    }
  }

  lawlessCost(step: Step): number {
    return this.habits.ignoresSigns ? model.CARELESS_COST : model.lawlessCost(step);
  }

  /** Turns round on the spot, then drives. */
  turnRound(source: State, step: Step, price: number): void {
    const { turned, network } = this;
    const { vertexStart } = network.arrays;
    const edge = edgeOf(source.arc);
    turned.moveTo(reverseOf(source.arc), reverseOf(source.arc), source, source.observation);
    turned.id = source.id;
    turned.cost = source.cost;
    turned.offsetM = network.lengthM(edge) - source.offsetM;
    turned.segment = vertexStart[edge + 1] - vertexStart[edge] - 2 - source.segment;
    turned.east = -source.east;
    turned.north = -source.north;
    this.drive(turned, step, U_TURN, price);
  }

  /** Drives to each candidate within reach, by its likeliest route. */
  drive(source: State, step: Step, move: number, price: number): void {
    const { open, search, approaches } = this;
    const { found } = approaches;
    const { effort } = open;
    const mostCost = effort.detourCost + effort.detourSparseness * step.sparseness;
    const gammaEndM = this.network.lengthM(edgeOf(source.arc)) - source.offsetM + this.gammaM + 1e-6;
    this.price = price;
    search.lawless = (move & LAWLESS) !== 0;
    approaches.aimAt(open.observation.plane, open.radiusM);

    for (
      let route: Route | undefined = search.begin(source.arc, source.stage, source.offsetM, step);
      route;
      route = search.next()
    ) {
      const arcM = this.network.lengthM(edgeOf(route.arc));
      if (route.arcs === 1) approaches.walk(route.arc, source.segment, true);
      else if (route.distanceM - arcM > open.radiusM && !(route.kind & FERRY)) approaches.pass(route.arc);
      else approaches.walk(route.arc, 0, route.closing);
      const remainingM = approaches.endDistanceM;

      let hasPassed = false;
      for (let i = 0; i < found.count; i++) {
        const place = found.items[i];
        if (place.distanceM < open.nearestM && !(route.kind & FERRY)) open.nearestM = place.distanceM;
        if (route.arcs > 1 || place.offsetM >= source.offsetM) this.arrive(source, step, move, route, place);
        else if (move !== U_TURN) this.stand(source, step);
        hasPassed ||= remainingM > place.distanceM + PASSED_M;
      }
      if (hasPassed && !effort.passesCandidates) continue;

      const lengthM = route.lengthM + arcM;
      const isTooLong = lengthM + remainingM - open.radiusM > step.longestM || lengthM > gammaEndM;
      if (isTooLong || route.arcs >= this.theta) continue;
      const weightedM = route.weightedM + arcM * route.weight;
      const leastCost = model.leastDriveCost(step, lengthM, weightedM, remainingM, route.secondsPerM > 0);
      const spare = open.maxCost() - source.cost - price;
      const budget = mostCost + route.entryCost;
      const mostTurnM = ((spare < budget ? spare : budget) - leastCost) * step.choiceM;
      if (mostTurnM >= 0) search.extend(route, approaches, mostTurnM | 0);
    }
  }

  private arrive(source: State, step: Step, move: number, route: Route, place: Candidate): void {
    const lengthM = route.lengthM + place.offsetM;
    if (lengthM > step.longestM) return;
    const weightedM = route.weightedM + place.offsetM * route.weight;
    const freeFlowS = route.freeFlowS + place.offsetM * route.secondsPerM;
    const { observation } = this.open;
    let cost = model.emissionCost(source, place, step);
    if (route.kind !== 0 || observation.endsLongStep) cost = this.fitCost(route.arc, place, cost);
    cost += model.headingCost(place, observation);
    cost += this.price + model.driveCost(step, lengthM, weightedM, freeFlowS);
    if (route.uTurns > 0) cost += uTurnsCost(route, step);
    if (move & LAWLESS && this.network.isWrongWay(route.arc)) cost += this.habits.wrongWayCost;
    const link = this.open.link(source.id, route.arc, route.stage, place, cost, move);
    if (link === NONE) return;
    this.drives.set(link, route, (move & U_TURN) !== 0);
    if (route.uTurns > 0) this.uTurnCost = Math.min(this.uTurnCost, source.cost + cost);
  }

  /** The emission on an ordinary road, corrected for the kind of this one and for a trip's end. */
  private fitCost(arc: number, place: Candidate, emission: number): number {
    const { observation } = this.open;
    if (this.network.isFerry(arc)) return model.ferryEmissionCost(place.distanceM);
    const cost = observation.endsLongStep ? Math.min(emission, model.farEndCost(place.distanceM)) : emission;
    return cost + model.kindCost(this.network.arrays.arcFlags[arc]);
  }

  /** Stays in place while the position wanders backwards. */
  private stand(source: State, step: Step): void {
    const { stood } = this;
    stood.segment = source.segment;
    stood.offsetM = source.offsetM;
    stood.errorEastM = source.errorEastM + step.eastM;
    stood.errorNorthM = source.errorNorthM + step.northM;
    stood.east = source.east;
    stood.north = source.north;
    stood.distanceM = Math.sqrt(stood.errorEastM ** 2 + stood.errorNorthM ** 2);
    const emission = this.network.isFerry(source.arc)
      ? model.ferryEmissionCost(stood.distanceM)
      : model.emissionCost(source, stood, step);
    let cost = this.price + model.STAND_COST + emission + model.kindCost(this.network.arrays.arcFlags[source.arc]);
    if (this.network.isWrongWay(source.arc)) cost += this.habits.wrongWayCost;
    this.open.link(source.id, source.arc, source.stage, stood, cost, STAND);
  }
}
