import { edgeOf, isForward } from './arc.ts';
import { Graph } from './graph.ts';
import { UNITS_PER_DEGREE, unpack, type NetworkArrays } from './layout.ts';
import type { Profile } from './road.ts';

const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });

/** The first of `low` up to `high` that passes a test which, once passed, stays passed; `high` when none does. */
function firstThat(low: number, high: number, passes: (index: number) => boolean): number {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (passes(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** A road network, compiled to one flat buffer that is both its memory layout and its file format. Read only. */
export class Network extends Graph {
  /** The whole network. Save or send it, and open it again with `Network.fromBytes`. */
  readonly bytes: Uint8Array;
  readonly profile: Profile;
  /** @internal */
  declare readonly arrays: NetworkArrays;
  private ids: (string | undefined)[] | undefined;

  private constructor(bytes: Uint8Array) {
    const { profile, arrays } = unpack(bytes);
    super(arrays);
    this.bytes = bytes;
    this.profile = profile;
  }

  /** Opens a network in place. The bytes are copied only when they don't begin at a multiple of 8 in their buffer. */
  static fromBytes(bytes: Uint8Array): Network {
    return new Network(bytes.byteOffset % 8 === 0 ? bytes : new Uint8Array(bytes));
  }

  /** Edges are numbered from 0, in an order of the network's own. */
  edgeId(edge: number): string {
    const { idBytes, idStart } = this.arrays;
    this.ids ??= Array.from<undefined>({ length: this.edgeCount });
    return (this.ids[edge] ??= utf8.decode(idBytes.subarray(idStart[edge], idStart[edge + 1])));
  }

  /** The number of the edge with this id. */
  findEdge(edgeId: string): number | undefined {
    const { edgesById } = this.arrays;
    const rank = firstThat(0, this.edgeCount, (other) => this.edgeId(edgesById[other]) >= edgeId);
    return rank < this.edgeCount && this.edgeId(edgesById[rank]) === edgeId ? edgesById[rank] : undefined;
  }

  osmWayId(edge: number): number | null {
    const id = this.arrays.osmWayId[edge];
    return Number.isNaN(id) ? null : id;
  }

  speedKmh(edge: number): number | null {
    return this.arrays.speedKmh[edge] || null;
  }

  /** The edge as lon, lat, lon, lat… from source to target. */
  line(edge: number): number[] {
    const { vertexStart, vertexLon, vertexLat } = this.arrays;
    const line: number[] = [];
    for (let vertex = vertexStart[edge]; vertex < vertexStart[edge + 1]; vertex++) {
      line.push(vertexLon[vertex] / UNITS_PER_DEGREE, vertexLat[vertex] / UNITS_PER_DEGREE);
    }
    return line;
  }

  /** @internal Appends the arc's vertices after `fromM` and before `toM`, both measured in its direction. */
  appendVertices(arc: number, fromM: number, toM: number, line: [number, number][]): void {
    const { vertexStart, vertexLon, vertexLat, vertexOffsetM, lengthM } = this.arrays;
    const edge = edgeOf(arc);
    const first = vertexStart[edge];
    const last = vertexStart[edge + 1] - 1;
    for (let i = 1; i < last - first; i++) {
      const vertex = isForward(arc) ? first + i : last - i;
      const atM = isForward(arc) ? vertexOffsetM[vertex] : lengthM[edge] - vertexOffsetM[vertex];
      if (atM > fromM && atM < toM)
        line.push([vertexLon[vertex] / UNITS_PER_DEGREE, vertexLat[vertex] / UNITS_PER_DEGREE]);
    }
  }
}
