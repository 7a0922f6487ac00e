import { reverseOf } from '../../network/arc.ts';
import { withRoom } from '../../network/arrays.ts';
import { WRONG_WAY } from '../../network/graph-arrays.ts';
import type { Graph } from '../../network/graph.ts';
import { maxInt, type int } from '../../network/int.ts';
import { ROOT } from '../lattice.ts';
import { NO_ARC, type RoadLattice } from '../road-lattice.ts';
import {
  CAREFUL,
  DOUBT,
  DOUBT_COST,
  GOOD,
  MOST_STATES,
  RARE_MOVE_BEAM,
  REWIND_LAYERS,
  ROUTINE,
  TROUBLE,
  UTMOST,
  type Effort,
} from './effort.ts';
import { Exits } from './exits.ts';
import { beginsAtJunction } from './junctions.ts';
import { Linker } from './linker.ts';
import { DRIVE, LAWLESS, OFF_NETWORK } from './moves.ts';
import { NOISE_WINDOW, Noise } from './noise.ts';
import { HISTORY, type Observation, type Observer } from './observations.ts';
import { OpenLayer } from './open-layer.ts';
import * as model from './probability.ts';
import type { Settings } from './settings.ts';
import { Layer, NONE, State } from './states.ts';
import { SPARSE, Step } from './step.ts';

/** How many observations in a row may be outliers: after a silence, within another burst, and otherwise. */
const LONGEST_WAKING = 20;
const LONGEST_BURST = 8;
const LONGEST_OUTLIER_RUN = 2;
/** Turning round closer than this after a junction would be a way to dodge a forbidden turn. */
const TURNING_ROOM_M = 15;
/** For so many layers, a trip that has not yet joined the network is kept in mind. */
const LEADING_LAYERS = 4;
const LONG_STEP_M = 2000;
const LONG_CAREFUL_STEP_M = 500;
const DENSE_INTERVAL_S = 10;

// A layer that is built again looks back from there: over the noise's window, and to the start of a burst of outliers.
if (REWIND_LAYERS + maxInt(NOISE_WINDOW, LONGEST_WAKING) + 2 > HISTORY || (HISTORY & (HISTORY - 1)) !== 0) {
  throw new Error('HISTORY must be a power of two that covers the rewind and what a layer looks back on.');
}

/** Builds the lattice of a trip: for each observation a layer, and the moves that lead into it. */
export class Layers {
  readonly lattice: RoadLattice;
  readonly linker: Linker;
  /** By observation. */
  noiseM = new Float64Array(64);
  sparseness = new Float64Array(64);
  private readonly open: OpenLayer;
  private readonly graph: Graph;
  private readonly exits: Exits;
  private readonly observer: Observer;
  private readonly settings: Settings;
  private readonly noise: Noise;
  /** From the observation before, and from an earlier one across outliers. */
  private readonly step: Step;
  private readonly outlierStep: Step;
  private readonly ring: Layer[] = [];
  /** The states that one search sets out from. */
  private readonly group: State[] = [];

  constructor(graph: Graph, observer: Observer, settings: Settings) {
    this.graph = graph;
    this.observer = observer;
    this.settings = settings;
    this.noise = new Noise(settings);
    const exits = new Exits(graph);
    const open = new OpenLayer(graph, exits, settings);
    this.exits = exits;
    this.open = open;
    this.lattice = open.lattice;
    this.linker = new Linker(graph, exits, open, settings);
    this.step = new Step(settings);
    this.outlierStep = new Step(settings);
    while (this.group.length < MOST_STATES) this.group.push(new State());
    while (this.ring.length < HISTORY) this.ring.push(new Layer());
  }

  /** `intervalS` is the tracker's usual time between pings. */
  clear(intervalS: number): void {
    this.step.intervalS = this.outlierStep.intervalS = intervalS;
    this.lattice.clear();
    this.linker.drives.clear();
    const start = this.ring[HISTORY - 1];
    start.count = start.wrongWayRun = 0;
    start.bestCost = 0;
    start.offNetwork = ROOT;
    start.isLeading = true;
  }

  /** Builds a layer in place of any from there on. Gives how well it fits. */
  build(index: int, effort: Effort): int {
    const { lattice } = this;
    const before = this.ring[(index - 1) & (HISTORY - 1)];
    const layer = this.ring[index & (HISTORY - 1)];
    const observation = this.measure(index);

    const fitsBadly = this.linkPlaces(before, layer, observation, effort);
    const placeCost = lattice.bestCost;
    const turnsBack = this.linker.bestTurnsBack();
    this.linkOutliers(before, observation);
    const onNetworkCost = lattice.bestCost;
    this.linkOffNetwork(before, layer, observation);
    this.close(before, layer, onNetworkCost);

    // Among dense pings an outlier is cheap, and the next ones show whether it was one.
    const isDense = this.step.intervalS < DENSE_INTERVAL_S;
    const isOutlier = layer.bestCost < placeCost;
    // A U-turn may be the way back from a wrong turn that an earlier layer took.
    if (turnsBack && !(isOutlier && isDense)) return TROUBLE;
    const isWrongWay = layer.wrongWayRun > 0 && !this.settings.ignoresSigns;
    if (!fitsBadly && !isOutlier && !isWrongWay) return GOOD;
    return observation.isLast || (!isDense && this.step.sparseness > SPARSE) ? TROUBLE : DOUBT;
  }

