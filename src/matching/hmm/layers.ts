import { reverseOf } from '../../network/arc.ts';
import type { Network } from '../../network/network.ts';
import { ROOT } from '../lattice.ts';
import type { MatcherOptions } from '../options.ts';
import { NO_ARC, type RoadLattice } from '../road-lattice.ts';
import { BEAM, DOUBT_COST, DRASTIC_BEAM, MOST_STATES, SKIP_BEAM, WIDE_BEAM, type Effort } from './effort.ts';
import { Linker } from './linker.ts';
import { AWAY, DRIVE, LAWLESS } from './moves.ts';
import { Noise } from './noise.ts';
import { HISTORY, type Observation, type Observer } from './observations.ts';
import { OpenLayer } from './open-layer.ts';
import { PACES } from './pace.ts';
import * as model from './probability.ts';
import { Layer, NONE, type State } from './states.ts';
import { Step } from './step.ts';

/** How many observations in a row may be outliers: within a burst, and otherwise. */
const LONGEST_BURST = 8;
const LONGEST_SKIP = 2;
/** Turning round closer than this after a junction would be a way to dodge a forbidden turn. */
const TURNING_ROOM_M = 15;
/** For so many layers, a trip that has not yet joined the network is kept in mind. */
const LEADING_LAYERS = 4;
const LONG_STEP_M = 500;

/** Builds the lattice of a trip: for each observation a layer, and the moves that lead into it. */
export class Layers {
  readonly lattice: RoadLattice;
  readonly linker: Linker;
  private readonly open: OpenLayer;
  private readonly network: Network;
  private readonly observer: Observer;
  private readonly noise = new Noise();
  /** From the observation before, and from an earlier one across outliers. */
  private readonly step: Step;
  private readonly skipStep: Step;
  private readonly ring = Array.from({ length: HISTORY }, () => new Layer());

  constructor(network: Network, observer: Observer, options: MatcherOptions) {
    this.network = network;
    this.observer = observer;
    this.open = new OpenLayer(network, options);
    this.lattice = this.open.lattice;
    this.linker = new Linker(network, this.open, options);
    this.step = new Step(PACES[network.profile], options.beta);
    this.skipStep = new Step(PACES[network.profile], options.beta);
  }

  clear(): void {
    this.lattice.clear();
    this.linker.drives.clear();
    const start = this.ring[HISTORY - 1];
    start.count = start.bestCost = start.wrongWayRun = 0;
    start.away = ROOT;
    start.isLeading = true;
  }

  /** Builds a layer in place of any from there on. True when no drive explains its observation well. */
  build(index: number, effort: Effort): boolean {
    const { lattice, open, step } = this;
    const before = this.ring[(index - 1) & (HISTORY - 1)];
    const layer = this.ring[index & (HISTORY - 1)];
    const observation = this.observer.get(index);
    const careful = effort !== 'routine';
    const previous = this.observer.get(index > 0 ? index - 1 : 0);
    observation.noiseM = this.noise.at(observation, previous);
    step.measure(previous, observation);
    const doubtfulCost = before.bestCost + DOUBT_COST + step.sparseness;

    open.beam = careful ? WIDE_BEAM : BEAM;
    let thorough = effort === 'utmost' || (careful && this.goesWrongWay(before));
    if (!thorough) {
      open.start(layer, observation, false);
      this.link(before, observation, false);
      thorough = lattice.bestCost > doubtfulCost;
    }
    if (thorough) {
      open.start(layer, observation, true);
      this.link(before, observation, careful);
    }
    this.noise.record(index, open.nearestM);

    const placedCost = lattice.bestCost;
    const skipBeam = careful ? WIDE_BEAM : SKIP_BEAM;
    if (before.bestCost + model.BURST_COST <= placedCost + skipBeam) this.addSkips(before, observation, skipBeam);
    const roadCost = lattice.bestCost;
    this.addAway(before, layer, observation);
    layer.bestCost = lattice.bestCost;
    // While off the network, the first states back on it are dear, and must outlive the beam to prove themselves.
    const bestCost =
      roadCost === layer.bestCost ? roadCost : Math.min(roadCost, layer.bestCost + model.returnCost(step));
    layer.prune(bestCost + open.beam, MOST_STATES);
    const isWrongWay = layer.count > 0 && this.network.isWrongWay(layer.states[0].arc);
    layer.wrongWayRun = isWrongWay ? before.wrongWayRun + 1 : 0;
    return layer.bestCost < placedCost || placedCost > doubtfulCost || isWrongWay;
  }

