import { arcOf, edgeOf, reverseOf } from '../../network/arc.ts';
import type { Network } from '../../network/network.ts';
import { CandidateSearch } from '../candidate-search.ts';
import { Candidate, Candidates } from '../candidates.ts';
import type { MatcherOptions } from '../options.ts';
import { RoadLattice } from '../road-lattice.ts';
import { Approaches } from './approaches.ts';
import { Drives } from './drives.ts';
import * as effort from './effort.ts';
import { BEGIN, LAWLESS, SKIP, STAND, U_TURN } from './moves.ts';
import { Observation } from './observations.ts';
import * as model from './probability.ts';
import { RouteSearch, type Route } from './route-search.ts';
import { Layer, State } from './states.ts';
import type { Step } from './step.ts';

/** How many of the nearest edges a part may begin on. */
const BEGINNING_EDGES = 16;

/** Links states into the newest layer, one kind of move at a time. A state enters the lattice with its first link. */
export class Linker {
  readonly lattice = new RoadLattice();
  readonly drives = new Drives();
  /** A link that makes a path dearer than the layer's best by more than this is left out. */
  beam = NaN;
  /** Of all the candidates seen for this layer. */
  nearestM = NaN;
  private readonly network: Network;
  private readonly grid: CandidateSearch;
  private readonly search: RouteSearch;
  private readonly approaches: Approaches;
  private readonly options: MatcherOptions;
  private readonly theta: number;
  private readonly gammaM: number;
  private readonly nearby = new Candidates();
  private readonly turned = new State();
  private readonly stood = new Candidate();
  private observation = new Observation();
  private layer = new Layer();
  private thorough = false;
  private price = NaN;

  constructor(network: Network, options: MatcherOptions) {
    this.network = network;
    this.grid = new CandidateSearch(network);
    this.search = new RouteSearch(network);
    this.approaches = new Approaches(network);
    this.options = options;
    this.theta = options.theta ?? 2 ** 29;
    this.gammaM = options.gamma ?? Infinity;
  }

  /** Starts a layer afresh. Thorough links search further, and may end against a one-way street. */
  open(layer: Layer, observation: Observation, thorough: boolean): void {
    this.lattice.dropFrom(observation.index);
    this.lattice.addLayer();
    layer.count = 0;
    this.observation = observation;
    this.layer = layer;
    this.thorough = thorough;
    this.nearestM = Infinity;
    this.approaches.plane = observation.plane;
    const radiusM = (thorough ? effort.THOROUGH_RADIUS_M : 0) + effort.RADIUS_SIGMAS * observation.noiseM;
    this.approaches.radiusM = radiusM < effort.MOST_RADIUS_M ? radiusM : effort.MOST_RADIUS_M;
    if (this.options.tau !== undefined || this.options.alpha !== undefined) this.limitRadius();
  }

  /** Applies the user's τ and α. */
  private limitRadius(): void {
    const { approaches, nearby } = this;
    const { tau, alpha } = this.options;
    if (tau !== undefined && (this.thorough || tau < approaches.radiusM)) approaches.radiusM = tau;
    if (alpha === undefined) return;
    this.grid.on(approaches.plane).nearestEdges(approaches.radiusM, alpha, nearby);
    if (nearby.count === alpha) approaches.radiusM = nearby.items[alpha - 1].distanceM + 1e-6;
  }

  /** The state of this layer at a candidate, made when it is first asked for. */
  private stateAt(arc: number, candidate: Candidate): State {
    const { layer } = this;
    for (let i = 0; i < layer.count; i++) {
      const state = layer.states[i];
      if (state.arc === arc && state.offsetM === candidate.offsetM) return state;
    }
    const state = layer.add();
    state.moveTo(arc, candidate, this.observation);
    state.id = this.lattice.addPlace(arc, candidate.offsetM);
    return state;
  }

  /** Starts a part at each place where a road passes closest. */
  begin(from: number, step: Step, price: number): void {
    const { lattice, network, approaches, nearby, observation } = this;
    if (lattice.costOf(from) + price > lattice.bestCost + this.beam) return;
    this.grid.on(observation.plane).nearestEdges(approaches.radiusM, BEGINNING_EDGES, nearby);
    for (let i = 0; i < 2 * nearby.count; i++) {
      const arc = arcOf(nearby.items[i >> 1].edge, i % 2 === 0);
      if (network.isWrongWay(arc) && !this.thorough) continue;
      approaches.walk(arc, 0, true);
      for (let found = 0; found < approaches.found.count; found++) {
        const candidate = approaches.found.items[found];
        let cost =
          price +
          model.firstEmissionCost(candidate.distanceM, observation.noiseM) +
          model.headingCost(candidate, observation);
        if (network.isWrongWay(arc)) cost += model.lawlessCost(step);
        if (candidate.distanceM < this.nearestM) this.nearestM = candidate.distanceM;
        if (lattice.costOf(from) + cost > lattice.bestCost + this.beam) continue;
        const state = this.stateAt(arc, candidate);
        lattice.link(from, state.id, cost, BEGIN);
        state.cost = lattice.costOf(state.id);
      }
    }
  }