  /** Settles the noise of an observation, and the scales of the step to it. */
  private measure(index: int): Observation {
    const observation = this.observer.get(index);
    const previous = this.observer.get(index > 0 ? index - 1 : 0);
    this.noiseM = withRoom(this.noiseM, index + 1);
    this.sparseness = withRoom(this.sparseness, index + 1);
    this.noiseM[index] = observation.noiseM = this.noise.at(observation, previous);
    this.step.measure(previous, observation);
    this.sparseness[index] = this.step.sparseness;
    return observation;
  }

  /** Links the places on roads, and again with more effort when in doubt. True if the doubt remains. */
  private linkPlaces(before: Layer, layer: Layer, observation: Observation, asked: Effort): boolean {
    const { lattice, open } = this;
    const doubtfulCost = before.bestCost + DOUBT_COST + this.step.sparseness;
    let effort: Effort | null = asked === CAREFUL && this.goesWrongWay(before) ? UTMOST : asked;
    while (effort) {
      open.start(layer, observation, effort);
      this.linker.beginLayer();
      // A long search for a place with no road near it would be in vain.
      if (
        this.step.straightM <= (effort === ROUTINE ? LONG_STEP_M : LONG_CAREFUL_STEP_M) ||
        open.nearestEdges(1).count > 0
      ) {
        this.linkDrives(before, observation);
        this.linkBeginnings(before, observation);
      }
      effort = lattice.bestCost > doubtfulCost || this.linker.bestTurnsBack() ? effort.inDoubt : null;
    }
    this.noise.record(observation, open.nearestM);
    return lattice.bestCost > doubtfulCost;
  }

  private goesWrongWay(layer: Layer): boolean {
    for (let i = 0; i < layer.count; i++) if (this.graph.isWrongWay(layer.states[i].arc)) return true;
    return false;
  }

  /** Drives on from the states of the layer before: together from those that share a step with a choice of ways. */
  private linkDrives(before: Layer, observation: Observation): void {
    const { group } = this;
    for (let i = 0, linked = 0; i < before.count; i++) {
      if (linked & (1 << i)) continue;
      const from = before.states[i].observation;
      const isAfterOutlier = from.index !== observation.index - 1;
      // A step across an outlier is long to search, and seldom wins unless it is ahead already.
      const mostCost = isAfterOutlier ? this.lattice.bestCost + this.open.effort.afterOutlierBeam : Infinity;
      if (before.states[i].cost > mostCost) continue;
      const step = isAfterOutlier ? this.outlierStep : this.step;
      if (isAfterOutlier) step.measure(from, observation, this.observer.longestSilenceS(from, observation));
      const end = this.linker.drivesTogether(step) ? before.count : i + 1;
      let size = 0;
      for (let other = i; other < end; other++) {
        const source = before.states[other];
        if (source.observation !== from || source.cost > mostCost) continue;
        group[size++] = source;
        linked |= 1 << other;
      }
      this.linkGroup(size, step);
    }
  }

  private linkGroup(size: int, step: Step): void {
    const { group, linker, graph, settings } = this;
    const { triesRareMoves } = this.open.effort;
    const hasWrongWay = this.addLawful(size);
    linker.drive(step);
    if (triesRareMoves || settings.turnsFreely) {
      for (let i = 0; i < size; i++)
        if (this.mayTurnRound(group[i])) linker.addTurningRound(group[i], settings.turnRoundCost);
      linker.drive(step);
    }
    // Against one-way streets and through forbidden turns. One who is doing that already has paid.
    const breaksLaw = triesRareMoves || settings.ignoresSigns;
    if (!hasWrongWay && !breaksLaw) return;
    const price = linker.lawlessCost(step);
    for (let i = 0; i < size; i++) {
      if (graph.isWrongWay(group[i].arc)) linker.add(group[i], LAWLESS, 0);
      else if (breaksLaw && this.isWorthTrying(group[i], price)) linker.add(group[i], LAWLESS, price);
    }
    linker.drive(step);
  }

  /** True if any of the group is left out, as it is against a one-way street. */
  private addLawful(size: int): boolean {
    let hasWrongWay = false;
    for (let i = 0; i < size; i++) {
      if (this.exits.traits(this.group[i].exit) & WRONG_WAY) hasWrongWay = true;
      else this.linker.add(this.group[i], DRIVE, 0);
    }
    return hasWrongWay;
  }

