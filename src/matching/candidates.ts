import { METRES_PER_DEGREE, metresPerLonDegree } from '../geo/distance.ts';
import { arcOf, edgeOf, isForward, reverseOf } from '../network/arc.ts';
import { withRoom } from '../network/arrays.ts';
import { bucketOf, columnOf, columnsIn, rowOf } from '../network/grid.ts';
import { UNITS_PER_DEGREE, type NetworkArrays } from '../network/layout.ts';
import type { Network } from '../network/network.ts';

const NORTH_M_PER_UNIT = METRES_PER_DEGREE / UNITS_PER_DEGREE;
const HALF_TURN = 180 * UNITS_PER_DEGREE;
/** Two feet of one ping on the same edge are two places only when this far apart along it, as on a hairpin. */
const DISTINCT_M = 30;

/** A place on an edge where a ping may have been taken. */
export class Candidate {
  edge = 0;
  /** From the edge's source. */
  offsetM = NaN;
  distanceM = NaN;
  /** From the place to the ping. */
  errorEastM = NaN;
  errorNorthM = NaN;
  /** The edge's direction there, as a unit vector. */
  east = NaN;
  north = NaN;
}

/** The candidates of one ping, nearest first. The list and its items are reused from ping to ping. */
export class Candidates {
  count = 0;
  readonly items: Candidate[] = [];

  add(): Candidate {
    if (this.count === this.items.length) this.items.push(new Candidate());
    return this.items[this.count++];
  }
}

/** Projects pings onto the roads, in a plane that touches the Earth at the ping. */
export class CandidateSearch {
  readonly #network: Network;
  readonly #arrays: NetworkArrays;
  #lon = NaN;
  #lat = NaN;
  #eastMPerUnit = NaN;
  /** Of the last segment projected onto: how far along it the foot lies (below 0 or above 1: beyond an end). */
  #share = NaN;
  #found = 0;
  #segments = new Int32Array(64);
  #squares = new Float64Array(64);

  constructor(network: Network) {
    this.#network = network;
    this.#arrays = network.arrays;
  }

  /** The nearest point of each of the `limit` nearest edges within the radius. Ties go to the lower edge. */
  nearestEdges(lat: number, lon: number, radiusM: number, limit: number, into: Candidates): void {
    this.#scan(lat, lon, radiusM, false);
    this.#collect(limit, Infinity, into);
  }

  /** The `limit` nearest places where a road passes closest, however the road happens to be cut into edges. */
  closestApproaches(lat: number, lon: number, radiusM: number, limit: number, into: Candidates): void {
    this.#scan(lat, lon, radiusM, true);
    this.#collect(limit, DISTINCT_M, into);
  }

