import { reverseOf } from '../../network/arc.ts';
import type { Network } from '../../network/network.ts';
import type { CandidateSearch } from '../candidate-search.ts';
import { ROOT } from '../lattice.ts';
import type { MatcherOptions } from '../options.ts';
import { NO_ARC, type RoadLattice } from '../road-lattice.ts';
import type { Drives } from './drives.ts';
import { Linker } from './linker.ts';
import { AWAY, DRIVE, LAWLESS } from './moves.ts';
import { Noise } from './noise.ts';
import { HISTORY, type Observation, type Observer } from './observations.ts';
import { PACES, Step, T } from './probability.ts';
import { Layer, NONE, type State } from './states.ts';

export const STATS = { layers: 0, thorough: 0, careful: 0, rewinds: 0, sources: 0 };
const [FITS, STRAYS, STRAINS] = [0, 1, 2];
const LONGEST_SKIP = 8;
const MOST_SOURCES = 32;

/** Builds the lattice of a trip, a layer for each observation. */
export class LatticeBuilder {
  readonly lattice: RoadLattice;
  readonly drives: Drives;
  private readonly network: Network;
  private readonly observer: Observer;
  private readonly linker: Linker;
  private readonly step: Step;
  private readonly skipStep: Step;
  private readonly noise = new Noise();
  private readonly layers = Array.from({ length: HISTORY }, () => new Layer());

  constructor(network: Network, observer: Observer, grid: CandidateSearch, options: MatcherOptions) {
    this.network = network;
    this.observer = observer;
    this.linker = new Linker(network, grid, options);
    this.lattice = this.linker.lattice;
    this.drives = this.linker.drives;
    this.step = new Step(PACES[network.profile], options.beta);
    this.skipStep = new Step(PACES[network.profile], options.beta);
  }

  build(): void {
    this.lattice.clear();
    this.drives.clear();
    const start = this.layerAt(-1);
    start.count = start.bestCost = 0;
    start.away = ROOT;
    start.leading = true;
    let carefulUntil = -1;
    let troubleAt = -1;
    let lastDoubt = -Infinity;
    for (let index = 0; this.observer.has(index); index++) {
      const careful = index <= carefulUntil;
      const outcome = this.addLayer(index, careful, careful && index >= troubleAt - 2 && index <= troubleAt);
      if (outcome === FITS) continue;
      const isLone = outcome === STRAYS && index - lastDoubt > 2 && !this.observer.get(index).isLast;
      lastDoubt = index;
      if (isLone && !careful) continue;
      const restart = Math.max(carefulUntil + 1, index - T.rewind);
      carefulUntil = Math.max(carefulUntil, index + T.after);
      if (!careful) {
        troubleAt = index;
        index = restart - 1;
        STATS.rewinds++;
      }
    }
  }

  private layerAt(index: number): Layer {
    return this.layers[index & (HISTORY - 1)];
  }

  private addLayer(index: number, careful: boolean, suspect: boolean): number {
    const { lattice, linker } = this;
    const before = this.layerAt(index - 1);
    const layer = this.layerAt(index);
    const observation = this.observer.get(index);
    observation.noiseM = this.noise.at(observation);
    linker.beam = careful ? T.wideBeam : T.beam;
    this.step.measure(index > 0 ? this.observer.get(index - 1) : observation, observation);
    STATS.layers++;
    if (careful) STATS.careful++;
    linker.open(layer, observation, false);
    this.link(before, observation, false);
    let doubtful = suspect || lattice.bestCost - before.bestCost > T.doubt + this.step.sparseness;
    for (let i = 0; careful && i < before.count; i++) doubtful ||= this.network.isWrongWay(before.states[i].arc);
    if (doubtful) {
      STATS.thorough++;

      linker.open(layer, observation, true);
      this.link(before, observation, careful);
    }
    this.noise.record(index, linker.nearestM);
    layer.away = NONE;
    const placedCost = lattice.bestCost;
    let roadCost = placedCost;
    if (careful || before.away !== NONE || lattice.bestCost - before.bestCost > T.outlier - T.skipBeam) {
      this.addSkips(before, observation, careful ? T.wideBeam : T.skipBeam);
      roadCost = lattice.bestCost;
      layer.away = this.addAway(before, index);
    }
    layer.bestCost = lattice.bestCost;

    layer.prune(Math.min(roadCost, lattice.bestCost + T.rejoin + this.step.sparseness) + linker.beam, MOST_SOURCES);
    if (layer.bestCost < placedCost) return STRAYS;
    return placedCost - before.bestCost > T.doubt + this.step.sparseness ? STRAINS : FITS;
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

      if (drastic) this.linkDrastic(source, step, wrongWay);
    }
    const { sparseness } = this.step;
    if (before.away !== NONE)
      linker.begin(
        before.away,
        observation.index < 2 ? T.outlierS * sparseness : (before.leading ? T.join : T.rejoin) + sparseness,
      );
    if (drastic && before.count > 0)
      linker.begin(before.states[0].id, (this.step.isLeap ? T.leave : T.leave + T.rejoin) + 2 * sparseness);
  }

  private linkDrastic(source: State, step: Step, wrongWay: boolean): void {
    const uTurn = T.uturn + T.uturnS * step.sparseness;
    if (
      source.cost + uTurn < this.lattice.bestCost + T.drastic &&
      !this.network.isWrongWay(reverseOf(source.arc)) &&
      (source.offsetM > 15 || this.network.degreeAtEnd(reverseOf(source.arc)) < 3)
    ) {
      this.linker.turnRound(source, step, uTurn);
    }
    const illegal = T.illegal + step.sparseness;
    if (!wrongWay && source.cost + illegal < this.lattice.bestCost + T.drastic)
      this.linker.drive(source, step, LAWLESS, illegal);
  }

  private addSkips(before: Layer, observation: Observation, beam: number): void {
    for (let i = 0; i < before.count; i++) {
      const source = before.states[i];
      const run = observation.index - source.observation.index;
      const inBurst = run > 1 && observation.time - source.observation.time <= T.burstS;
      const cost = inBurst ? T.burst : T.outlier + T.outlierS * this.step.sparseness;
      if (run <= (inBurst ? LONGEST_SKIP : 2) && source.cost + cost <= this.lattice.bestCost + beam)
        this.linker.skip(source, cost);
    }
  }

  private addAway(before: Layer, index: number): number {
    const { lattice } = this;
    const stay =
      (index === 0 ? T.outlier : T.off + this.step.sparseness) + (this.observer.get(index).isLast ? T.endAway : 0);
    const leave = stay + T.leave + this.step.sparseness;
    const limit = lattice.bestCost + (before.leading && index < 4 ? T.wideBeam : this.linker.beam);
    const stays = before.away !== NONE && lattice.costOf(before.away) + stay <= limit;
    const leaves = before.count > 0 && before.states[0].cost + leave <= limit;
    if (!stays && !leaves) return NONE;
    const away = lattice.addPlace(NO_ARC, NaN);
    if (stays) lattice.link(before.away, away, stay, AWAY);
    const left = leaves && lattice.link(before.states[0].id, away, leave, AWAY);
    this.layerAt(index).leading = before.leading && !left;
    return away;
  }
}
