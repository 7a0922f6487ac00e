import type { Network } from '../../network/network.ts';
import { assemble } from '../assemble.ts';
import { CandidateSearch } from '../candidate-search.ts';
import type { Match } from '../match.ts';
import type { MatcherOptions } from '../options.ts';
import type { Pings } from '../trace.ts';
import { OFF_NETWORK, OUTLIER, Trail } from '../trail.ts';
import { buildWithEffort } from './effort.ts';
import { Layers } from './layers.ts';
import * as moves from './moves.ts';
import { Observer } from './observations.ts';
import { projectOntoTrail, rescueOutliers, settle } from './placement.ts';

/** More pings than this in one place beside the route are a stay off the network, not a stray position. */
const MOST_STRAY_PINGS = 5;

/** The default model: thin the pings, build the lattice, decode it, lay the route, place every ping on it. */
export class Hmm {
  private readonly search: CandidateSearch;
  private readonly observer: Observer;
  private readonly layers: Layers;
  private readonly trail: Trail;

  constructor(network: Network, options: MatcherOptions) {
    this.search = new CandidateSearch(network);
    this.observer = new Observer();
    this.layers = new Layers(network, this.observer, options);
    this.trail = new Trail(network);
  }

  match(pings: Pings): Match {
    this.trail.clear(pings.count);
    this.observer.begin(pings);
    this.layers.clear();
    buildWithEffort(this.observer, this.layers);
    const path = this.layers.lattice.bestPath();
    this.placePings(pings, path, this.layRoute(path));
    rescueOutliers(pings, this.trail, this.search);
    settle(pings, this.trail);
    this.trail.trustLegsAsPings(pings.count);
    return assemble(pings, this.trail, { noiseM: this.noiseByPing(pings), clockTrusted: true });
  }

  /** In whole centimetres, so that the pieces of a trip add up to the same mean as the whole. */
  private noiseByPing({ count, lat }: Pings): number[] {
    const { firstPings } = this.observer;
    const noiseM: number[] = [];
    for (let ping = 0, layer = 0; ping < count; ping++) {
      if (ping === firstPings[layer + 1]) layer++;
      noiseM.push(Number.isNaN(lat[ping]) ? NaN : Math.round(100 * this.layers.noiseM[layer]) / 100);
    }
    return noiseM;
  }

  /** Gives the leg of each state of the path. */
  private layRoute(path: number[]): number[] {
    const { trail } = this;
    const { lattice } = this.layers;
    const legs: number[] = [];
    for (let layer = 0; layer < path.length; layer++) {
      const state = path[layer];
      const move = lattice.labelOf(state);
      if (move === moves.BEGIN) {
        trail.beginPart(lattice.arc[state]);
      } else if (moves.isDrive(move)) {
        if (move & moves.U_TURN) trail.turnRound(lattice.offsetM[path[layer - 1]]);
        this.layers.linker.drives.lay(state, trail);
      }
      legs.push(trail.legs - 1);
    }
    return legs;
  }

  private placePings(pings: Pings, path: number[], legs: number[]): void {
    const { trail } = this;
    const { lattice } = this.layers;
    const { firstPings } = this.observer;
    const posteriors = lattice.posteriors();
    for (let layer = 0; layer < path.length; layer++) {
      const state = path[layer];
      const move = lattice.labelOf(state);
      const first = firstPings[layer];
      const end = layer + 1 < path.length ? firstPings[layer + 1] : pings.count;
      if (move === moves.OUTLIER || move === moves.OFF_NETWORK) {
        const isStray =
          move === moves.OUTLIER
            ? end - first <= MOST_STRAY_PINGS
            : layer === 0 && path.length > 1 && lattice.labelOf(path[1]) === moves.BEGIN;
        for (let ping = first; ping < end; ping++) {
          if (!Number.isNaN(pings.lat[ping])) trail.status[ping] = isStray ? OUTLIER : OFF_NETWORK;
        }
        continue;
      }
      const confidence = trail.support(legs[layer], lattice, layer, posteriors);
      for (let ping = first; ping < end; ping++) {
        if (Number.isNaN(pings.lat[ping])) continue;
        trail.place(ping, legs[layer], lattice.offsetM[state]);
        trail.confidence[ping] = confidence;
        if (end - first > 1 || move === moves.STAND) projectOntoTrail(pings, ping, trail, this.search);
      }
    }
  }
}