  /** Begins a part: at the start, on coming back to the network, or straight after the last part. */
  private linkBeginnings(before: Layer, observation: Observation): void {
    const { linker, step } = this;
    if (before.offNetwork !== NONE) linker.begin(before.offNetwork, step, this.joinCost(before, observation.index));
    if (this.open.effort.triesRareMoves && before.count > 0) {
      const best = before.states[0];
      const afterOutlier = best.observation.index < observation.index - 1;
      linker.begin(best.id, step, model.breakCost(step, afterOutlier, before.wrongWayRun, this.settings));
    }
  }

  private joinCost(before: Layer, index: int): number {
    // A first observation off the network is priced as an outlier, which includes the join.
    if (index < 2) return model.outlierCost(this.step) - model.OUTLIER_COST;
    return before.isLeading ? model.JOIN_COST + this.step.sparseness : model.returnCost(this.step);
  }

  private mayTurnRound(source: State): boolean {
    const { graph } = this;
    if (graph.isWrongWay(reverseOf(source.arc)) || !this.isWorthTrying(source, this.settings.turnRoundCost))
      return false;
    return source.offsetM > TURNING_ROOM_M || !beginsAtJunction(graph, source.arc);
  }

  private isWorthTrying(source: State, price: number): boolean {
    return source.cost + price < this.lattice.bestCost + RARE_MOVE_BEAM;
  }

  /** Lets each state of the layer before pass the observation by. */
  private linkOutliers(before: Layer, observation: Observation): void {
    const beam = this.open.effort.outlierBeam;
    if (before.bestCost + model.BURST_COST > this.lattice.bestCost + beam) return;
    const isOnRoad = this.open.nearestM < observation.noiseM;
    const strayCost = model.outlierCost(this.step) + (isOnRoad ? model.onRoadCost(this.step) : 0);
    for (let i = 0; i < before.count; i++) {
      const source = before.states[i];
      const run = observation.index - source.observation.index;
      const inBurst = run > 1 && this.isBurst(source.observation, observation);
      const cost = (inBurst ? model.BURST_COST : strayCost) + model.dwellCost(observation.pings);
      const isAllowed = inBurst || run <= LONGEST_OUTLIER_RUN;
      if (isAllowed && source.cost + cost <= this.lattice.bestCost + beam) this.open.linkOutlier(source, cost);
    }
  }

  /** Whether the observations after `good`, up to this one, may be one burst of bad positions. */
  private isBurst(good: Observation, observation: Observation): boolean {
    const firstBad = this.observer.get(good.index + 1);
    const isWaking = this.step.isSilence(firstBad.time - firstBad.halfSpanS - good.time - good.halfSpanS);
    const run = observation.index - good.index;
    if (isWaking) return run <= LONGEST_WAKING && observation.time - firstBad.time <= model.WAKING_S;
    return run <= LONGEST_BURST && observation.time - good.time <= model.BURST_S;
  }

  /** Leaves the network, or stays off it. This state is always reached when no other is, so the chain never ends. */
  private linkOffNetwork(before: Layer, layer: Layer, observation: Observation): void {
    const { index, isLast } = observation;
    const { lattice, step } = this;
    const stay =
      (index === 0 ? model.OUTLIER_COST : model.offNetworkCost(step)) +
      (isLast ? model.endOffNetworkCost(step, before.isLeading) : 0);
    const leave = stay + model.leaveCost(step);
    const limit = lattice.bestCost + (before.isLeading && index < LEADING_LAYERS ? CAREFUL : this.open.effort).beam;
    const stays = before.offNetwork !== NONE && lattice.costOf(before.offNetwork) + stay <= limit;
    const leaves = before.count > 0 && before.states[0].cost + leave <= limit;
    layer.offNetwork = stays || leaves ? lattice.addPlace(NO_ARC, NaN) : NONE;
    if (stays) lattice.link(before.offNetwork, layer.offNetwork, stay, OFF_NETWORK);
    const hasLeft = leaves && lattice.link(before.states[0].id, layer.offNetwork, leave, OFF_NETWORK);
    layer.isLeading = stays && before.isLeading && !hasLeft;
  }

  /** Keeps the states that the next layer drives on from. */
  private close(before: Layer, layer: Layer, onNetworkCost: number): void {
    layer.bestCost = this.lattice.bestCost;
    // While off the network, the first states back on it are dear, and must outlive the beam to prove themselves.
    const leadingCost = Math.min(onNetworkCost, layer.bestCost + model.returnCost(this.step));
    layer.prune(leadingCost + this.open.effort.beam, MOST_STATES);
    const isWrongWay = layer.count > 0 && (this.exits.traits(layer.states[0].exit) & WRONG_WAY) !== 0;
    layer.wrongWayRun = isWrongWay ? before.wrongWayRun + 1 : 0;
  }
}
