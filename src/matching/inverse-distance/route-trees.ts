import { withRoom } from '../../network/arrays.ts';
import { NO_ROUTE, type Branches } from './branches.ts';

// The words of a slot. The key is 0 when empty, or else the arc plus 1, negated when superseded.
const KEY = 0;
const PARENT = 1;
const LENGTH = 2;
const WORDS = 3;
const SLOTS_PER_BRANCH = 1.5;

/**
 * The cache of route searches: for each source arc, a hash table of the routes from its end.
 * All tables share one buffer of a fixed size, which is emptied when it is full.
 * A route is known by its place in the buffer, and lasts until the next `store`.
 */
export class RouteTrees {
  private words: Int32Array;
  private used = 0;
  private placeOf = new Int32Array(256);
  /** By source arc: where its table begins, and its number of slots. */
  private readonly tables: Int32Array;

  constructor(arcCount: number, budgetMb: number) {
    this.words = new Int32Array(Math.floor(budgetMb * 2 ** 18));
    this.tables = new Int32Array(2 * arcCount);
  }

  has(source: number): boolean {
    return this.tables[2 * source + 1] > 0;
  }

  store(source: number, branches: Branches): void {
    const slots = Math.ceil(branches.count * SLOTS_PER_BRANCH) + 1;
    const start = this.allocate(slots * WORDS);
    const end = start + slots * WORDS;
    const words = this.words;
    const placeOf = (this.placeOf = withRoom(this.placeOf, branches.count));
    for (let branch = 0; branch < branches.count; branch++) {
      const arc = branches.arc[branch];
      let at = start + homeSlot(arc, slots) * WORDS;
      while (words[at + KEY] !== 0) at = at + WORDS === end ? start : at + WORDS;
      placeOf[branch] = at;
      words[at + KEY] = branches.superseded[branch] ? -(arc + 1) : arc + 1;
      words[at + LENGTH] = branches.lengthMm[branch];
    }
    for (let branch = 0; branch < branches.count; branch++) {
      const parent = branches.parent[branch];
      words[placeOf[branch] + PARENT] = parent === NO_ROUTE ? NO_ROUTE : placeOf[parent];
    }
    this.tables[2 * source] = start;
    this.tables[2 * source + 1] = slots;
  }

  private allocate(size: number): number {
    if (this.used + size > this.words.length) {
      this.words.fill(0, 0, this.used);
      this.tables.fill(0);
      this.used = 0;
    }
    // One search must fit, whatever the budget.
    if (size > this.words.length) {
      this.words = new Int32Array(size);
    }
    this.used += size;
    return this.used - size;
  }

  /** The route from the end of `source`, whose search must be stored, to the start of `target`; or NO_ROUTE. */
  find(source: number, target: number): number {
    const words = this.words;
    const start = this.tables[2 * source];
    const slots = this.tables[2 * source + 1];
    const end = start + slots * WORDS;
    for (let at = start + homeSlot(target, slots) * WORDS; ; at = at + WORDS === end ? start : at + WORDS) {
      if (words[at + KEY] === target + 1) return at;
      if (words[at + KEY] === 0) return NO_ROUTE;
    }
  }

  lengthMm(route: number): number {
    return this.words[route + LENGTH];
  }

  /** The arcs between the source and the target, in the order of travel. */
  via(route: number): number[] {
    const arcs: number[] = [];
    for (let at = this.words[route + PARENT]; at !== NO_ROUTE; at = this.words[at + PARENT]) {
      arcs.push(Math.abs(this.words[at + KEY]) - 1);
    }
    return arcs.reverse();
  }
}

/** Fibonacci hashing, scaled to a table of any size. */
function homeSlot(arc: number, slots: number): number {
  return ((Math.imul(arc, 0x9e3779b1) >>> 1) * slots * 2 ** -31) | 0;
}
