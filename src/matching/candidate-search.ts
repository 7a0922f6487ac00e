import { METRES_PER_DEGREE, metresPerLonDegree } from '../geo/distance.ts';
import { arcOf, edgeOf, isForward, reverseOf } from '../network/arc.ts';
import { bucketOf, columnOf, columnsIn, rowOf } from '../network/grid.ts';
import type { NetworkArrays } from '../network/layout.ts';
import type { Network } from '../network/network.ts';
import { withRoom } from '../network/arrays.ts';
import { NORTH_M_PER_UNIT, Plane, wrapUnits } from '../network/plane.ts';
import type { Candidate, Candidates } from './candidates.ts';

/** Two feet of one ping on the same edge are two places only when this far apart along it, as on a hairpin. */
const DISTINCT_M = 30;

/** Projects a ping onto the roads, in a plane that touches the Earth at the ping. */
export class CandidateSearch {
  private readonly network: Network;
  private readonly arrays: NetworkArrays;
  private readonly ownPlane = new Plane();
  private plane = this.ownPlane;
  private near = new Int32Array(256);
  private shares = new Float64Array(256);

  constructor(network: Network) {
    this.network = network;
    this.arrays = network.arrays;
  }

  /** Sets the ping that the other methods are about. */
  at(lat: number, lon: number): this {
    this.ownPlane.centreOn(lat, lon, metresPerLonDegree(lat));
    return this.on(this.ownPlane);
  }

  /** The same, for the centre of a plane. */
  on(plane: Plane): this {
    this.plane = plane;
    return this;
  }

  /** The nearest point of each of the `limit` nearest edges within the radius. Ties go to the lower edge id. */
  nearestEdges(radiusM: number, limit: number, into: Candidates): void {
    this.scan(radiusM, false, into);
    into.keepNearest(limit, Infinity, (a, b) => {
      return a.edge === b.edge ? a.offsetM < b.offsetM : this.network.edgeId(a.edge) < this.network.edgeId(b.edge);
    });
  }

  /** The `limit` nearest places where a road passes closest, however the road happens to be cut into edges. */
  closestApproaches(radiusM: number, limit: number, into: Candidates): void {
    this.scan(radiusM, true, into);
    into.keepNearest(limit, DISTINCT_M, bySegment);
  }

  /** Writes the offset and distance of the edge's nearest point between two offsets into `into`. */
  projectOnto(edge: number, fromM: number, toM: number, into: Candidate): void {
    const { vertexOffsetM, vertexStart } = this.arrays;
    let leastSquare = Infinity;
    let bestM = fromM;
    let segment = this.network.segmentAt(edge, fromM);
    do {
      this.project(segment, into);
      const offsetM = Math.max(fromM, Math.min(toM, into.offsetM));
      const square = into.distanceM ** 2 + (into.offsetM - offsetM) ** 2;
      if (square < leastSquare) [leastSquare, bestM] = [square, offsetM];
    } while (++segment < vertexStart[edge + 1] - 1 && vertexOffsetM[segment] < toM);
    into.offsetM = bestM;
    into.distanceM = Math.sqrt(leastSquare);
  }

  private scan(radiusM: number, onlyApproaches: boolean, into: Candidates): void {
    const near = this.findSegments(radiusM);
    into.count = 0;
    for (let i = 0; i < near; i++) {
      const segment = this.near[i];
      const share = this.shares[i];
      if (onlyApproaches && (share <= 0 || share >= 1) && this.comesCloser(segment, share >= 1)) continue;
      // A segment that crosses several cells is found in each.
      if (!into.has(segment)) this.project(segment, into.add());
    }
  }

