import { metresPerLonDegree } from '../../geo/distance.ts';
import { edgeOf, isForward, reverseOf } from '../../network/arc.ts';
import type { Network } from '../../network/network.ts';
import { Plane } from '../../network/plane.ts';
import type { Trail } from '../trail.ts';
import type { Approaches } from './approaches.ts';
import { leastWeight, type Preferences } from './route-choice.ts';
import type { Route, RouteSearch } from './route-search.ts';

/** The odds of a rival that weighs the same as the route. They are under 1 because rivals overlap. */
const EQUAL_ODDS = 0.5;
/** There is seldom another way where the route is short, or not much longer and straight. */
const SHORT_M = { winding: 150, straight: 600 };
const STRAIGHT_SHARE = 0.95;
/** Rivals are sought up to so many scales heavier. */
const MOST_SCALES = 3;
/** The odds of all those beyond grow as a route rests on the guess that it was the fastest. */
const UNSOUGHT_ODDS = 0.04;

/**
 * The extra weight that lowers a rival's odds by a factor e. What a weight leaves out adds up by chance along a way,
 * so this grows with the root of its length.
 */
const scaleM = (lengthM: number): number => 4.5 * Math.sqrt(lengthM + 1);

/**
 * The lattice holds only the likeliest way from one place to the next. This finds the other ways: each leaves the
 * route and rejoins it, and lowers the confidence of the legs that it passes by.
 */
export class Rivals {
  private readonly network: Network;
  private readonly search: RouteSearch;
  private readonly approaches: Approaches;
  private readonly aim = new Plane();
  private readonly position = { lat: NaN, lon: NaN };

  constructor(network: Network, search: RouteSearch, approaches: Approaches) {
    this.network = network;
    this.search = search;
    this.approaches = approaches;
  }

  /** For the legs between `first` and `last`, on which no ping was taken. */
  discount(trail: Trail, first: number, last: number, preferences: Preferences): void {
    if (!this.mayHaveRivals(trail, first, last)) return;
    const routes = this.routesBetween(trail, first, last, preferences);
    // The route itself, as far as each leg. One that breaks the law or turns in a street is not among those searched.
    const own = routes.slice(0, 1);
    for (const route of routes) {
      const leg = first + own.length;
      if (leg <= last && route.parent === own.at(-1) && route.arc === trail.arc[leg] && route.arcs > 1) own.push(route);
    }
    if (first + own.length <= last) return;

    const { arcHead } = this.network.arrays;
    const isOwn = (route: Route): boolean => own[route.arcs - 1] === route;
    const leaving = new Map(own.slice(2).map((route) => [arcHead[reverseOf(route.arc)], route]));
    const odds = own.map(() => UNSOUGHT_ODDS * preferences.slownessWeight);
    for (const rival of routes) {
      const rejoined = leaving.get(arcHead[rival.arc]);
      if (!rejoined || isOwn(rival) || rival.uTurns > 0) continue;
      let fork = rival.parent;
      while (!isOwn(fork)) fork = fork.parent;
      const [from, to] = [fork.arcs, rejoined.arcs - 1];
      if (from >= to) continue;
      const excessM = Math.max(0, this.search.weightOnto(rival, rejoined.arc) - rejoined.weightedM);
      const rivalOdds = EQUAL_ODDS * Math.exp(-excessM / scaleM(rejoined.lengthM - own[from].lengthM));
      for (let i = from; i < to; i++) odds[i] += rivalOdds;
    }
    for (let leg = first + 1; leg < last; leg++) trail.legConfidence[leg] /= 1 + odds[leg - first];
  }

  /** It also aims the search at the start of the last leg. */
  private mayHaveRivals(trail: Trail, first: number, last: number): boolean {
    const { network, position, aim } = this;
    const lengthM = trail.startAlongM[last] - trail.endAlongM(first);
    if (lengthM < SHORT_M.winding) return false;
    const target = trail.arc[last];
    network.locate(edgeOf(target), isForward(target) ? 0 : network.lengthM(edgeOf(target)), position);
    aim.centreOn(position.lat, position.lon, metresPerLonDegree(position.lat));
    this.approaches.aimAt(aim, 0);
    this.approaches.pass(trail.arc[first]);
    return lengthM > SHORT_M.straight || this.approaches.endDistanceM < STRAIGHT_SHARE * lengthM;
  }

  /** The likeliest route to each arc that a rival could use, in the order found. They last until the next search. */
  private routesBetween(trail: Trail, first: number, last: number, preferences: Preferences): Route[] {
    const { network, search, approaches } = this;
    const target = trail.arc[last];
    search.lawless = false;

    const lengthM = trail.startAlongM[last] - trail.endAlongM(first);
    // Until the route itself is found, a bound that holds if it is lawful.
    let mostM = 2 * lengthM + 500;
    const routes: Route[] = [];
    const start = search.begin(
      trail.arc[first],
      trail.stage[first],
      network.lengthM(edgeOf(trail.arc[first])),
      preferences,
    );
    for (let route: Route | undefined = start; route; route = search.next()) {
      routes.push(route);
      if (route.arc === target && route !== start)
        mostM = Math.min(mostM, route.weightedM + MOST_SCALES * scaleM(lengthM));
      approaches.pass(route.arc);
      const endM = route.weightedM + network.lengthM(edgeOf(route.arc)) * route.weight;
      const spareM = mostM - endM - approaches.endDistanceM * leastWeight(preferences);
      if (spareM >= 0) search.extend(route, approaches, spareM);
    }
    return routes;
  }
}
