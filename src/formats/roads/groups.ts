import { Buckets, HASH_BUCKETS, type SpillFile } from '../spill.ts';

const { imul } = Math;

/** Three multiplicative hashes of texts and whole numbers. Of a billion keys, two collide with a chance under 1e-9. */
export class Key {
  a = 0;
  b = 0;
  c = 0;

  /** Starts afresh. */
  of(text: string): this {
    this.a = 0x811c9dc5 | 0;
    this.b = 0x9e3779b9 | 0;
    this.c = 0x7f4a7c15;
    return this.and(text);
  }

  and(text: string): this {
    for (let i = 0; i < text.length; i++) this.andNumber(text.charCodeAt(i));
    return this.andNumber(-1);
  }

  andNumber(number: number): this {
    this.a = imul(this.a ^ (this.a >>> 15) ^ number, 0x2c1b3c6d);
    this.b = imul(this.b ^ (this.b >>> 13) ^ number, 0x85ebca6b);
    this.c = imul(this.c ^ (this.c >>> 16) ^ number, 0xc2b2ae35);
    return this;
  }
}

/** The records of one key, in the order in which they were added. It is reused for the next key. */
export interface Group {
  size: number;
  firsts: number[];
  seconds: number[];
}

/** Groups pairs of numbers by a key, on disk, so that no network is too large to check. */
export class Groups {
  private readonly buckets: Buckets;

  constructor(file: SpillFile) {
    this.buckets = new Buckets(file, 4);
  }

  add({ a, b, c }: Key, first: number, second = 0): void {
    this.buckets.add(a >>> 24, (b >>> 0) * 2 ** 21 + (a & 0x1fffff), c, first, second);
  }

  /** Empties it. */
  drain(visit: (group: Group) => void): void {
    const group: Group = { size: 0, firsts: [], seconds: [] };
    for (let bucket = 0; bucket < HASH_BUCKETS; bucket++) {
      const records = this.buckets.take(bucket);
      if (records.length === 0) continue;
      const { heads, next } = chain(records);
      for (const head of heads) {
        if (head < 0) continue;
        group.size = 0;
        for (let record = head; record >= 0; record = next[record], group.size++) {
          group.firsts[group.size] = records[4 * record + 2];
          group.seconds[group.size] = records[4 * record + 3];
        }
        visit(group);
      }
    }
  }
}

/** A hash table of each key's first record, and for each record the next one of its key; -1 for none. */
function chain(records: Float64Array): Record<'heads' | 'next', Int32Array> {
  const next = new Int32Array(records.length / 4);
  const bits = Math.ceil(Math.log2(next.length)) + 1;
  const heads = new Int32Array(2 ** bits).fill(-1);
  for (let record = next.length - 1; record >= 0; record--) {
    const [key, rest] = [records[4 * record], records[4 * record + 1]];
    let slot = rest >>> (32 - bits);
    while (heads[slot] >= 0 && (records[4 * heads[slot]] !== key || records[4 * heads[slot] + 1] !== rest)) {
      slot = (slot + 1) & (heads.length - 1);
    }
    next[record] = heads[slot];
    heads[slot] = record;
  }
  return { heads, next };
}
