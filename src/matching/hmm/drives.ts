import { withRoom } from '../../network/arrays.ts';
import type { Route } from './route-search.ts';

/** For each link of the lattice that is a drive, the arcs that it enters. */
export class Drives {
  /** By link, where its record begins: the number of arcs, then the arcs. */
  private start = new Int32Array(256);
  private records = new Int32Array(1024);
  private used = 0;

  clear(): void {
    this.used = 0;
  }

  /** A drive that sets out by turning round enters the arc on which its search began, too. */
  set(link: number, route: Route, turnsRound: boolean): void {
    const { used } = this;
    const arcs = turnsRound ? route.arcs : route.arcs - 1;
    if (link >= this.start.length || used + arcs >= this.records.length) {
      this.start = withRoom(this.start, link + 1);
      this.records = withRoom(this.records, used + arcs + 1);
    }
    const { records } = this;
    this.start[link] = used;
    this.used += arcs + 1;
    records[used] = arcs;
    for (let at = used + arcs, last = route; at > used; at--, last = last.parent) records[at] = last.arc;
  }

  /** How many arcs a drive enters. */
  arcsOf(link: number): number {
    return this.records[this.start[link]];
  }

  /** One of them, counted from 0. */
  arcOf(link: number, index: number): number {
    return this.records[this.start[link] + 1 + index];
  }
}
