import { reverseOf } from '../../network/arc.ts';
import type { Network } from '../../network/network.ts';
import { ROOT } from '../lattice.ts';
import type { MatcherOptions } from '../options.ts';
import { NO_ARC, RoadLattice } from '../road-lattice.ts';
import { Linker, type Routers } from './linker.ts';
import { AWAY, DRIVE, LAWLESS } from './moves.ts';
import { HISTORY, type Observation, type Observer } from './observations.ts';
import { PACES, Step, T } from './probability.ts';
import { Layer, NONE, type State } from './states.ts';

export const STATS = { layers: 0, thorough: 0, careful: 0, rewinds: 0, sources: 0 };
const REWIND_LAYERS = 12;
const LONGEST_SKIP = 8;
const MOST_SOURCES = 32;

/** Builds the lattice of a trip, a layer for each observation. */
export class LatticeBuilder {
  readonly lattice = new RoadLattice();
  private readonly network: Network;
  private readonly observer: Observer;
  private readonly linker: Linker;
  private readonly step: Step;
  private readonly skipStep: Step;
  private readonly layers = Array.from({ length: HISTORY }, () => new Layer());

  constructor(network: Network, observer: Observer, routers: Routers, options: MatcherOptions) {
    this.network = network;
    this.observer = observer;
    this.linker = new Linker(network, this.lattice, routers, options);
    this.step = new Step(PACES[network.profile], options.beta);
    this.skipStep = new Step(PACES[network.profile], options.beta);
  }

  build(): void {
    this.lattice.clear();
    const start = this.layerAt(-1);
    start.count = start.bestCost = 0;
    start.away = ROOT;
    let carefulUntil = -1;
    for (let index = 0; this.observer.has(index); index++) {
      const careful = index <= carefulUntil;
      this.addLayer(index, careful);
      if (this.layerAt(index).bestCost - this.layerAt(Math.max(-1, index - 3)).bestCost < T.trouble) continue;
      const restart = Math.max(carefulUntil + 1, index - REWIND_LAYERS);
      carefulUntil = Math.max(carefulUntil, index + 4);
      if (!careful) {
        index = restart - 1;
        STATS.rewinds++;
      }
    }
  }

  private layerAt(index: number): Layer {
    return this.layers[index & (HISTORY - 1)];
  }

  private addLayer(index: number, careful: boolean): void {
    const { lattice, linker } = this;
    const before = this.layerAt(index - 1);
    const layer = this.layerAt(index);
    const observation = this.observer.get(index);
    linker.beam = careful ? T.wideBeam : T.beam;
    this.step.measure(index > 0 ? this.observer.get(index - 1) : observation, observation);
    STATS.layers++;
    if (careful) STATS.careful++;
    linker.open(layer, observation, false);
    this.link(before, observation, false);
    let doubtful = lattice.bestCost - before.bestCost > T.doubt;
    for (let i = 0; careful && i < before.count; i++) doubtful ||= this.network.isWrongWay(before.states[i].arc);
    if (doubtful) {
      STATS.thorough++;
      this.observer.widen(observation);
      linker.open(layer, observation, true);
      this.link(before, observation, careful);
    }
    layer.away = NONE;
    if (careful || before.away !== NONE || lattice.bestCost - before.bestCost > T.outlier - T.skipBeam) {
      this.addSkips(before, observation, careful ? T.wideBeam : T.skipBeam);
      layer.away = this.addAway(before, index);
    }
    layer.bestCost = lattice.bestCost;
    layer.prune(lattice.bestCost + linker.beam, MOST_SOURCES);
  }

  private link(before: Layer, observation: Observation, drastic: boolean): void {
    const { lattice, linker } = this;
    for (let i = 0; i < before.count; i++) {
      const source = before.states[i];
      let { step } = this;
      if (source.observation.index !== observation.index - 1) {
        if (source.cost > lattice.bestCost + (linker.beam - T.beam)) continue;
        (step = this.skipStep).measure(source.observation, observation);
      }
      STATS.sources++;
      const wrongWay = this.network.isWrongWay(source.arc);
      linker.drive(source, step, wrongWay ? LAWLESS : DRIVE, 0);
      if (step.straightM < 8 * observation.noiseM) linker.stand(source, step);
      if (drastic) this.linkDrastic(source, step, wrongWay);
    }
    const { sparseness } = this.step;
    if (before.away !== NONE) linker.begin(before.away, observation.index < 2 ? sparseness : T.rejoin + sparseness);
    if (drastic && before.count > 0) linker.begin(before.states[0].id, T.leave + T.rejoin + 2 * sparseness);
  }

  private linkDrastic(source: State, step: Step, wrongWay: boolean): void {
    const uTurn = T.uturn + T.uturnS * step.sparseness;
    if (source.cost + uTurn < this.lattice.bestCost + T.beam && !this.network.isWrongWay(reverseOf(source.arc))) {
      this.linker.turnRound(source, step, uTurn);
    }
    const illegal = T.illegal + step.sparseness;
    if (!wrongWay && source.cost + illegal < this.lattice.bestCost + T.beam)
      this.linker.drive(source, step, LAWLESS, illegal);
  }

  private addSkips(before: Layer, observation: Observation, beam: number): void {
    for (let i = 0; i < before.count; i++) {
      const source = before.states[i];
      const run = observation.index - source.observation.index;
      const inBurst = run > 1 && observation.time - source.observation.time <= T.burstS;
      const cost = inBurst ? T.burst : T.outlier + this.step.sparseness;
      if (run <= LONGEST_SKIP && source.cost + cost <= this.lattice.bestCost + beam) this.linker.skip(source, cost);
    }
  }

  private addAway(before: Layer, index: number): number {
    const { lattice } = this;
    const stay = index === 0 ? T.outlier : T.off + this.step.sparseness;
    const leave = stay + T.leave + this.step.sparseness;
    const limit = lattice.bestCost + this.linker.beam;
    const stays = before.away !== NONE && lattice.costOf(before.away) + stay <= limit;
    const leaves = before.count > 0 && before.states[0].cost + leave <= limit;
    if (!stays && !leaves) return NONE;
    const away = lattice.addPlace(NO_ARC, NaN);
    if (stays) lattice.link(before.away, away, stay, AWAY);
    if (leaves) lattice.link(before.states[0].id, away, leave, AWAY);
    return away;
  }
}