  /** Lists the segments within the radius, with the share of each at which the ping's foot lies. The hottest loop. */
  private findSegments(radiusM: number): number {
    const { bucketStart, bucketSegments, vertexLon, vertexLat } = this.arrays;
    const { lat, lon, eastMPerDegree, lonUnits, latUnits, eastMPerUnit } = this.plane;
    const reachLat = radiusM / METRES_PER_DEGREE;
    const reachLon = Math.min(180, radiusM / eastMPerDegree);
    const squaredM = radiusM * radiusM;
    const nearDateLine = Math.abs(lon) > 90;
    let found = 0;
    for (let row = rowOf(lat - reachLat), lastRow = rowOf(lat + reachLat); row <= lastRow; row++) {
      const firstColumn = columnOf(row, lon - reachLon);
      const lastColumn = Math.min(columnOf(row, lon + reachLon), firstColumn + columnsIn(row) - 1);
      for (let column = firstColumn; column <= lastColumn; column++) {
        const bucket = bucketOf(row, column, bucketStart.length - 1);
        const first = bucketStart[bucket];
        const end = bucketStart[bucket + 1];
        if (found + end - first > this.near.length) this.grow(found + end - first);
        const near = this.near;
        const shares = this.shares;
        for (let i = first; i < end; i++) {
          const segment = bucketSegments[i];
          let ax = vertexLon[segment] - lonUnits;
          let bx = vertexLon[segment + 1] - lonUnits;
          if (nearDateLine) {
            ax = wrapUnits(ax);
            bx = wrapUnits(bx);
          }
          const ay = (vertexLat[segment] - latUnits) * NORTH_M_PER_UNIT;
          const dx = (bx - ax) * eastMPerUnit;
          const dy = (vertexLat[segment + 1] - latUnits) * NORTH_M_PER_UNIT - ay;
          ax *= eastMPerUnit;
          const share = -(ax * dx + ay * dy) / (dx * dx + dy * dy + 1e-12);
          // The clamp to [0, 1] and the test of the radius go without branches, which would be mispredicted.
          const clamped = (Math.abs(share) - Math.abs(share - 1) + 1) / 2;
          const x = ax + clamped * dx;
          const y = ay + clamped * dy;
          near[found] = segment;
          shares[found] = share;
          found += +(x * x + y * y <= squaredM);
        }
      }
    }
    return found;
  }

  private grow(length: number): void {
    this.near = withRoom(this.near, length);
    this.shares = withRoom(this.shares, length);
  }

  /** Whether the road comes closer just beyond one end of a segment. At a junction it counts as ending. */
  private comesCloser(segment: number, atEnd: boolean): boolean {
    const { vertexStart, vertexEdge, arcHead, leavingStart, leavingArcs } = this.arrays;
    const edge = vertexEdge[segment];
    const vertex = atEnd ? segment + 1 : segment;
    // A bend within an edge is left to the segment that ends there.
    if (vertex > vertexStart[edge] && vertex < vertexStart[edge + 1] - 1)
      return !atEnd || this.nears(vertex, vertex + 1);
    const arriving = arcOf(edge, atEnd);
    if (this.network.degreeAtEnd(arriving) !== 2) return false;
    const first = leavingStart[arcHead[arriving]];
    const onward = leavingArcs[leavingArcs[first] === reverseOf(arriving) ? first + 1 : first];
    const start = isForward(onward) ? vertexStart[edgeOf(onward)] : vertexStart[edgeOf(onward) + 1] - 1;
    return this.nears(start, isForward(onward) ? start + 1 : start - 1);
  }

  /** Whether setting out from one vertex towards another does not take the road further from the ping. */
  private nears(from: number, to: number): boolean {
    const plane = this.plane;
    const { vertexLon, vertexLat } = this.arrays;
    const x = plane.eastM(vertexLon[from]);
    const y = plane.northM(vertexLat[from]);
    return x * (plane.eastM(vertexLon[to]) - x) + y * (plane.northM(vertexLat[to]) - y) < -1e-6;
  }

  /** Edges that share their nearest vertex get exactly the same distance. */
  private project(segment: number, into: Candidate): void {
    const plane = this.plane;
    const { vertexLon, vertexLat, vertexEdge, vertexOffsetM, vertexStart, lengthM } = this.arrays;
    const ax = plane.eastM(vertexLon[segment]);
    const ay = plane.northM(vertexLat[segment]);
    const bx = plane.eastM(vertexLon[segment + 1]);
    const by = plane.northM(vertexLat[segment + 1]);
    const dx = bx - ax;
    const dy = by - ay;
    const scale = 1 / Math.sqrt(dx * dx + dy * dy + 1e-12);
    const share = Math.max(0, -(ax * dx + ay * dy) * scale * scale);
    const edge = vertexEdge[segment];
    const startM = vertexOffsetM[segment];
    const endM = segment + 2 === vertexStart[edge + 1] ? lengthM[edge] : vertexOffsetM[segment + 1];
    const x = share >= 1 ? bx : ax + share * dx;
    const y = share >= 1 ? by : ay + share * dy;
    into.edge = edge;
    into.segment = segment;
    into.offsetM = share >= 1 ? endM : startM + share * (endM - startM);
    into.distanceM = Math.sqrt(x * x + y * y);
    into.errorEastM = -x;
    into.errorNorthM = -y;
    into.east = dx * scale;
    into.north = dy * scale;
  }
}

const bySegment = (a: Candidate, b: Candidate): boolean => a.segment < b.segment;
