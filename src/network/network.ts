import { wrapDegrees } from '../geo/distance.ts';
import { edgeOf, isForward } from './arc.ts';
import {
  BEGINS_SEQUENCE,
  CLOSED,
  FERRY,
  RESTRICTED,
  TUNNEL,
  UNITS_PER_DEGREE,
  WRONG_WAY,
  unpack,
  type NetworkArrays,
} from './layout.ts';
import type { Profile } from './road.ts';
import { Stages } from './stages.ts';

export interface Position {
  lat: number;
  lon: number;
}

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
export class Network {
  /** The whole network. Save or send it, and open it again with `Network.fromBytes`. */
  readonly bytes: Uint8Array;
  readonly profile: Profile;
  readonly edgeCount: number;
  /** @internal */
  readonly arrays: NetworkArrays;
  private readonly stages: Stages;
  private ids: (string | undefined)[] | undefined;

  private constructor(bytes: Uint8Array) {
    const { profile, arrays } = unpack(bytes);
    this.bytes = bytes;
    this.profile = profile;
    this.arrays = arrays;
    this.edgeCount = arrays.lengthM.length;
    this.stages = new Stages(2 * this.edgeCount, arrays.forbiddenSequences);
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

  lengthM(edge: number): number {
    return this.arrays.lengthM[edge];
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

  /** @internal */
  isWrongWay(arc: number): boolean {
    return (this.arrays.arcFlags[arc] & WRONG_WAY) !== 0;
  }

  /** @internal The traveller may not use the road: it is private, for buses, a track or being built. */
  isClosed(arc: number): boolean {
    return (this.arrays.arcFlags[arc] & CLOSED) !== 0;
  }

  /** @internal */
  isTunnel(arc: number): boolean {
    return (this.arrays.arcFlags[arc] & TUNNEL) !== 0;
  }

  /** @internal A ferry or a car train. */
  isFerry(arc: number): boolean {
    return (this.arrays.arcFlags[arc] & FERRY) !== 0;
  }

  /** @internal A stage is an arc, with any forbidden sequence that is under way. Each arc is also its own stage. */
  get stageCount(): number {
    return this.stages.count;
  }

  /** @internal */
  arcOfStage(stage: number): number {
    return this.stages.arcOf(stage);
  }

  /** @internal The stage of one who goes on to `toArc`. Nearly always it is that arc. */
  stageAfter(stage: number, toArc: number): number {
    const isPlain = stage < 2 * this.edgeCount && (this.arrays.arcFlags[stage] & BEGINS_SEQUENCE) === 0;
    return isPlain ? toArc : this.stages.after(stage, toArc);
  }

  /** @internal By a sign or a barrier. Given a mere arc, it knows nothing of the restrictions via a way. */
  isForbiddenTurn(fromStage: number, toArc: number): boolean {
    const fromArc = this.stages.arcOf(fromStage);
    if (fromArc !== fromStage && this.stages.endsSequence(fromStage, toArc)) return true;
    return (this.arrays.arcFlags[fromArc] & RESTRICTED) !== 0 && this.isListed(fromArc, toArc);
  }

  private isListed(fromArc: number, toArc: number): boolean {
    const { forbiddenFrom, forbiddenTo } = this.arrays;
    const first = firstThat(0, forbiddenFrom.length, (turn) => forbiddenFrom[turn] >= fromArc);
    for (let turn = first; turn < forbiddenFrom.length && forbiddenFrom[turn] === fromArc; turn++) {
      if (forbiddenTo[turn] === toArc) return true;
    }
    return false;
  }

  /** @internal How many edges meet at the end of the arc, its own among them. */
  degreeAtEnd(arc: number): number {
    const { arcHead, leavingStart } = this.arrays;
    return leavingStart[arcHead[arc] + 1] - leavingStart[arcHead[arc]];
  }

  /** @internal The segment that holds the place `offsetM` from the edge's source. */
  segmentAt(edge: number, offsetM: number): number {
    const { vertexStart, vertexOffsetM } = this.arrays;
    let low = vertexStart[edge];
    let high = vertexStart[edge + 1] - 2;
    while (low < high) {
      const middle = (low + high + 1) >>> 1;
      if (vertexOffsetM[middle] <= offsetM) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  /** @internal Writes the place `offsetM` from the edge's source into `position`. */
  locate(edge: number, offsetM: number, position: Position): void {
    const { vertexLon, vertexLat, vertexOffsetM } = this.arrays;
    const at = this.segmentAt(edge, offsetM);
    const spanM = vertexOffsetM[at + 1] - vertexOffsetM[at];
    const share = spanM > 0 ? Math.min(1, (offsetM - vertexOffsetM[at]) / spanM) : 0;
    const east = wrapDegrees((vertexLon[at + 1] - vertexLon[at]) / UNITS_PER_DEGREE);
    position.lon = wrapDegrees(vertexLon[at] / UNITS_PER_DEGREE + share * east);
    position.lat = (vertexLat[at] + share * (vertexLat[at + 1] - vertexLat[at])) / UNITS_PER_DEGREE;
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
