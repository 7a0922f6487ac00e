// Whether a turn is forbidden may depend on more than the arc before it: a U-turn through a gap in the median is
// forbidden, but not the same turn for those who cross the street. So a traveller is at a stage: an arc, with the
// forbidden sequence that is under way. The stages form Aho and Corasick's automaton, as sequences may overlap.
import type { int } from './int.ts';

/** The stages under `arcCount` are the arcs themselves, with no sequence begun. */
export class Stages {
  private readonly arcCount: int;
  /** By stage beyond those: its arc, and the longest stage that is the same route without its oldest arcs. */
  private readonly arcs: int[] = [];
  private readonly shorters: int[] = [];
  /** Both by `key` of a stage and the next arc. */
  private readonly onward: Map<number, int> = new Map<number, int>();
  private readonly forbidden: Set<number> = new Set<number>();

  /** `packed` is each sequence's length, then its arcs, at least three. */
  constructor(arcCount: int, packed: Int32Array) {
    this.arcCount = arcCount;
    // One arc of each at a time, so that a stage's shorter one is there before it.
    const reached = new Int32Array(packed.length);
    for (let index = 1, isOpen = true; isOpen; index++) {
      isOpen = false;
      for (let at = 0; at < packed.length; at += 1 + packed[at]) {
        if (index >= packed[at]) continue;
        isOpen = true;
        const stage = index === 1 ? packed[at + 1] : reached[at];
        const arc = packed[at + 1 + index];
        const key = this.key(stage, arc);
        if (index === packed[at] - 1) this.forbidden.add(key);
        else reached[at] = this.onward.has(key) ? this.onward.get(key)! : this.add(stage, arc);
      }
    }
  }

  get count(): int {
    return this.arcCount + this.arcs.length;
  }

  arcOf(stage: int): int {
    return stage < this.arcCount ? stage : this.arcs[stage - this.arcCount];
  }

  after(stage: int, next: int): int {
    while (stage >= this.arcCount && !this.onward.has(this.key(stage, next))) stage = this.shorter(stage);
    return this.onward.has(this.key(stage, next)) ? this.onward.get(this.key(stage, next))! : next;
  }

  endsSequence(stage: int, next: int): boolean {
    for (; stage >= this.arcCount; stage = this.shorter(stage)) {
      if (this.forbidden.has(this.key(stage, next))) return true;
    }
    return false;
  }

  private add(from: int, arc: int): int {
    const stage = this.count;
    this.shorters.push(from < this.arcCount ? arc : this.after(this.shorter(from), arc));
    this.arcs.push(arc);
    this.onward.set(this.key(from, arc), stage);
    return stage;
  }

  private shorter(stage: int): int {
    return this.shorters[stage - this.arcCount];
  }

  private key(stage: number, next: int): number {
    return stage * this.arcCount + next;
  }
}
