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
  type GraphArrays,
} from './graph-arrays.ts';
import type { int } from './int.ts';
import { Stages } from './stages.ts';

export class Position {
  lat = NaN;
  lon = NaN;
}

/** What searches ask of a network: all but the ids of its edges. */
export class Graph {
  readonly edgeCount: int;
  /** @internal */
  readonly arrays: GraphArrays;
  private readonly stages: Stages;
  private idRanks = new Int32Array(0);

  /** @internal */
  constructor(arrays: GraphArrays) {
    this.arrays = arrays;
    this.edgeCount = arrays.lengthM.length;
    this.stages = new Stages(2 * arrays.lengthM.length, arrays.forbiddenSequences);
  }

  lengthM(edge: int): number {
    return this.arrays.lengthM[edge];
  }

  /** @internal The edge's place in the order of the ids. */
  idRank(edge: int): int {
    if (this.idRanks.length === 0) {
      this.idRanks = new Int32Array(this.edgeCount);
      for (let rank = 0; rank < this.edgeCount; rank++) this.idRanks[this.arrays.edgesById[rank]] = rank;
    }
    return this.idRanks[edge];
  }

  /** @internal */
  isWrongWay(arc: int): boolean {
    return (this.arrays.arcFlags[arc] & WRONG_WAY) !== 0;
  }

  /** @internal The traveller may not use the road: it is private, for buses, a track or being built. */
  isClosed(arc: int): boolean {
    return (this.arrays.arcFlags[arc] & CLOSED) !== 0;
  }

  /** @internal */
  isTunnel(arc: int): boolean {
    return (this.arrays.arcFlags[arc] & TUNNEL) !== 0;
  }

  /** @internal A ferry or a car train. */
  isFerry(arc: int): boolean {
    return (this.arrays.arcFlags[arc] & FERRY) !== 0;
  }

  /** @internal A stage is an arc, with any forbidden sequence that is under way. Each arc is also its own stage. */
  get stageCount(): int {
    return this.stages.count;
  }

  /** @internal */
  arcOfStage(stage: int): int {
    return this.stages.arcOf(stage);
  }

  /** @internal The stage of one who goes on to `toArc`. Nearly always it is that arc. */
  stageAfter(stage: int, toArc: int): int {
    const isPlain = stage < 2 * this.edgeCount && (this.arrays.arcFlags[stage] & BEGINS_SEQUENCE) === 0;
    return isPlain ? toArc : this.stages.after(stage, toArc);
  }

  /** @internal By a sign or a barrier. Given a mere arc, it knows nothing of the restrictions via a way. */
  isForbiddenTurn(fromStage: int, toArc: int): boolean {
    const fromArc = this.stages.arcOf(fromStage);
    if (fromArc !== fromStage && this.stages.endsSequence(fromStage, toArc)) return true;
    return (this.arrays.arcFlags[fromArc] & RESTRICTED) !== 0 && this.isListed(fromArc, toArc);
  }

  private isListed(fromArc: int, toArc: int): boolean {
    const { forbiddenFrom, forbiddenTo } = this.arrays;
    let first = 0;
    for (let end = forbiddenFrom.length; first < end;) {
      const middle = (first + end) >>> 1;
      if (forbiddenFrom[middle] < fromArc) first = middle + 1;
      else end = middle;
    }
    for (let turn = first; turn < forbiddenFrom.length && forbiddenFrom[turn] === fromArc; turn++) {
      if (forbiddenTo[turn] === toArc) return true;
    }
    return false;
  }

  /** @internal How many edges meet at the end of the arc, its own among them. */
  degreeAtEnd(arc: int): int {
    const { arcHead, leavingStart } = this.arrays;
    return leavingStart[arcHead[arc] + 1] - leavingStart[arcHead[arc]];
  }

  /** @internal Turns an offset in the arc's direction into one from its edge's source. */
  fromSourceM(arc: int, offsetM: number): number {
    return isForward(arc) ? offsetM : this.lengthM(edgeOf(arc)) - offsetM;
  }

  /** @internal The segment that holds the place `offsetM` from the edge's source. */
  segmentAt(edge: int, offsetM: number): int {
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
  locate(edge: int, offsetM: number, position: Position): void {
    const { vertexLon, vertexLat, vertexOffsetM } = this.arrays;
    const at = this.segmentAt(edge, offsetM);
    const startM: number = vertexOffsetM[at];
    const spanM = vertexOffsetM[at + 1] - startM;
    const share = spanM > 0 ? Math.min(1, (offsetM - startM) / spanM) : 0;
    const lon: number = vertexLon[at];
    const east = wrapDegrees((vertexLon[at + 1] - lon) / UNITS_PER_DEGREE);
    position.lon = wrapDegrees(lon / UNITS_PER_DEGREE + share * east);
    position.lat = (vertexLat[at] + share * (vertexLat[at + 1] - vertexLat[at])) / UNITS_PER_DEGREE;
  }
}
