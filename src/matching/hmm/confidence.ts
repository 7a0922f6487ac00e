// How probable each leg of the decoded route is. Three doubts are multiplied: other paths through the lattice, other
// ways between two places, and what the model cannot see. The numbers are fitted so that, of the length given each
// confidence, that share is right: on simulated trackers in Milan, and on Seattle, Kubička and taxis in Porto.
import type { Network } from '../../network/network.ts';
import type { Trail } from '../trail.ts';
import type { Layers } from './layers.ts';
import { BEGIN, isDrive, OFF_NETWORK, OUTLIER } from './moves.ts';
import { Rivals } from './rivals.ts';

/** Errors are more alike from ping to ping than the model has it, so it is too sure of itself by this factor. */
export const TEMPERATURE = 1.4;
/** A step that costs more than is ordinary, by this much, is as likely wrong as right. */
const ORDINARY_COST = 6;
const EVEN_ODDS_COST = 15;
const ODDS_PER_NOISE_M = 0.0012;

/** Another path may enter the same arc so many legs sooner or later. */
const NEARBY_LEGS = 16;
const NEGLIGIBLE = 1e-3;

export class Confidence {
  private readonly layers: Layers;
  private readonly trail: Trail;
  private readonly rivals: Rivals;

  constructor(network: Network, layers: Layers, trail: Trail) {
    this.layers = layers;
    this.trail = trail;
    this.rivals = new Rivals(network, layers.linker.search, layers.linker.approaches);
  }

  /** `path` and `legs` give the state and the leg of each layer. The lattice's posteriors must be ready. */
  rateLegs(path: number[], legs: number[]): void {
    const { trail } = this;
    const { lattice } = this.layers;
    trail.legConfidence.fill(0, 0, trail.legs);
    for (let layer = 0; layer < path.length; layer++)
      this.creditLinks(layer, layer > 0 ? legs[layer - 1] : -1, legs[layer]);
    for (let leg = 0; leg < trail.legs; leg++) trail.legConfidence[leg] = Math.min(1, trail.legConfidence[leg]);

    for (let layer = 0, placed = -1; layer < path.length; layer++) {
      const move = lattice.labelOf(path[layer]);
      if (move === OUTLIER || move === OFF_NETWORK) continue;
      const first = placed < 0 ? -1 : legs[placed];
      const last = legs[layer];
      const preferences = this.layers.preferences[layer];
      if (preferences && isDrive(move) && last - first > 1) this.rivals.discount(trail, first, last, preferences);
      const cost = move === BEGIN ? 0 : lattice.costOf(path[layer]) - lattice.costOf(path[placed]);
      // A burst of outliers is no worse than one.
      const trust = trustIn(cost / Math.max(1, layer - placed - 1), this.layers.noiseM[layer]);
      for (let leg = first + 1; leg <= last; leg++) trail.legConfidence[leg] *= trust;
      placed = layer;
    }
  }

  /** Adds the probability of each link into a layer to the legs whose arcs it enters. */
  private creditLinks(layer: number, legBefore: number, leg: number): void {
    const { lattice, linker } = this.layers;
    const { drives } = linker;
    for (let link = lattice.firstLinkTo(layer), end = lattice.firstLinkTo(layer + 1); link < end; link++) {
      const probability = lattice.posteriorOfLink(link);
      if (probability < NEGLIGIBLE) continue;
      const move = lattice.labelOfLink(link);
      let next = legBefore + 1;
      if (move === BEGIN) this.credit(lattice.arc[lattice.endOfLink(link)], probability, next, leg);
      if (!isDrive(move)) continue;
      for (let i = 0; i < drives.arcsOf(link); i++) next = this.credit(drives.arcOf(link, i), probability, next, leg);
    }
  }

  /** Credits the leg on this arc that is nearest to the one `expected`, and gives the one to expect next. */
  private credit(arc: number, probability: number, expected: number, lastLeg: number): number {
    const { trail } = this;
    if (expected < trail.legs && trail.arc[expected] === arc) {
      trail.legConfidence[expected] += probability;
      return expected + 1;
    }
    const end = Math.min(trail.legs, Math.max(expected, lastLeg) + NEARBY_LEGS);
    for (let away = 0; away < NEARBY_LEGS || expected + away < end; away++) {
      let leg = expected + away;
      if (leg >= end || trail.arc[leg] !== arc) leg = expected - away - 1;
      if (leg < 0 || trail.arc[leg] !== arc) continue;
      trail.legConfidence[leg] += probability;
      return leg + 1;
    }
    return expected;
  }
}

/** The best explanation of a step is doubtful when it is a poor one, and so is any under heavy noise. */
function trustIn(cost: number, noiseM: number): number {
  const misfit = Math.max(0, cost - ORDINARY_COST) / EVEN_ODDS_COST;
  return 1 / (1 + misfit * misfit + ODDS_PER_NOISE_M * noiseM);
}
