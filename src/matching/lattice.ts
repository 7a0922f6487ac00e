import { withRoom } from '../network/arrays.ts';
import type { int } from '../network/int.ts';

/** The state from which every path starts. It belongs to no layer. */
export const ROOT = 0;

/** Paths closer in cost than this are tied, and the first one linked wins: rounding must not choose a route. */
export const TIE = 1e-7;

/**
 * The decoder: Viterbi's best path and the forward-backward posteriors, over layers of states.
 * It knows only costs, which are negative log probabilities. A link joins a state of the layer before
 * (or the root) to one of the newest layer, and its cost includes the emission there.
 */
export class Lattice {
  layers: int = 0;
  /** The cost of the best path into the newest layer. */
  bestCost = 0;

  /** Links are numbered in the order they are added. */
  links: int = 0;

  private states: int = 1;
  private layerStart = new Int32Array(64);
  private firstLink = new Int32Array(64);
  private path = new Int32Array(64);
  private cost = new Float64Array(256);
  private bestLink = new Int32Array(256);
  private posterior = new Float64Array(256);
  private from = new Int32Array(256);
  private to = new Int32Array(256);
  private label = new Int32Array(256);
  /** The cost of the best path that ends with each link. */
  private pathCost = new Float64Array(256);
  private share = new Float64Array(256);

  clear(): void {
    this.layers = this.links = 0;
    this.bestCost = 0;
    this.states = 1;
  }

  addLayer(): void {
    if (this.layers === this.layerStart.length) {
      this.layerStart = withRoom(this.layerStart, this.layers + 1);
      this.firstLink = withRoom(this.firstLink, this.layers + 1);
    }
    this.layerStart[this.layers] = this.states;
    this.firstLink[this.layers++] = this.links;
    this.bestCost = Infinity;
  }

  /** Drops a layer and all after it, so that they can be built again. */
  dropFrom(layer: int): void {
    if (layer >= this.layers) return;
    this.layers = layer;
    this.states = this.layerStart[layer];
    this.links = this.firstLink[layer];
  }

  /** States are numbered in the order they are added. */
  addState(): int {
    if (this.states === this.cost.length) {
      this.cost = withRoom(this.cost, this.states + 1);
      this.bestLink = withRoom(this.bestLink, this.states + 1);
    }
    this.cost[this.states] = Infinity;
    return this.states++;
  }

  /** The label is the caller's own note of what kind of move this is. True if it is the best yet. */
  link(from: int, to: int, cost: number, label: int): boolean {
    const pathCost = this.cost[from] + cost;
    if (!(pathCost < Infinity)) return false;
    const link = this.links++;
    if (link === this.from.length) this.growLinks();
    this.from[link] = from;
    this.to[link] = to;
    this.label[link] = label;
    this.pathCost[link] = pathCost;
    if (pathCost >= this.cost[to] - TIE) return false;
    this.cost[to] = pathCost;
    this.bestLink[to] = link;
    if (pathCost < this.bestCost) this.bestCost = pathCost;
    return true;
  }

  private growLinks(): void {
    this.from = withRoom(this.from, this.links);
    this.to = withRoom(this.to, this.links);
    this.label = withRoom(this.label, this.links);
    this.pathCost = withRoom(this.pathCost, this.links);
  }

  /** The states of a layer run from this one up to the first of the next layer. */
  firstState(layer: int): int {
    return layer < this.layers ? this.layerStart[layer] : this.states;
  }

  /** The cost of the best path to a state; Infinity when there is none. */
  costOf(state: int): number {
    return this.cost[state];
  }

  /** The last link of that path. */
  bestLinkTo(state: int): int {
    return this.bestLink[state];
  }

  /** The label of the last link of that path. */
  labelOf(state: int): int {
    return this.label[this.bestLink[state]];
  }

  /** By layer, the state of the cheapest path, with room to spare. Every layer must have been reached. */
  bestPath(): Int32Array {
    const path = (this.path = withRoom(this.path, this.layers));
    if (this.layers === 0) return path;
    let state = this.firstState(this.layers - 1);
    for (let other = state; other < this.states; other++) if (this.cost[other] < this.cost[state] - TIE) state = other;
    for (let layer = this.layers - 1; layer >= 0; layer--, state = this.from[this.bestLink[state]]) path[layer] = state;
    return path;
  }

  /** The links into a layer run from this one up to the first of the next layer. */
  firstLinkTo(layer: int): int {
    return layer < this.layers ? this.firstLink[layer] : this.links;
  }

  labelOfLink(link: int): int {
    return this.label[link];
  }

  endOfLink(link: int): int {
    return this.to[link];
  }

  /** The probability that the true path takes a link. Call `posteriors` first. */
  posteriorOfLink(link: int): number {
    return this.posterior[this.to[link]] * this.share[link];
  }

  /**
   * By state, the probability that the true path passes through it. Valid until the lattice next changes.
   * Costs are divided by the temperature, so one above 1 makes the decoder less sure.
   */
  posteriors(temperature: number = 1): Float64Array {
    const { cost, from, to, pathCost } = this;
    const mass = (this.posterior = withRoom(this.posterior, this.states)).fill(0, 0, this.states);
    const share = (this.share = withRoom(this.share, this.links));

    // Forward. A state's mass is the probability of all paths to it over that of the best, so it cannot underflow;
    // scaling each layer keeps it from overflowing. A link's share is its part in the mass of the state it enters.
    mass[ROOT] = 1;
    for (let layer = 0; layer < this.layers; layer++) {
      const first = this.firstLink[layer];
      const end = layer + 1 < this.layers ? this.firstLink[layer + 1] : this.links;
      let total: number = 0;
      for (let link = first; link < end; link++) {
        const gap = cost[to[link]] - pathCost[link];
        share[link] = gap === 0 ? mass[from[link]] : mass[from[link]] * Math.exp(gap / temperature);
        mass[to[link]] += share[link];
        total += share[link];
      }
      for (let link = first; link < end; link++) share[link] /= mass[to[link]] || 1;
      for (let state = this.firstState(layer); state < this.firstState(layer + 1); state++) mass[state] /= total;
    }

    // Backward. Each state hands its posterior back along its links, by their shares.
    const last = this.layers > 0 ? this.firstState(this.layers - 1) : this.states;
    let total: number = 0;
    for (let state = last; state < this.states; state++)
      total += mass[state] *= Math.exp((this.bestCost - cost[state]) / temperature);
    for (let state = last; state < this.states; state++) mass[state] /= total;
    mass.fill(0, 0, last);
    for (let link = this.links - 1; link >= 0; link--) mass[from[link]] += mass[to[link]] * share[link];
    return mass;
  }
}
