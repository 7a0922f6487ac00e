import type { WayUse } from '../profiles.ts';
import { Buckets, bucketOf, HASH_BUCKETS, type SpillFile, Spool } from '../../spill.ts';

export interface Way extends WayUse {
  id: number;
  nodeIds: number[];
  /** Of a ferry's whole crossing. */
  durationS: number | undefined;
}

const NO_ROAD = -1;
/** A city's ways never go to disk. */
const WAYS = { aPage: 10_000, held: 60_000 };

/** Roads on disk, each in its latest version: extracts overlap, and a second copy would make a junction of every node. */
export class LatestWays {
  private readonly ways: Spool<Way>;
  /** Id, version, and the index among the roads. */
  private readonly versions: Buckets;
  private isLatest: Uint8Array | undefined;

  constructor(file: SpillFile) {
    this.ways = new Spool(file, WAYS.aPage, WAYS.held);
    this.versions = new Buckets(file, 3);
  }

  /** A version that is no road still replaces the earlier ones. */
  add(id: number, version: number, road: Way | undefined): void {
    this.versions.add(bucketOf(id), id, version, road ? this.ways.length : NO_ROAD);
    if (road) this.ways.push(road);
  }

  *[Symbol.iterator](): Generator<Way> {
    const isLatest = (this.isLatest ??= this.findLatest());
    let index = 0;
    for (const way of this.ways) if (isLatest[index++]) yield way;
  }

  private findLatest(): Uint8Array {
    const isLatest = new Uint8Array(this.ways.length);
    for (let bucket = 0; bucket < HASH_BUCKETS; bucket++) {
      const records = this.versions.take(bucket);
      if (records.length === 0) continue;
      const best = new Map<number, number>();
      for (let at = 0; at < records.length; at += 3) {
        const known = best.get(records[at]);
        // Overpass may list a way again without its tags.
        const wins =
          known === undefined ||
          records[at + 1] > records[known + 1] ||
          (records[at + 1] === records[known + 1] && records[known + 2] === NO_ROAD);
        if (wins) best.set(records[at], at);
      }
      for (const at of best.values()) if (records[at + 2] !== NO_ROAD) isLatest[records[at + 2]] = 1;
    }
    return isLatest;
  }
}
