import { maxInt, minInt, type int } from '../../network/int.ts';
import type { Trail } from '../trail.ts';
import { latticeOdds, misfitOdds } from './doubts.ts';
import type { Layers } from './layers.ts';
import { BEGIN, isDrive, OFF_NETWORK, OUTLIER } from './moves.ts';

/** Another path may enter the same arc so many legs sooner or later. */
const NEARBY_LEGS = 16;
const NEGLIGIBLE = 1e-3;

/** Works out how probable each leg of the decoded route is. */
export class Confidence {
  private readonly layers: Layers;
  private readonly trail: Trail;
  private readonly usualMps: number;

  constructor(layers: Layers, trail: Trail, usualMps: number) {
    this.usualMps = usualMps;
    this.layers = layers;
    this.trail = trail;
  }

  /** `path` and `legs` give the state and the leg of each layer. The lattice's posteriors must be ready. */
  rateLegs(path: Int32Array, legs: Int32Array): void {
    const { trail } = this;
    const { lattice } = this.layers;
    trail.legConfidence.fill(0, 0, trail.legs);
    for (let layer = 0; layer < lattice.layers; layer++)
      this.creditLinks(layer, layer > 0 ? legs[layer - 1] : -1, legs[layer]);

    const { drives } = this.layers.linker;
    for (let layer = 0, placed = -1, steps = 0; layer < lattice.layers; layer++) {
      const move = lattice.labelOf(path[layer]);
      if (move === OUTLIER || move === OFF_NETWORK) continue;
      const link = lattice.bestLinkTo(path[layer]);
      const hasRivals = isDrive(move) && drives.hasOdds(link);
      if (steps++ === 1 && hasRivals) trail.unseenM = drives.spareS(link) * this.usualMps;
      const first = placed < 0 ? 0 : legs[placed] + 1;
      const noiseM = this.layers.noiseM[layer];
      const sparseness = this.layers.sparseness[layer];
      const cost: number = move === BEGIN ? 0 : lattice.costOf(path[layer]) - lattice.costOf(path[placed]);
      // A burst of outliers is no worse than one.
      const misfit = misfitOdds(cost / maxInt(1, layer - placed - 1), noiseM, sparseness, move === BEGIN);
      for (let leg = first; leg <= legs[layer]; leg++) {
        const rivals: number = hasRivals ? drives.oddsOf(link, leg - first) : 0;
        trail.legConfidence[leg] =
          1 / (1 + latticeOdds(trail.legConfidence[leg], noiseM, sparseness) + misfit + rivals);
      }
      placed = layer;
    }
  }

  /** Adds the probability of each link into a layer to the legs whose arcs it enters. */
  private creditLinks(layer: int, legBefore: int, leg: int): void {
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
  private credit(arc: int, probability: number, expected: int, lastLeg: int): int {
    const { trail } = this;
    if (expected < trail.legs && trail.arc[expected] === arc) {
      trail.legConfidence[expected] += probability;
      return expected + 1;
    }
    const end = minInt(trail.legs, maxInt(expected, lastLeg) + NEARBY_LEGS);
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
