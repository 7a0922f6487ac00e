import { arcOf, isForward, reverseOf } from '../../network/arc.ts';
import type { Network } from '../../network/network.ts';

import type { RoadLattice } from '../road-lattice.ts';
import type { MatcherOptions } from '../options.ts';
import { BEGIN, LAWLESS, SKIP, STAND, U_TURN } from './moves.ts';
import { Observation } from './observations.ts';
import {
  PACES,
  T,
  driveCost,
  emissionCost,
  firstEmissionCost,
  headingCost,
  roadWeight,
  type Pace,
  type Step,
} from './probability.ts';
import type { Router } from './router.ts';
import { Layer, NONE, State } from './states.ts';

export interface Routers {
  legal: Router;
  lawless: Router;
}

/** Links states into the newest layer, one kind of move at a time. A state enters the lattice with its first link. */
export class Linker {
  /** A link that makes a path dearer than the layer's best by more than this is left out. */
  beam = NaN;
  private readonly network: Network;
  private readonly pace: Pace;
  private readonly lattice: RoadLattice;
  private readonly routers: Routers;
  private readonly mostVia: number;
  private readonly gammaM: number;
  private readonly turned = new State();
  private observation = new Observation();
  private layer = new Layer();
  private thorough = false;
  /** The layer's first states are the targets: its candidates, in each direction that they may be travelled. */
  private targets = 0;

  constructor(network: Network, lattice: RoadLattice, routers: Routers, options: MatcherOptions) {
    this.network = network;
    this.pace = PACES[network.profile];
    this.lattice = lattice;
    this.routers = routers;
    this.mostVia = options.theta === undefined ? 2 ** 29 : options.theta - 2;
    this.gammaM = options.gamma ?? Infinity;
  }

  /** Starts a layer afresh. Thorough links search further, and may end against a one-way street. */
  open(layer: Layer, observation: Observation, thorough: boolean): void {
    const { network } = this;
    const { count, items } = observation.candidates;
    this.lattice.dropFrom(observation.index);
    this.lattice.addLayer();
    layer.count = observation.standing.count = 0;
    for (let i = 0; i < count; i++) {
      const candidate = items[i];
      const edgeM = network.lengthM(candidate.edge);
      const speedKmh = network.arrays.speedKmh[candidate.edge];
      const cosine = candidate.east * observation.headingEast + candidate.north * observation.headingNorth;
      for (let arc = arcOf(candidate.edge, true); arc <= arcOf(candidate.edge, false); arc++) {
        const wrongWay = network.isWrongWay(arc);
        const offsetM = isForward(arc) ? candidate.offsetM : edgeM - candidate.offsetM;
        // The very start of an arc is the end of the arcs before it, which are targets already.
        if (!thorough && (wrongWay || (offsetM === 0 && network.degreeAtEnd(reverseOf(arc)) > 1))) continue;
        const state = layer.add();
        state.arc = arc;
        state.offsetM = offsetM;
        state.restM = edgeM - offsetM;
        state.weight = roadWeight(speedKmh, this.pace);
        state.secondsPerM = speedKmh > 0 ? 3.6 / speedKmh : 0;
        state.directionCost = (wrongWay ? T.wrong : 0) + headingCost(isForward(arc) ? cosine : -cosine);
        state.observation = observation;
        state.candidate = candidate;
      }
    }
    this.routers.legal.aimAt(observation.plane, observation.searchedM);
    this.routers.lawless.aimAt(observation.plane, observation.searchedM);
    this.targets = layer.count;
    this.observation = observation;
    this.layer = layer;
    this.thorough = thorough;
  }

  private link(from: number, to: State, cost: number, move: number): void {
    if (to.id === NONE) to.id = this.lattice.addPlace(to.arc, to.offsetM);
    this.lattice.link(from, to.id, cost, move);
    to.cost = this.lattice.costOf(to.id);
  }

