import { ReadingError } from '../../errors.ts';
import type { RoadEdge } from '../../network/road.ts';
import { Buckets, HASH_BUCKETS, type SpillFile } from './spill.ts';

/** Fewer edges than this may well be a star or a line, mostly loose ends. */
const MIN_EDGES_TO_JUDGE = 20;

/** What is wrong with an edge list as a whole. Ids wait on disk as hashes, so no list is too long to check. */
export class EdgeChecks {
  /** Two hashes of the id, and the line. */
  private readonly ids: Buckets;
  /** Two hashes of the junction at each end. */
  private readonly ends: Buckets;
  private edges = 0;

  constructor(file: SpillFile) {
    this.ids = new Buckets(file, 3);
    this.ends = new Buckets(file, 2);
  }

  add(edge: RoadEdge, line: number): void {
    this.edges++;
    addHashed(this.ids, edge.edgeId, line);
    addHashed(this.ends, edge.source, 0);
    addHashed(this.ends, edge.target, 0);
  }

  requireDistinctIds(file: string): void {
    for (let bucket = 0; bucket < HASH_BUCKETS; bucket++) {
      const records = this.ids.take(bucket);
      const seen = new Map<number, number>();
      for (let at = 0; at < records.length; at += 3) {
        const before = seen.get(records[at]);
        if (before !== undefined && records[before + 1] === records[at + 1]) {
          throw new ReadingError(
            `${file}:${records[at + 2]}: this edge has the id of the one at ${file}:${records[before + 2]}. ` +
              'Name a column of distinct ids with --column edge_id=NAME, or number the rows with --column edge_id=none.',
          );
        }
        seen.set(records[at], at);
      }
    }
  }

  /** Whether so many ends meet no other edge that routes will hardly be found. Towns have about one in ten. */
  isMostlyLoose(): boolean {
    let loose = 0;
    for (let bucket = 0; bucket < HASH_BUCKETS; bucket++) {
      const keys = this.ends
        .take(bucket)
        .filter((_, at) => at % 2 === 0)
        .sort();
      keys.forEach((key, i) => (loose += key !== keys[i - 1] && key !== keys[i + 1] ? 1 : 0));
    }
    return this.edges >= MIN_EDGES_TO_JUDGE && loose > 0.3 * 2 * this.edges;
  }
}

/** Three multiplicative hashes, 93 bits in all: a billion ids collide with a chance under one in a billion. */
function addHashed(buckets: Buckets, id: string, line: number): void {
  let [a, b, c] = [0x811c9dc5, 0x9e3779b9, 0x7f4a7c15];
  for (let i = 0; i < id.length; i++) {
    const code = id.charCodeAt(i);
    a = Math.imul(a ^ (a >>> 15) ^ code, 0x2c1b3c6d);
    b = Math.imul(b ^ (b >>> 13) ^ code, 0x85ebca6b);
    c = Math.imul(c ^ (c >>> 16) ^ code, 0xc2b2ae35);
  }
  buckets.add(a >>> 24, (b >>> 0) * 2 ** 21 + (a & 0x1fffff), c, line);
}
