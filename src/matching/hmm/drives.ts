import { withRoom } from '../../network/arrays.ts';
import type { Trail } from '../trail.ts';
import type { Route } from './route-search.ts';

/** For each state of the lattice, the arcs that the best drive into it enters. */
export class Drives {
  /** By state, where its record begins: the number of arcs, then the arcs. */
  private start = new Int32Array(256);
  private records = new Int32Array(1024);
  private used = 0;

  clear(): void {
    this.used = 0;
  }

  set(state: number, route: Route): void {
    const { used } = this;
    if (state >= this.start.length || used + route.arcs > this.records.length) {
      this.start = withRoom(this.start, state + 1);
      this.records = withRoom(this.records, used + route.arcs);
    }
    const { records } = this;
    this.start[state] = used;
    this.used += route.arcs;
    records[used] = route.arcs - 1;
    for (let last = route; last.arcs > 1; last = last.parent) records[used + last.arcs - 1] = last.arc;
  }

  lay(state: number, trail: Trail): void {
    const start = this.start[state];
    for (let i = 1; i <= this.records[start]; i++) trail.follow(this.records[start + i]);
  }
}
