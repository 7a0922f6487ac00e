import type { Network } from '../../network/network.ts';
import { assemble } from '../assemble.ts';
import { CandidateSearch } from '../candidate-search.ts';
import type { Match } from '../match.ts';
import type { MatcherOptions } from '../options.ts';
import type { Pings } from '../trace.ts';
import { OFF_NETWORK, OUTLIER, Trail } from '../trail.ts';
import { Confidence, TEMPERATURE } from './confidence.ts';
import { buildWithEffort } from './effort.ts';
import { Evidence } from './evidence.ts';
import { Layers } from './layers.ts';
import * as moves from './moves.ts';
import { Observer } from './observations.ts';
import { WINDOW_M, isAtRest, projectOntoTrail, rescueOutliers, settle } from './placement.ts';

/** More pings than this in one place beside the route are a stay off the network, not a stray position. */
const MOST_STRAY_PINGS = 5;

/** The default model: weigh and thin the pings, build the lattice, decode it, lay the route, and rate it. */
export class Hmm {
  private readonly network: Network;
  private readonly search: CandidateSearch;
  private readonly evidence: Evidence;
  private readonly observer: Observer;
  private readonly layers: Layers;
  private readonly trail: Trail;
  private readonly confidence: Confidence;

  constructor(network: Network, options: MatcherOptions) {
    this.network = network;
    this.search = new CandidateSearch(network);
    this.evidence = new Evidence(network, options.noiseM);
    this.observer = new Observer();
    this.layers = new Layers(network, this.observer, options);
    this.trail = new Trail(network);
    this.confidence = new Confidence(network, this.layers, this.trail);
  }

  match(given: Pings): Match {
    const { pings, tracker, stale } = this.evidence.weigh(given);
    this.trail.clear(pings.count);
    this.observer.begin(this.evidence);
    this.layers.clear(tracker);
    buildWithEffort(this.observer, this.layers);
    const path = this.layers.lattice.bestPath();
    const legs = this.layRoute(path);
    this.placePings(pings, path, legs);
    this.confidence.rateLegs(path, legs);
    rescueOutliers(pings, this.trail, this.search);
    settle(pings, this.trail);
    for (const ping of stale) this.trail.placeAsLast(ping);
    const { clockTrusted, blindShare } = tracker;
    const assumptions = { noiseM: this.noiseByPing(given), clockTrusted, blindShare };
    return assemble(pings === given ? given : { ...given, time: pings.time }, this.trail, assumptions);
  }

  /** In whole centimetres, so that the pieces of a trip add up to the same mean as the whole. */
  private noiseByPing({ count, lat }: Pings): number[] {
    const { firstPings } = this.observer;
    const noiseM = Array<number>(count).fill(NaN);
    for (let layer = 0; layer < firstPings.length; layer++) {
      const end = layer + 1 < firstPings.length ? firstPings[layer + 1] : count;
      const roundedM = Math.round(100 * this.layers.noiseM[layer]) / 100;
      for (let ping = firstPings[layer]; ping < end; ping++) if (!Number.isNaN(lat[ping])) noiseM[ping] = roundedM;
    }
    return noiseM;
  }

  /** Gives the leg of each state of the path. */
  private layRoute(path: number[]): number[] {
    const { trail } = this;
    const { lattice } = this.layers;
    const { drives } = this.layers.linker;
    const legs: number[] = [];
    for (let layer = 0; layer < path.length; layer++) {
      const state = path[layer];
      const move = lattice.labelOf(state);
      if (move === moves.BEGIN) {
        trail.beginPart(lattice.arc[state]);
      } else if (moves.isDrive(move)) {
        if (move & moves.U_TURN) trail.turnRound(lattice.offsetM[path[layer - 1]]);
        const link = lattice.bestLinkTo(state);
        for (let i = move & moves.U_TURN ? 1 : 0; i < drives.arcsOf(link); i++) {
          const arc = drives.arcOf(link, i);
          trail.follow(arc, this.network.stageAfter(trail.stage[trail.legs - 1], arc));
        }
      }
      legs.push(trail.legs - 1);
    }
    return legs;
  }

  private placePings(pings: Pings, path: number[], legs: number[]): void {
    const { trail } = this;
    const { lattice } = this.layers;
    const { firstPings } = this.observer;
    const { stays } = this.evidence.trip;
    const posteriors = lattice.posteriors(TEMPERATURE);
    for (let layer = 0, nextStay = 0; layer < path.length; layer++) {
      const state = path[layer];
      const move = lattice.labelOf(state);
      const first = firstPings[layer];
      const end = layer + 1 < path.length ? firstPings[layer + 1] : pings.count;
      const stay = nextStay < stays.length && stays[nextStay].firstPing === first ? stays[nextStay++] : undefined;
      if (move === moves.OUTLIER || move === moves.OFF_NETWORK) {
        const isStray =
          move === moves.OUTLIER
            ? pings.lat.subarray(first, end).filter(Number.isFinite).length <= MOST_STRAY_PINGS
            : layer === 0 && path.length > 1 && lattice.labelOf(path[1]) === moves.BEGIN;
        for (let ping = first; ping < end; ping++) {
          if (!Number.isNaN(pings.lat[ping])) trail.status[ping] = isStray ? OUTLIER : OFF_NETWORK;
        }
        continue;
      }
      const windowM = Math.max(WINDOW_M, 3 * this.layers.noiseM[layer]);
      const confidence = trail.support(legs[layer], lattice, layer, posteriors);
      for (let ping = first; ping < end; ping++) {
        if (Number.isNaN(pings.lat[ping])) continue;
        trail.place(ping, legs[layer], lattice.offsetM[state]);
        trail.confidence[ping] = confidence;
        if (stay && isAtRest(pings, ping, stay, layer === 0, layer === path.length - 1)) continue;
        if (end - first > 1 || move === moves.STAND) projectOntoTrail(pings, ping, trail, this.search, windowM);
      }
    }
  }
}
