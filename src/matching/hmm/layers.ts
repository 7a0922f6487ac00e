import { reverseOf } from '../../network/arc.ts';
import type { Network } from '../../network/network.ts';
import { ROOT } from '../lattice.ts';
import type { MatcherOptions } from '../options.ts';
import { NO_ARC, type RoadLattice } from '../road-lattice.ts';
import type { Tracker } from '../screening/tracker.ts';
import {
  CAREFUL,
  DOUBT_COST,
  MOST_STATES,
  RARE_MOVE_BEAM,
  REWIND_LAYERS,
  UTMOST,
  type Effort,
  type Fit,
} from './effort.ts';
import { HABITS, type Habits } from './habits.ts';
import { beginsAtJunction } from './junctions.ts';
import { Linker } from './linker.ts';
import { DRIVE, LAWLESS, OFF_NETWORK } from './moves.ts';
import { NOISE_WINDOW, Noise } from './noise.ts';
import { HISTORY, type Observation, type Observer } from './observations.ts';
import { OpenLayer } from './open-layer.ts';
import { PACES } from './pace.ts';
import * as model from './probability.ts';
import type { Preferences } from './route-choice.ts';
import { Layer, NONE, type State } from './states.ts';
import { Step } from './step.ts';

/** How many observations in a row may be outliers: after a silence, within another burst, and otherwise. */
const LONGEST_WAKING = 20;
const LONGEST_BURST = 8;
const LONGEST_OUTLIER_RUN = 2;
/** Turning round closer than this after a junction would be a way to dodge a forbidden turn. */
const TURNING_ROOM_M = 15;
/** For so many layers, a trip that has not yet joined the network is kept in mind. */
const LEADING_LAYERS = 4;
const LONG_STEP_M = 500;
/** The sparseness of about 20 s. */
const SPARSE = 1.5;
const DENSE_INTERVAL_S = 10;
const CHOICE_STEP_M = 200;

// A layer that is built again looks back from there: over the noise's window, and to the start of a burst of outliers.
if (REWIND_LAYERS + Math.max(NOISE_WINDOW, LONGEST_WAKING) + 2 > HISTORY || (HISTORY & (HISTORY - 1)) !== 0) {
  throw new Error('HISTORY must be a power of two that covers the rewind and what a layer looks back on.');
}

/** Builds the lattice of a trip: for each observation a layer, and the moves that lead into it. */
export class Layers {
  readonly lattice: RoadLattice;
  readonly linker: Linker;
  /** By observation. */
  readonly noiseM: number[] = [];
  /** Also by observation: those of the step to it, if that is long enough to leave a choice of ways. */
  readonly preferences: (Preferences | undefined)[] = [];
  private readonly open: OpenLayer;
  private readonly network: Network;
  private readonly observer: Observer;
  private readonly habits: Habits;
  private readonly noise: Noise;
  /** From the observation before, and from an earlier one across outliers. */
  private readonly step: Step;
  private readonly outlierStep: Step;
  private readonly ring = Array.from({ length: HISTORY }, () => new Layer());

  constructor(network: Network, observer: Observer, options: MatcherOptions) {
    this.network = network;
    this.observer = observer;
    this.habits = HABITS[network.profile];
    this.noise = new Noise(options.noiseM, this.habits);
    this.open = new OpenLayer(network, options);
    this.lattice = this.open.lattice;
    this.linker = new Linker(network, this.open, options);
    this.step = new Step(PACES[network.profile], options.beta);
    this.outlierStep = new Step(PACES[network.profile], options.beta);
  }

  clear({ intervalS }: Tracker): void {
    this.step.intervalS = this.outlierStep.intervalS = intervalS;
    this.lattice.clear();
    this.linker.drives.clear();
    const start = this.ring[HISTORY - 1];
    start.count = start.bestCost = start.wrongWayRun = 0;
    start.offNetwork = ROOT;
    start.isLeading = true;
  }

  /** Builds a layer in place of any from there on. */
  build(index: number, effort: Effort): Fit {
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
    if (turnsBack && !(isOutlier && isDense)) return 'trouble';
    const isWrongWay = layer.wrongWayRun > 0 && !this.habits.ignoresSigns;
    if (!fitsBadly && !isOutlier && !isWrongWay) return 'good';
    return observation.isLast || (!isDense && this.step.sparseness > SPARSE) ? 'trouble' : 'doubt';
  }