  /** Starts a part at each target. */
  begin(from: number, price: number): void {
    const { lattice } = this;
    for (let i = 0; i < this.targets; i++) {
      const target = this.layer.states[i];
      let cost = price + firstEmissionCost(target.candidate, this.observation.noiseM) + target.directionCost;
      if (this.network.isWrongWay(target.arc)) cost += T.illegal - T.wrong;
      if (lattice.costOf(from) + cost <= lattice.bestCost + this.beam) this.link(from, target, cost, BEGIN);
    }
  }

  /** Passes the observation by. */
  skip(source: State, cost: number): void {
    const state = this.layer.add();
    state.stayAt(source);
    this.link(source.id, state, cost, SKIP);
  }

  /** Stays in place while the position wanders backwards. */
  stand(source: State, step: Step): void {
    const { observation } = this;
    const before = source.candidate;
    const eastM = before.errorEastM + step.eastM;
    const northM = before.errorNorthM + step.northM;
    const aheadM = eastM * before.east + northM * before.north;
    if (isForward(source.arc) ? aheadM > 0 : aheadM < 0) return;
    const candidate = observation.standing.add();
    candidate.errorEastM = eastM;
    candidate.errorNorthM = northM;
    candidate.east = before.east;
    candidate.north = before.north;
    const cost = T.stand + emissionCost(before, candidate, step) + (this.network.isWrongWay(source.arc) ? T.wrong : 0);
    if (source.cost + cost > this.lattice.bestCost + this.beam) return;
    const state = this.layer.add();
    state.stayAt(source);
    state.observation = observation;
    state.candidate = candidate;
    this.link(source.id, state, cost, STAND);
  }

  /** Turns round on the spot, then drives. */
  turnRound(source: State, step: Step, price: number): void {
    const { turned } = this;
    turned.stayAt(source);
    turned.id = source.id;
    turned.cost = source.cost;
    turned.arc = reverseOf(source.arc);
    turned.offsetM = source.restM;
    turned.restM = source.offsetM;
    this.drive(turned, step, U_TURN, price);
  }

  /** Drives to each target by its likeliest route. */
  drive(source: State, step: Step, move: number, price: number): void {
    const { lattice, targets, beam } = this;
    const { states } = this.layer;
    const router = move & LAWLESS ? this.routers.lawless : this.routers.legal;
    router.setOut(source.arc);
    for (let i = 0; i < targets; i++) {
      const target = states[i];
      const emission = price + emissionCost(source.candidate, target.candidate, step) + target.directionCost;
      const spare = lattice.bestCost + beam - source.cost - emission;
      if (spare < 0) continue;
      let lengthM = target.offsetM - source.offsetM;
      let weightedM = lengthM * source.weight;
      let timeS = lengthM * source.secondsPerM;
      if (target.arc !== source.arc || lengthM < 0) {
        weightedM = source.restM * source.weight + target.offsetM * target.weight;
        const betas = this.thorough ? (spare < T.farB / 2 ? 2 * spare : T.farB) : spare < T.nearB ? spare : T.nearB;
        const longestM =
          step.straightM * (source.weight > target.weight ? source.weight : target.weight) * T.stretch +
          betas * step.betaM;
        const reach = (longestM < step.furthestM ? longestM : step.furthestM) - weightedM;
        if (reach < 1) continue;
        if (
          !router.find(target.arc, reach | 0, (reach + target.offsetM * target.weight + 1) | 0) ||
          router.lengthM > this.gammaM
        )
          continue;
        if (this.mostVia < 2 ** 29 && router.via(source.arc, target.arc).length > this.mostVia) continue;
        lengthM = source.restM + router.lengthM + target.offsetM;
        weightedM += router.cost;
        timeS = source.restM * source.secondsPerM + router.timeS + target.offsetM * target.secondsPerM;
      }
      const cost = driveCost(step, lengthM, weightedM, timeS);
      if (cost <= spare && lengthM <= step.longestM) this.link(source.id, target, emission + cost, move);
    }
  }
}
