import { withRoom } from '../../network/arrays.ts';
import type { int } from '../../network/int.ts';
import { MOST_RIVAL_SCALES, rivalOdds, spareS, unsoughtOdds } from './doubts.ts';
import type { Drives } from './drives.ts';
import { chanceScaleM } from './route-choice.ts';
import type { RouteSearch } from './route-search.ts';
import { NO_OFFER, type Route } from './route.ts';
import type { Step } from './step.ts';

/**
 * The lattice holds only the likeliest way from one place to the next. The search saw the others, as offers: each
 * leaves the route and rejoins it, and lowers the confidence of the arcs that it passes by.
 */
export class Rivals {
  private readonly search: RouteSearch;
  private readonly drives: Drives;
  /** For each arc of the route, counted back from its last: the index of the route to it, and the odds against it. */
  private own = new Int32Array(64);
  private odds = new Float64Array(64);
  private arcs: int = 0;

  constructor(search: RouteSearch, drives: Drives) {
    this.search = search;
    this.drives = drives;
  }

  /** Rates the drive of a link, which follows this route of the last search to an offset on its arc. */
  rate(link: int, route: Route, offsetM: number, step: Step): void {
    this.count(route, offsetM, step);
    this.drives.setOdds(link, this.odds, spareS(step, route.freeFlowS + offsetM * route.secondsPerM));
  }

  /** For a spliced route: its last `shared` arcs are as doubtful as they are in the link `like`. */
  shareOdds(link: int, like: int, shared: int): void {
    const { drives } = this;
    for (let back = 1; back <= shared; back++) {
      drives.replaceOdds(link, drives.arcsOf(link) - back, drives.oddsOf(like, drives.arcsOf(like) - back));
    }
  }

  private count(route: Route, offsetM: number, step: Step): void {
    const { search } = this;
    const { routes, offerFrom, offerM, offerBefore } = search;
    const arcs = (this.arcs = route.arcs);
    const own = (this.own = withRoom(this.own, arcs));
    const odds = (this.odds = withRoom(this.odds, arcs));
    const freeFlowS = route.freeFlowS + offsetM * route.secondsPerM;
    const unsought = unsoughtOdds(step, route.lengthM + offsetM, freeFlowS);
    for (let back = 0, part = route; back < arcs; back++, part = part.parent) {
      own[back] = part.index;
      // A ping was taken on the first arc and on the last.
      odds[back] = back > 0 && back < arcs - 1 ? unsought : 0;
    }

    const mostM = MOST_RIVAL_SCALES * chanceScaleM(Math.max(0, route.lengthM));
    for (let rejoined = route; rejoined.arcs > 2; rejoined = rejoined.parent) {
      for (let offer = rejoined.offer; offer !== NO_OFFER; offer = offerBefore[offer]) {
        const excessM = Math.max(0, offerM[offer] - rejoined.weightedM);
        if (excessM > mostM) continue;
        const rival = routes[offerFrom[offer]];
        // Another origin's best way is a link of its own.
        if (rival.uTurns > rejoined.uTurns || offer === rival.origin.offer) continue;
        let fork = rival;
        while (fork.arcs > 1 && !this.isOwn(fork)) fork = fork.parent;
        if (fork.arcs >= rejoined.arcs - 1) continue;
        const firstPassed = routes[own[arcs - 1 - fork.arcs]];
        const scales = excessM / chanceScaleM(rejoined.lengthM - firstPassed.lengthM);
        if (scales > MOST_RIVAL_SCALES) continue;
        const moreS = search.freeFlowToEndS(rival) - rejoined.freeFlowS;
        const added = rivalOdds(step, scales, freeFlowS, rejoined.freeFlowS - firstPassed.freeFlowS, moreS);
        for (let back = arcs - rejoined.arcs + 1; back < arcs - fork.arcs; back++) odds[back] += added;
      }
    }
  }

  private isOwn(route: Route): boolean {
    return route.arcs <= this.arcs && this.own[this.arcs - route.arcs] === route.index;
  }
}