  private goesWrongWay({ states, count }: Layer): boolean {
    return states.some(({ arc }, i) => i < count && this.network.isWrongWay(arc));
  }

  private link(before: Layer, observation: Observation, drastic: boolean): void {
    const { lattice, linker, open } = this;
    // A long search for a place with no road near it would be in vain.
    if (this.step.straightM > LONG_STEP_M && open.nearestEdges(1).count === 0) return;
    for (let i = 0; i < before.count; i++) {
      const source = before.states[i];
      let { step } = this;
      if (source.observation.index !== observation.index - 1) {
        // A step across an outlier is long to search, and seldom wins unless it is ahead already.
        if (source.cost > lattice.bestCost + (open.beam - BEAM)) continue;
        (step = this.skipStep).measure(
          source.observation,
          observation,
          this.observer.longestSilenceS(source.observation, observation),
        );
      }
      linker.drive(source, step, this.network.isWrongWay(source.arc) ? LAWLESS : DRIVE, 0);
      if (drastic) this.linkDrastic(source, step);
    }
    if (before.away !== NONE) linker.begin(before.away, this.step, this.joinCost(before, observation));
    if (drastic && before.count > 0)
      linker.begin(before.states[0].id, this.step, model.breakCost(this.step, before.wrongWayRun));
  }

  private joinCost(before: Layer, { index }: Observation): number {
    // A first observation off the network is priced as an outlier, which includes the join.
    if (index < 2) return model.outlierCost(this.step) - model.OUTLIER_COST;
    return before.isLeading ? model.JOIN_COST + this.step.sparseness : model.returnCost(this.step);
  }

  private linkDrastic(source: State, step: Step): void {
    const { network, lattice, linker } = this;
    const back = reverseOf(source.arc);
    const mayTurn = !network.isWrongWay(back) && (source.offsetM > TURNING_ROOM_M || network.degreeAtEnd(back) < 3);
    if (mayTurn && source.cost + model.TURN_ROUND_COST < lattice.bestCost + DRASTIC_BEAM) {
      linker.turnRound(source, step, model.TURN_ROUND_COST);
    }
    if (!network.isWrongWay(source.arc) && source.cost + model.lawlessCost(step) < lattice.bestCost + DRASTIC_BEAM) {
      linker.drive(source, step, LAWLESS, model.lawlessCost(step));
    }
  }

  private addSkips(before: Layer, observation: Observation, beam: number): void {
    for (let i = 0; i < before.count; i++) {
      const source = before.states[i];
      const run = observation.index - source.observation.index;
      const inBurst = run > 1 && observation.time - source.observation.time <= model.BURST_S;
      const cost = (inBurst ? model.BURST_COST : model.outlierCost(this.step)) + model.dwellCost(observation.pings);
      const isAllowed = run <= (inBurst ? LONGEST_BURST : LONGEST_SKIP);
      if (isAllowed && source.cost + cost <= this.lattice.bestCost + beam) this.open.skip(source, cost);
    }
  }

  /** This state is always reached when no other is, so the chain never ends. */
  private addAway(before: Layer, layer: Layer, { index, isLast }: Observation): void {
    const { lattice, step } = this;
    const stay = (index === 0 ? model.OUTLIER_COST : model.awayCost(step)) + (isLast ? model.END_AWAY_COST : 0);
    const leave = stay + model.leaveCost(step);
    const limit = lattice.bestCost + (before.isLeading && index < LEADING_LAYERS ? WIDE_BEAM : this.open.beam);
    const stays = before.away !== NONE && lattice.costOf(before.away) + stay <= limit;
    const leaves = before.count > 0 && before.states[0].cost + leave <= limit;
    layer.away = stays || leaves ? lattice.addPlace(NO_ARC, NaN) : NONE;
    if (stays) lattice.link(before.away, layer.away, stay, AWAY);
    const hasLeft = leaves && lattice.link(before.states[0].id, layer.away, leave, AWAY);
    layer.isLeading = stays && before.isLeading && !hasLeft;
  }
}
