import type { Graph } from '../../network/graph.ts';
import { toInt, type int } from '../../network/int.ts';
import { CandidateSearch } from '../candidate-search.ts';
import { Candidates } from '../candidates.ts';
import type { Place } from '../place.ts';
import { RoadLattice } from '../road-lattice.ts';
import { ROUTINE, searchRadiusM, type Effort } from './effort.ts';
import type { Exits } from './exits.ts';
import { OUTLIER } from './moves.ts';
import { Observation } from './observations.ts';
import type { Settings } from './settings.ts';
import { Layer, NONE, type State } from './states.ts';

/** The newest layer of the lattice, while links are added to it. A state enters with its first link. */
export class OpenLayer {
  readonly lattice = new RoadLattice();
  observation = new Observation();
  effort: Effort = ROUTINE;
  /** How far from the observation a candidate may be, and the nearest that was seen, ferries aside. */
  radiusM = NaN;
  nearestM = NaN;
  private layer = new Layer();
  private readonly exits: Exits;
  private readonly grid: CandidateSearch;
  private readonly nearby = new Candidates();
  /** NaN and 0 unless they are given. */
  private readonly tauM: number;
  private readonly alpha: int;

  constructor(graph: Graph, exits: Exits, settings: Settings) {
    this.exits = exits;
    this.grid = new CandidateSearch(graph, false);
    this.tauM = settings.tau;
    this.alpha = toInt(settings.alpha);
  }

  /** Starts a layer afresh, in place of any from there on. */
  start(layer: Layer, observation: Observation, effort: Effort): void {
    this.lattice.dropFrom(observation.index);
    this.lattice.addLayer();
    layer.count = 0;
    this.layer = layer;
    this.observation = observation;
    this.effort = effort;
    this.nearestM = Infinity;
    this.radiusM = searchRadiusM(observation, effort);
    if (this.tauM > 0 && (effort.looksFar || this.tauM < this.radiusM)) this.radiusM = this.tauM;
    if (this.alpha > 0) {
      const nearest = this.nearestEdges(this.alpha);
      if (nearest.count === this.alpha) this.radiusM = nearest.items[this.alpha - 1].distanceM + 1e-6;
    }
  }

  /** Within the radius, reachable or not. The list lasts until the next call. */
  nearestEdges(limit: int): Candidates {
    this.grid.on(this.observation.plane).nearestEdges(this.radiusM, limit, this.nearby);
    return this.nearby;
  }

  /** The most that a path into this layer may cost. */
  maxCost(): number {
    return this.lattice.bestCost + this.effort.beam;
  }

  /** Links to a place unless the beam forbids it. Gives the link, or else NONE. */
  link(from: int, exit: int, stage: int, place: Place, cost: number, move: int): int {
    const { lattice, layer } = this;
    const pathCost = lattice.costOf(from) + cost;
    if (!(pathCost <= this.maxCost())) return NONE;
    let i = 0;
    while (i < layer.count && (layer.states[i].stage !== stage || layer.states[i].offsetM !== place.offsetM)) i++;
    const state = i < layer.count ? layer.states[i] : this.addState(exit, stage, place, this.observation);
    if (lattice.link(from, state.id, cost, move)) state.cost = pathCost;
    return lattice.links - 1;
  }

  /** Passes the observation by: the state stays what it was. No link to a place may follow. */
  linkOutlier(source: State, cost: number): void {
    const state = this.addState(source.exit, source.stage, source, source.observation);
    state.cost = source.cost + cost;
    this.lattice.link(source.id, state.id, cost, OUTLIER);
  }

  private addState(exit: int, stage: int, place: Place, observation: Observation): State {
    const state = this.layer.add();
    const arc = this.exits.arc(exit);
    state.moveTo(arc, exit, stage, place, observation);
    state.id = this.lattice.addPlace(arc, place.offsetM);
    return state;
  }
}
