// Whether a turn is forbidden may depend on more than the arc before it: a U-turn through a gap in the median is
// forbidden, but not the same turn for those who cross the street. So a traveller is at a stage: an arc, with the
// forbidden sequence that is under way. The stages form Aho and Corasick's automaton, as sequences may overlap.

interface Stage {
  arc: number;
  /** The stage of the same route without its oldest arcs: the longest that is one, or else the arc alone. */
  shorter: number;
}

/** The stages under `arcCount` are the arcs themselves, with no sequence begun. */
export class Stages {
  private readonly arcCount: number;
  private readonly begun: Stage[] = [];
  /** Both by `key` of a stage and the next arc. */
  private readonly onward = new Map<number, number>();
  private readonly forbidden = new Set<number>();

  /** `packed` is each sequence's length, then its arcs, at least three. */
  constructor(arcCount: number, packed: Int32Array) {
    this.arcCount = arcCount;
    let open: { arcs: Int32Array; stage: number }[] = [];
    for (let at = 0; at < packed.length; at += 1 + packed[at]) {
      open.push({ arcs: packed.subarray(at + 1, at + 1 + packed[at]), stage: packed[at + 1] });
    }
    // One arc of each at a time, so that a stage's shorter one is there before it.
    for (let index = 1; open.length > 0; index++) {
      for (const sequence of open) {
        const { arcs, stage } = sequence;
        if (index === arcs.length - 1) this.forbidden.add(this.key(stage, arcs[index]));
        else sequence.stage = this.onward.get(this.key(stage, arcs[index])) ?? this.add(stage, arcs[index]);
      }
      open = open.filter(({ arcs }) => index < arcs.length - 1);
    }
  }

  get count(): number {
    return this.arcCount + this.begun.length;
  }

  arcOf(stage: number): number {
    return stage < this.arcCount ? stage : this.begun[stage - this.arcCount].arc;
  }

  after(stage: number, next: number): number {
    for (; ; stage = this.shorter(stage)) {
      const onward = this.onward.get(this.key(stage, next));
      if (onward !== undefined || stage < this.arcCount) return onward ?? next;
    }
  }

  endsSequence(stage: number, next: number): boolean {
    for (; stage >= this.arcCount; stage = this.shorter(stage)) {
      if (this.forbidden.has(this.key(stage, next))) return true;
    }
    return false;
  }

  private add(from: number, arc: number): number {
    const stage = this.count;
    this.begun.push({ arc, shorter: from < this.arcCount ? arc : this.after(this.shorter(from), arc) });
    this.onward.set(this.key(from, arc), stage);
    return stage;
  }

  private shorter(stage: number): number {
    return this.begun[stage - this.arcCount].shorter;
  }

  private key(stage: number, next: number): number {
    return stage * this.arcCount + next;
  }
}
