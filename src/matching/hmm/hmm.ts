import type { Network } from '../../network/network.ts';
import { assemble } from '../assemble.ts';
import { CandidateSearch } from '../candidates.ts';
import type { Match } from '../match.ts';
import type { MatcherOptions } from '../options.ts';
import type { Pings } from '../trace.ts';
import { MATCHED, OFF_NETWORK, OUTLIER, Trail } from '../trail.ts';
import { Layers } from './layers.ts';
import { AWAY, BEGIN, LAWLESS, SKIP, STAND, U_TURN } from './moves.ts';
import { Observer } from './observations.ts';
import { projectOntoTrail, settle } from './placement.ts';
import { T } from './probability.ts';

/** The default model: thin the pings, build the lattice, decode it, lay the route, place every ping on it. */
export class Hmm {
  readonly #search: CandidateSearch;
  readonly #observer: Observer;
  readonly #layers: Layers;
  readonly #trail: Trail;

  constructor(network: Network, options: MatcherOptions) {
    this.#search = new CandidateSearch(network);
    this.#observer = new Observer(this.#search, options.tau, options.alpha ?? T.alpha);
    this.#layers = new Layers(network, this.#search, options);
    this.#trail = new Trail(network);
  }

  match(pings: Pings): Match {
    const trail = this.#trail;
    const layers = this.#layers;
    const { lattice } = layers;
    trail.clear(pings.count);
    layers.begin();
    this.#observer.begin(pings);
    const firstPing: number[] = [];
    for (let observation = this.#observer.next(); observation; observation = this.#observer.next()) {
      layers.add(observation);
      firstPing.push(observation.firstPing);
    }
    firstPing.push(pings.count);

    const path = lattice.bestPath();
    const legs = path.map((state, layer) => {
      this.#lay(path[layer - 1], state);
      return trail.legs - 1;
    });
    const posteriors = lattice.posteriors();
    path.forEach((state, layer) => {
      const move = lattice.labelOf(state);
      const size = firstPing[layer + 1] - firstPing[layer];
      const stray =
        move === SKIP
          ? size <= 5
          : move === AWAY && layer === 0 && path.length > 1 && lattice.labelOf(path[1]) === BEGIN;
      const placed = move !== SKIP && move !== AWAY;
      const confidence = placed
        ? trail.support(legs[layer], layers.arc, posteriors, lattice.firstState(layer), lattice.firstState(layer + 1))
        : 0;
      for (let ping = firstPing[layer]; ping < firstPing[layer + 1]; ping++) {
        if (Number.isNaN(pings.lat[ping])) continue;
        trail.status[ping] = placed ? MATCHED : stray ? OUTLIER : OFF_NETWORK;
        if (!placed) continue;
        trail.place(ping, legs[layer], layers.offsetM[state]);
        trail.confidence[ping] = confidence;
        if (size > 1 || move === STAND) projectOntoTrail(pings, ping, trail, this.#search);
      }
    });
    settle(pings, trail);
    return assemble(pings, trail);
  }

  #lay(before: number, state: number): void {
    const trail = this.#trail;
    const layers = this.#layers;
    const move = layers.lattice.labelOf(state);
    const arc = layers.arc[state];
    if (move === BEGIN) return trail.beginPart(arc);
    if (move === STAND || move === SKIP || move === AWAY) return;
    let offsetM = layers.offsetM[before];
    if (move & U_TURN) {
      trail.turnRound(offsetM);
      offsetM = trail.fromM[trail.legs - 1];
    }
    const from = trail.arc[trail.legs - 1];
    if (from === arc && layers.offsetM[state] >= offsetM) return;
    const router = move & LAWLESS ? layers.lawless : layers.legal;
    router.explore(from, layers.reach[state]);
    for (const via of router.trees.via(router.trees.find(from, arc))) trail.follow(via);
    trail.follow(arc);
  }
}
