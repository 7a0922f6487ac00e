import type { PathSource } from '../../../src/matching/inverse-distance/paths.ts';
import { packLists } from '../../../src/network/arrays.ts';
import type { Received } from '../../../src/pipe/udf.ts';
import { ITEM_SEPARATOR, type LATTICE_CELLS } from './cells.ts';

type Rows = Received<typeof LATTICE_CELLS.paths>;

/** Rows of `paths`, indexed by their two arcs. */
export class PathRows {
  /** The entries of a first arc run from its start to that of the next, in the order of the last arc. */
  private readonly start: Int32Array;
  private readonly row: Int32Array;
  private readonly toArc: Int32Array;

  constructor(
    private readonly rows: Rows,
    private readonly arcs: Map<string, number>,
  ) {
    const [from, to] = [rows.from_arc, rows.to_arc].map(
      (names) => new Int32Array(names.map((name) => arcs.get(name!)!)),
    );
    const byLast = packLists(arcs.size, (add) => to.forEach((arc, row) => add(arc, row)));
    const byFirst = packLists(arcs.size, (add) => byLast.items.forEach((row) => add(from[row], row)));
    this.start = byFirst.start;
    this.row = byFirst.items;
    this.toArc = byFirst.items.map((row) => to[row]);
  }

  within(theta: number, gamma: number): PathSource {
    const { length_m, via } = this.rows;
    const mostM = Math.round(1000 * gamma) / 1000;
    return {
      lengthM: (fromArc, toArc) => {
        const row = this.shortest(fromArc, toArc, theta);
        return row >= 0 && length_m[row] <= mostM ? length_m[row] : Infinity;
      },
      via: (fromArc, toArc) =>
        via[this.shortest(fromArc, toArc, theta)]?.split(ITEM_SEPARATOR).map((name) => this.arcs.get(name)!) ?? [],
    };
  }

  /** The row of the shortest path of at most `theta` edges, or -1. */
  private shortest(fromArc: number, toArc: number, theta: number): number {
    const { depth, length_m } = this.rows;
    const end = this.start[fromArc + 1];
    let at = this.start[fromArc];
    for (let high = end; at < high;) {
      const middle = (at + high) >>> 1;
      if (this.toArc[middle] < toArc) at = middle + 1;
      else high = middle;
    }
    let best = -1;
    for (; at < end && this.toArc[at] === toArc; at++) {
      const row = this.row[at];
      if (depth[row] <= theta && (best < 0 || length_m[row] < length_m[best])) best = row;
    }
    return best;
  }
}
