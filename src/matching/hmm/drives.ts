import { withRoom } from '../../network/arrays.ts';
import type { int } from '../../network/int.ts';
import type { Route } from './route.ts';

/** For each link of the lattice that is a drive, the arcs that it enters, and the odds that each was passed by. */
export class Drives {
  /** By link, where its record begins: the number of arcs, where their odds begin or else -1, then the arcs. */
  private start = new Int32Array(256);
  private records = new Int32Array(1024);
  private used: int = 0;
  private odds = new Float64Array(256);
  private usedOdds: int = 0;

  clear(): void {
    this.used = this.usedOdds = 0;
  }

  /** A drive that sets out by turning round enters the arc on which its search began, too. */
  set(link: int, route: Route, turnsRound: boolean): void {
    const { used } = this;
    const arcs = turnsRound ? route.arcs : route.arcs - 1;
    if (link >= this.start.length || used + arcs + 2 > this.records.length) {
      this.start = withRoom(this.start, link + 1);
      this.records = withRoom(this.records, used + arcs + 2);
    }
    const { records } = this;
    this.start[link] = used;
    this.used += arcs + 2;
    records[used] = arcs;
    records[used + 1] = -1;
    for (let at = used + arcs + 1, last = route; at > used + 1; at--, last = last.parent) records[at] = last.arc;
  }

  /** How many arcs a drive enters. */
  arcsOf(link: int): int {
    return this.records[this.start[link]];
  }

  /** One of them, counted from 0. */
  arcOf(link: int, index: int): int {
    return this.records[this.start[link] + 2 + index];
  }

  /** `fromEnd` counts back from the drive's last arc. The drive's spare time is kept before the odds. */
  setOdds(link: int, fromEnd: Float64Array, spareS: number): void {
    const arcs = this.arcsOf(link);
    this.odds = withRoom(this.odds, this.usedOdds + arcs + 1);
    this.odds[this.usedOdds++] = spareS;
    this.records[this.start[link] + 1] = this.usedOdds;
    for (let back = arcs - 1; back >= 0; back--) this.odds[this.usedOdds++] = fromEnd[back];
  }

  replaceOdds(link: int, index: int, odds: number): void {
    this.odds[this.records[this.start[link] + 1] + index] = odds;
  }

  spareS(link: int): number {
    return this.oddsOf(link, -1);
  }

  hasOdds(link: int): boolean {
    return this.records[this.start[link] + 1] >= 0;
  }

  oddsOf(link: int, index: int): number {
    return this.odds[this.records[this.start[link] + 1] + index];
  }
}