  /** The nearest point of an edge between two offsets, written into `into`. */
  projectOnto(lat: number, lon: number, edge: number, fromM: number, toM: number, into: Candidate): void {
    const { vertexOffsetM, vertexStart } = this.#arrays;
    this.#centre(lat, lon);
    let leastSquare = Infinity;
    let segment = this.#network.segmentAt(edge, fromM);
    for (
      ;
      segment < vertexStart[edge + 1] - 1 && !(vertexOffsetM[segment] > toM && leastSquare < Infinity);
      segment++
    ) {
      const square = this.#project(segment);
      const startM = vertexOffsetM[segment];
      const footM = startM + Math.max(0, Math.min(1, this.#share)) * (vertexOffsetM[segment + 1] - startM);
      const offsetM = Math.max(fromM, Math.min(toM, footM));
      if (square + (footM - offsetM) ** 2 >= leastSquare) continue;
      leastSquare = square + (footM - offsetM) ** 2;
      into.offsetM = offsetM;
    }
    into.distanceM = Math.sqrt(leastSquare);
  }

  #centre(lat: number, lon: number): void {
    if (lat * UNITS_PER_DEGREE !== this.#lat) this.#eastMPerUnit = metresPerLonDegree(lat) / UNITS_PER_DEGREE;
    this.#lon = lon * UNITS_PER_DEGREE;
    this.#lat = lat * UNITS_PER_DEGREE;
  }

  #eastM(vertex: number): number {
    const units = this.#arrays.vertexLon[vertex] - this.#lon;
    return (Math.abs(units) > HALF_TURN ? units - Math.sign(units) * 2 * HALF_TURN : units) * this.#eastMPerUnit;
  }

  #northM(vertex: number): number {
    return (this.#arrays.vertexLat[vertex] - this.#lat) * NORTH_M_PER_UNIT;
  }

  /** The squared distance to a segment. Edges that share a nearest vertex get exactly the same number. */
  #project(segment: number): number {
    const ax = this.#eastM(segment);
    const ay = this.#northM(segment);
    const bx = this.#eastM(segment + 1);
    const by = this.#northM(segment + 1);
    const dx = bx - ax;
    const dy = by - ay;
    const share = (this.#share = -(ax * dx + ay * dy) / (dx * dx + dy * dy) || 0);
    if (share <= 0) return ax * ax + ay * ay;
    if (share >= 1) return bx * bx + by * by;
    return (ax + share * dx) ** 2 + (ay + share * dy) ** 2;
  }

  #scan(lat: number, lon: number, radiusM: number, onlyApproaches: boolean): void {
    const { bucketStart, bucketSegments } = this.#arrays;
    this.#centre(lat, lon);
    this.#found = 0;
    const reachLat = radiusM / METRES_PER_DEGREE;
    const reachLon = Math.min(180, radiusM / this.#eastMPerUnit / UNITS_PER_DEGREE);
    for (let row = rowOf(lat - reachLat), lastRow = rowOf(lat + reachLat); row <= lastRow; row++) {
      const firstColumn = columnOf(row, lon - reachLon);
      const lastColumn = Math.min(columnOf(row, lon + reachLon), firstColumn + columnsIn(row) - 1);
      for (let column = firstColumn; column <= lastColumn; column++) {
        const bucket = bucketOf(row, column, bucketStart.length - 1);
        for (let i = bucketStart[bucket]; i < bucketStart[bucket + 1]; i++) {
          const segment = bucketSegments[i];
          const square = this.#project(segment);
          if (square <= radiusM * radiusM && (!onlyApproaches || this.#isApproach(segment)))
            this.#insert(segment, square);
        }
      }
    }
  }

  /** Whether the road comes no closer just beyond the foot that was last projected. */
  #isApproach(segment: number): boolean {
    if (this.#share > 0 && this.#share < 1) return true;
    const { vertexStart, vertexEdge, arcHead, leavingStart, leavingArcs } = this.#arrays;
    const edge = vertexEdge[segment];
    const atEnd = this.#share >= 1;
    const vertex = atEnd ? segment + 1 : segment;
    // A bend within an edge is left to the segment that ends there.
    if (vertex > vertexStart[edge] && vertex < vertexStart[edge + 1] - 1)
      return atEnd && !this.#nears(vertex, vertex + 1);
    const arriving = arcOf(edge, atEnd);
    if (this.#network.degreeAtEnd(arriving) !== 2) return true;
    const first = leavingStart[arcHead[arriving]];
    const onward = leavingArcs[leavingArcs[first] === reverseOf(arriving) ? first + 1 : first];
    const start = isForward(onward) ? vertexStart[edgeOf(onward)] : vertexStart[edgeOf(onward) + 1] - 1;
    return !this.#nears(start, isForward(onward) ? start + 1 : start - 1);
  }

  /** Whether setting out from one vertex towards another brings the ping closer. */
  #nears(from: number, to: number): boolean {
    const x = this.#eastM(from);
    const y = this.#northM(from);
    return x * (this.#eastM(to) - x) + y * (this.#northM(to) - y) < 0;
  }

  /** Keeps the segments found in order of distance, then of number. */
  #insert(segment: number, square: number): void {
    if (this.#found === this.#segments.length) {
      this.#segments = withRoom(this.#segments, this.#found + 1);
      this.#squares = withRoom(this.#squares, this.#found + 1);
    }
    const segments = this.#segments;
    const squares = this.#squares;
    let at = this.#found++;
    for (; at > 0 && (squares[at - 1] > square || (squares[at - 1] === square && segments[at - 1] > segment)); at--) {
      segments[at] = segments[at - 1];
      squares[at] = squares[at - 1];
    }
    segments[at] = segment;
    squares[at] = square;
  }

  #collect(limit: number, distinctM: number, into: Candidates): void {
    into.count = 0;
    for (let i = 0; i < this.#found && into.count < limit; i++) {
      // A segment that crosses several cells is found in each.
      if (i > 0 && this.#segments[i] === this.#segments[i - 1]) continue;
      const candidate = into.add();
      this.#describe(this.#segments[i], candidate);
      for (let other = 0; other < into.count - 1; other++) {
        const { edge, offsetM } = into.items[other];
        if (edge !== candidate.edge || Math.abs(offsetM - candidate.offsetM) >= distinctM) continue;
        into.count--;
        break;
      }
    }
  }

  #describe(segment: number, into: Candidate): void {
    const { vertexEdge, vertexOffsetM, vertexStart, lengthM } = this.#arrays;
    const edge = vertexEdge[segment];
    into.edge = edge;
    into.distanceM = Math.sqrt(this.#project(segment));
    const share = Math.max(0, Math.min(1, this.#share));
    const startM = vertexOffsetM[segment];
    const endM = segment + 2 === vertexStart[edge + 1] ? lengthM[edge] : vertexOffsetM[segment + 1];
    into.offsetM = share === 1 ? endM : startM + share * (endM - startM);
    const dx = this.#eastM(segment + 1) - this.#eastM(segment);
    const dy = this.#northM(segment + 1) - this.#northM(segment);
    const scale = 1 / (Math.sqrt(dx * dx + dy * dy) || 1);
    into.errorEastM = -(this.#eastM(segment) + share * dx);
    into.errorNorthM = -(this.#northM(segment) + share * dy);
    into.east = dx * scale;
    into.north = dy * scale;
  }
}