  /** Settles the noise of an observation, and the scales of the step to it. */
  private measure(index: number): Observation {
    const observation = this.observer.get(index);
    const previous = this.observer.get(index > 0 ? index - 1 : 0);
    observation.noiseM = this.noiseM[index] = this.noise.at(observation, previous);
    this.step.measure(previous, observation);
    const { straightM, sparseness, choiceM, slownessWeight, tunnelWeight } = this.step;
    const leavesChoice = straightM > CHOICE_STEP_M || sparseness > SPARSE;
    this.preferences[index] = leavesChoice ? { choiceM, slownessWeight, tunnelWeight } : undefined;
    return observation;
  }

  /** Links the places on roads, and again with more effort when in doubt. True if the doubt remains. */
  private linkPlaces(before: Layer, layer: Layer, observation: Observation, asked: Effort): boolean {
    const { lattice, open } = this;
    const doubtfulCost = before.bestCost + DOUBT_COST + this.step.sparseness;
    let effort: Effort | undefined = asked === CAREFUL && this.goesWrongWay(before) ? UTMOST : asked;
    while (effort) {
      open.start(layer, observation, effort);
      this.linker.beginLayer();
      // A long search for a place with no road near it would be in vain.
      if (this.step.straightM <= LONG_STEP_M || open.nearestEdges(1).count > 0) {
        this.linkDrives(before, observation);
        this.linkBeginnings(before, observation);
      }
      effort = lattice.bestCost > doubtfulCost || this.linker.bestTurnsBack() ? effort.inDoubt : undefined;
    }
    this.noise.record(observation, open.nearestM);
    return lattice.bestCost > doubtfulCost;
  }

  private goesWrongWay({ states, count }: Layer): boolean {
    return states.some(({ arc }, i) => i < count && this.network.isWrongWay(arc));
  }

  /** Drives on from each state of the layer before. */
  private linkDrives(before: Layer, observation: Observation): void {
    const { effort } = this.open;
    for (let i = 0; i < before.count; i++) {
      const source = before.states[i];
      let { step } = this;
      if (source.observation.index !== observation.index - 1) {
        // A step across an outlier is long to search, and seldom wins unless it is ahead already.
        if (source.cost > this.lattice.bestCost + effort.afterOutlierBeam) continue;
        step = this.outlierStep;
        step.measure(source.observation, observation, this.observer.longestSilenceS(source.observation, observation));
      }
      this.linker.drive(source, step, this.network.isWrongWay(source.arc) ? LAWLESS : DRIVE, 0);
      if (effort.triesRareMoves || this.habits.turnsFreely) this.linkTurningRound(source, step);
      if (effort.triesRareMoves || this.habits.ignoresSigns) this.linkLawless(source, step);
    }
  }

  /** Begins a part: at the start, on coming back to the network, or straight after the last part. */
  private linkBeginnings(before: Layer, observation: Observation): void {
    const { linker, step } = this;
    if (before.offNetwork !== NONE) linker.begin(before.offNetwork, step, this.joinCost(before, observation));
    if (this.open.effort.triesRareMoves && before.count > 0) {
      const [best] = before.states;
      const afterOutlier = best.observation.index < observation.index - 1;
      linker.begin(best.id, step, model.breakCost(step, afterOutlier, before.wrongWayRun, this.habits));
    }
  }

  private joinCost(before: Layer, { index }: Observation): number {
    // A first observation off the network is priced as an outlier, which includes the join.
    if (index < 2) return model.outlierCost(this.step) - model.OUTLIER_COST;
    return before.isLeading ? model.JOIN_COST + this.step.sparseness : model.returnCost(this.step);
  }

  private linkTurningRound(source: State, step: Step): void {
    const { network } = this;
    const price = this.habits.turnRoundCost;
    if (network.isWrongWay(reverseOf(source.arc)) || !this.isWorthTrying(source, price)) return;
    const hasRoom = source.offsetM > TURNING_ROOM_M || !beginsAtJunction(network, source.arc);
    if (hasRoom) this.linker.turnRound(source, step, price);
  }

  /** Drives against one-way streets and through forbidden turns. */
  private linkLawless(source: State, step: Step): void {
    const price = this.linker.lawlessCost(step);
    if (this.network.isWrongWay(source.arc) || !this.isWorthTrying(source, price)) return;
    this.linker.drive(source, step, LAWLESS, price);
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
  private linkOffNetwork(before: Layer, layer: Layer, { index, isLast }: Observation): void {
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
    const isWrongWay = layer.count > 0 && this.network.isWrongWay(layer.states[0].arc);
    layer.wrongWayRun = isWrongWay ? before.wrongWayRun + 1 : 0;
  }
}
