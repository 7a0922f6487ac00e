import { Buckets, bucketOf, HASH_BUCKETS, hashId } from './spill.ts';
import type { SpillFile } from './spill.ts';

/** A node as one way uses it. */
export interface Vertex {
  nodeId: number;
  lon: number;
  lat: number;
  /** Ways use the node more than once. */
  shared: boolean;
}

const FILTER_BITS = 2 ** 28;
const USES_A_RANGE = 2 ** 19;

/**
 * Gives ways the positions of their nodes in bounded memory: a hash join on disk, whose result is put
 * back in the order of asking. Call `ask` for every use of a node, `offer` for the nodes of the file,
 * and `join`; then `next` answers the questions one by one.
 */
export class NodeJoin {
  /** Node id, number of the use. */
  private readonly uses: Buckets;
  /** Node id, lon, lat. */
  private readonly nodes: Buckets;
  /** Number of the use, lon, lat, count of the node's uses; a bucket for each range of use numbers. */
  private readonly answers: Buckets;
  /** One bit a hash of the wanted nodes: it keeps most nodes of buildings and fields off the disk. */
  private readonly wanted = new Uint8Array(FILTER_BITS / 8);
  private readonly range = new Float64Array(USES_A_RANGE * 3);
  private asked = 0;
  private answered = 0;

  constructor(file: SpillFile) {
    this.uses = new Buckets(file, 2);
    this.nodes = new Buckets(file, 3);
    this.answers = new Buckets(file, 4);
  }

  ask(nodeId: number): void {
    const bit = hashId(nodeId) % FILTER_BITS;
    this.wanted[bit >>> 3] |= 1 << (bit & 7);
    this.uses.add(bucketOf(nodeId), nodeId, this.asked++);
  }

  offer(nodeId: number, lon: number, lat: number): void {
    const bit = hashId(nodeId) % FILTER_BITS;
    if (this.wanted[bit >>> 3] & (1 << (bit & 7))) this.nodes.add(bucketOf(nodeId), nodeId, lon, lat);
  }

  join(): void {
    for (let bucket = 0; bucket < HASH_BUCKETS; bucket++) {
      const nodes = this.nodes.take(bucket);
      const uses = this.uses.take(bucket);
      const indexOf = new Map<number, number>();
      for (let i = 0; i < nodes.length; i += 3) indexOf.set(nodes[i], i / 3);

      const counts = new Uint32Array(nodes.length / 3);
      const nodeOfUse = new Int32Array(uses.length / 2);
      for (let i = 0; i < nodeOfUse.length; i++) {
        nodeOfUse[i] = indexOf.get(uses[2 * i]) ?? -1;
        if (nodeOfUse[i] >= 0) counts[nodeOfUse[i]]++;
      }
      nodeOfUse.forEach((node, i) => {
        if (node < 0) return;
        const use = uses[2 * i + 1];
        this.answers.add(Math.floor(use / USES_A_RANGE), use, nodes[3 * node + 1], nodes[3 * node + 2], counts[node]);
      });
    }
  }

  /** The answer to the next question, which was about `nodeId`: undefined where the file lacks that node. */
  next(nodeId: number): Vertex | undefined {
    const { range } = this;
    const at = (this.answered % USES_A_RANGE) * 3;
    if (at === 0) this.loadRange(this.answered / USES_A_RANGE);
    this.answered++;
    return range[at + 2] === 0 ? undefined : { nodeId, lon: range[at], lat: range[at + 1], shared: range[at + 2] > 1 };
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
