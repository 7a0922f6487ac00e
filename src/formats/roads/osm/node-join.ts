import type { OsmNode } from '../../osm/element.ts';
import { Buckets, bucketOf, HASH_BUCKETS, type SpillFile } from '../../spill.ts';

/** A node as one way uses it. */
export interface Vertex {
  nodeId: number;
  lon: number;
  lat: number;
  /** How often all ways use the node, and how often the open ones: 0, 1, or 2 for more. */
  uses: number;
  openUses: number;
  isBarrier: boolean;
}

const FILTER_BITS = 2 ** 28;
const USES_A_RANGE = 2 ** 19;
/** A node's facts are one number: its uses, then its open uses, in two bits each, then whether it is a barrier. */
const [OPEN_USE, BARRIER] = [4, 16];

/**
 * Gives ways the positions of their nodes in bounded memory: a hash join on disk, whose result is put
 * back in the order of asking. Call `ask` for every use of a node, `offer` for the nodes of the file,
 * and `join`; then `next` answers the questions one by one.
 */
export class NodeJoin {
  /** Node id, number of the use, 1 if by an open road. */
  private readonly uses: Buckets;
  /** Node id, lon, lat, twice its version plus 1 for a barrier. */
  private readonly nodes: Buckets;
  /** Number of the use, lon, lat, the node's facts; a bucket for each range of use numbers. */
  private readonly answers: Buckets;
  /**
   * A bit for the last digits of each wanted node: it keeps most nodes of buildings and fields off the disk. A hash
   * would scatter ids that come in runs all over the memory.
   */
  private readonly wanted = new Uint8Array(FILTER_BITS / 8);
  private range = new Float64Array(0);
  private asked = 0;
  private answered = 0;

  constructor(file: SpillFile) {
    this.uses = new Buckets(file, 3);
    this.nodes = new Buckets(file, 4);
    this.answers = new Buckets(file, 4);
  }

  ask(nodeId: number, isOpen: boolean): void {
    const bit = nodeId & (FILTER_BITS - 1);
    this.wanted[bit >>> 3] |= 1 << (bit & 7);
    this.uses.add(bucketOf(nodeId), nodeId, this.asked++, Number(isOpen));
  }

  /** Of two copies the later version holds, or else a barrier: Overpass may list a node again without its tags. */
  offer({ id, lon, lat, version = 0 }: OsmNode, isBarrier: boolean): void {
    const bit = id & (FILTER_BITS - 1);
    if (this.wanted[bit >>> 3] & (1 << (bit & 7)))
      this.nodes.add(bucketOf(id), id, lon, lat, 2 * version + Number(isBarrier));
  }

  join(): void {
    this.range = new Float64Array(3 * Math.min(USES_A_RANGE, this.asked));
    for (let bucket = 0; bucket < HASH_BUCKETS; bucket++) {
      const nodes = this.nodes.take(bucket);
      const uses = this.uses.take(bucket);
      if (uses.length === 0) continue;
      const indexOf = new Map<number, number>();
      for (let at = 0; at < nodes.length; at += 4) {
        const known = indexOf.get(nodes[at]);
        if (known === undefined || nodes[at + 3] >= nodes[4 * known + 3]) indexOf.set(nodes[at], at / 4);
      }

      const [counts, openCounts] = [0, 0].map(() => new Uint32Array(nodes.length / 4));
      const nodeOfUse = new Int32Array(uses.length / 3);
      for (let i = 0; i < nodeOfUse.length; i++) {
        const node = (nodeOfUse[i] = indexOf.get(uses[3 * i]) ?? -1);
        if (node < 0) continue;
        counts[node]++;
        openCounts[node] += uses[3 * i + 2];
      }
      nodeOfUse.forEach((node, i) => {
        if (node < 0) return;
        const use = uses[3 * i + 1];
        const facts =
          Math.min(2, counts[node]) + OPEN_USE * Math.min(2, openCounts[node]) + BARRIER * (nodes[4 * node + 3] & 1);
        this.answers.add(Math.floor(use / USES_A_RANGE), use, nodes[4 * node + 1], nodes[4 * node + 2], facts);
      });
    }
  }

  /** The answer to the next question, which was about `nodeId`: undefined where the file lacks that node. */
  next(nodeId: number): Vertex | undefined {
    const { range } = this;
    const at = (this.answered % USES_A_RANGE) * 3;
    if (at === 0) this.loadRange(this.answered / USES_A_RANGE);
    this.answered++;
    const facts = range[at + 2];
    if (facts === 0) return undefined;
    return {
      nodeId,
      lon: range[at],
      lat: range[at + 1],
      uses: facts & 3,
      openUses: (facts >> 2) & 3,
      isBarrier: facts >= BARRIER,
    };
  }

  private loadRange(index: number): void {
    const answers = this.answers.take(index);
    this.range.fill(0);
    for (let i = 0; i < answers.length; i += 4) {
      const at = (answers[i] % USES_A_RANGE) * 3;
      this.range[at] = answers[i + 1];
      this.range[at + 1] = answers[i + 2];
      this.range[at + 2] = answers[i + 3];
    }
  }
}