  /** Passes the observation by. */
  skip(source: State, cost: number): void {
    const state = this.layer.add();
    state.moveTo(source.arc, source, source.observation);
    state.id = this.lattice.addPlace(source.arc, source.offsetM);
    state.cost = source.cost + cost;
    this.lattice.link(source.id, state.id, cost, SKIP);
  }

  /** Turns round on the spot, then drives. */
  turnRound(source: State, step: Step, price: number): void {
    const { turned, network } = this;
    const { vertexStart } = network.arrays;
    const edge = edgeOf(source.arc);
    turned.moveTo(reverseOf(source.arc), source, source.observation);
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
    const { lattice, search, approaches } = this;
    const { found } = approaches;
    const most = this.thorough
      ? effort.THOROUGH_DETOUR_COST + step.sparseness
      : effort.QUICK_DETOUR_COST + effort.QUICK_DETOUR_SPARSENESS * step.sparseness;
    const gammaEndM = this.network.lengthM(edgeOf(source.arc)) - source.offsetM + this.gammaM + 1e-6;
    this.price = price;
    search.lawless = (move & LAWLESS) !== 0;
    let route: Route | undefined = search.begin(source.arc, source.offsetM);
    for (; route; route = search.next()) {
      const arcM = this.network.lengthM(edgeOf(route.arc));
      if (route.arcs === 1) approaches.walk(route.arc, source.segment, true);
      else if (route.distanceM - arcM > approaches.radiusM) approaches.pass(route.arc);
      else approaches.walk(route.arc, 0, route.closing);

      let passed = false;
      for (let i = 0; i < found.count; i++) {
        const candidate = found.items[i];
        if (candidate.distanceM < this.nearestM) this.nearestM = candidate.distanceM;
        if (route.arcs > 1 || candidate.offsetM >= source.offsetM) this.arrive(source, step, move, route, candidate);
        else if (move !== U_TURN) this.stand(source, step);
        passed ||= approaches.endDistanceM > candidate.distanceM + effort.PASSED_M;
      }
      if (passed && !this.thorough && this.beam === effort.BEAM) continue;

      const lengthM = route.lengthM + arcM;
      if (
        lengthM + approaches.endDistanceM - approaches.radiusM > step.longestM ||
        route.arcs >= this.theta ||
        lengthM > gammaEndM
      )
        continue;
      const spare = lattice.bestCost + this.beam - source.cost - price;
      const least = model.leastDriveCost(
        step,
        lengthM,
        route.weightedM + arcM * route.weight,
        approaches.endDistanceM,
        route.secondsPerM > 0 ? model.LEAST_ROAD_WEIGHT : 1,
      );
      const mostTurnM = ((spare < most ? spare : most) - least) * step.choiceM;
      if (mostTurnM >= 0) search.extend(route, approaches, mostTurnM | 0);
    }
  }

  private arrive(source: State, step: Step, move: number, route: Route, candidate: Candidate): void {
    const { lattice } = this;
    const { offsetM } = candidate;
    const lengthM = route.lengthM + offsetM;
    let cost =
      this.price + model.emissionCost(source, candidate, step) + model.headingCost(candidate, this.observation);
    cost += model.driveCost(
      step,
      lengthM,
      route.weightedM + offsetM * route.weight,
      route.freeFlowS + offsetM * route.secondsPerM,
    );
    cost += route.uTurns * model.U_TURN_COST;
    if (move & LAWLESS && this.network.isWrongWay(route.arc)) cost += model.WRONG_WAY_COST;
    if (source.cost + cost > lattice.bestCost + this.beam || lengthM > step.longestM) return;
    const state = this.stateAt(route.arc, candidate);
    if (!lattice.link(source.id, state.id, cost, move)) return;
    state.cost = source.cost + cost;
    this.drives.set(state.id, route);
  }

  /** Stays in place while the position wanders backwards. */
  private stand(source: State, step: Step): void {
    const { stood, lattice } = this;
    stood.segment = source.segment;
    stood.offsetM = source.offsetM;
    stood.errorEastM = source.errorEastM + step.eastM;
    stood.errorNorthM = source.errorNorthM + step.northM;
    stood.east = source.east;
    stood.north = source.north;
    const cost =
      this.price +
      model.STAND_COST +
      model.emissionCost(source, stood, step) +
      (this.network.isWrongWay(source.arc) ? model.WRONG_WAY_COST : 0);
    if (source.cost + cost > lattice.bestCost + this.beam) return;
    const state = this.stateAt(source.arc, stood);
    if (lattice.link(source.id, state.id, cost, STAND)) state.cost = source.cost + cost;
  }
}
