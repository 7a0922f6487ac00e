import { metresPerLonDegree } from '../../geo/distance.ts';
import { edgeOf, isForward } from '../../network/arc.ts';
import type { Network } from '../../network/network.ts';
import { Plane } from '../../network/plane.ts';
import { NO_ROUTE } from '../branches.ts';
import { RouteTrees } from '../route-trees.ts';
import { T } from './probability.ts';
import { RouteSearch, type Aim } from './route-search.ts';

/**
 * Gives the likeliest routes from one arc to those near the next ping. Short searches go in every direction and are
 * cached. Long ones would be too large for that and seldom come again, so they are aimed at the ping and forgotten.
 * The routes are the same either way.
 */
export class Router {
  /** Of the last route found, from the end of the source to the start of the target. */
  cost = NaN;
  lengthM = NaN;
  timeS = NaN;

  private readonly network: Network;
  private readonly search: RouteSearch;
  private readonly trees: RouteTrees;
  private readonly aim: Aim = { plane: new Plane(), radiusM: 0, lastArc: -1 };
  private readonly lastAim: Aim = { plane: new Plane(), radiusM: 0, lastArc: -1 };
  private source = 0;
  /** How far the aimed search that `search` holds went; 0 when it holds none for this source. */
  private aimedReach = 0;

  constructor(network: Network, options: { cacheMb: number; lawless: boolean }) {
    this.network = network;
    this.search = new RouteSearch(network, options.lawless);
    this.trees = new RouteTrees(2 * network.edgeCount, options.cacheMb);
  }

  /** The targets that follow all have a place within `radiusM` of the plane's centre. */
  aimAt(plane: Plane, radiusM: number): void {
    this.aim.plane = plane;
    this.aim.radiusM = radiusM;
  }

  setOut(source: number): void {
    this.source = source;
    this.aimedReach = 0;
  }

  /**
   * Whether the cheapest route to the start of `target` costs less than `reach`.
   * `reachOn` is that reach plus the cost along the target to its place near the aim.
   */
  find(target: number, reach: number, reachOn: number): boolean {
    const { trees, source } = this;
    let route = trees.reach(source) > 0 ? trees.find(source, target) : NO_ROUTE;
    if (route === NO_ROUTE) {
      if (trees.reach(source) >= reach) return false;
      if (reach > T.cached) return this.findAimed(target, reach, reachOn);
      this.grow(reach);
      route = trees.find(source, target);
      if (route === NO_ROUTE) return false;
    }
    this.cost = trees.cost(route);
    this.lengthM = trees.lengthM(route);
    this.timeS = trees.timeS(route);
    return this.cost < reach;
  }

  private grow(reach: number): void {
    // Going further than asked spares most repeats.
    const further = Math.ceil(reach * T.head + T.head0);
    this.search.run(this.source, further, undefined);
    this.trees.store(this.source, further, this.search.branches);
    this.aimedReach = 0;
  }

  private findAimed(target: number, reach: number, reachOn: number): boolean {
    if (this.aimedReach < reachOn)
      this.search.run(this.source, (this.aimedReach = Math.ceil(1.05 * reachOn)), this.aim);
    const branch = this.search.branchTo(target);
    if (branch === NO_ROUTE) return false;
    // Rounded as the cache rounds, so that no result depends on what is cached.
    const { branches } = this.search;
    this.cost = Math.fround(branches.cost[branch]);
    this.lengthM = Math.fround(branches.lengthM[branch]);
    this.timeS = Math.fround(branches.timeS[branch]);
    return this.cost < reach;
  }

  /** The arcs between two arcs, for which `find` has found a route at some time. */
  via(source: number, target: number): number[] {
    const { trees, search, lastAim } = this;
    const route = trees.reach(source) > 0 ? trees.find(source, target) : NO_ROUTE;
    if (route !== NO_ROUTE) return trees.via(route);
    const start = { lat: NaN, lon: NaN };
    this.network.locate(edgeOf(target), isForward(target) ? 0 : this.network.lengthM(edgeOf(target)), start);
    lastAim.plane.centreOn(start.lat, start.lon, metresPerLonDegree(start.lat));
    lastAim.lastArc = target;
    search.run(source, 2 ** 29, lastAim);
    this.aimedReach = 0;
    return search.branches.via(search.branchTo(target));
  }
}
