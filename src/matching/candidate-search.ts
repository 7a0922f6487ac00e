import { METRES_PER_DEGREE, metresPerLonDegree } from '../geo/distance.ts';
import { arcOf } from '../network/arc.ts';
import { bucketOf, columnOf, columnsIn, rowOf } from '../network/grid.ts';
import type { GraphArrays } from '../network/graph-arrays.ts';
import type { Graph } from '../network/graph.ts';
import { minInt, type int } from '../network/int.ts';
import { Plane } from '../network/plane.ts';
import type { Candidate, Candidates } from './candidates.ts';

/** Projects a ping onto the roads, in a plane that touches the Earth at the ping. */
export class CandidateSearch {
  private readonly graph: Graph;
  private readonly arrays: GraphArrays;
  private readonly openOnly: boolean;
  private readonly ownPlane = new Plane();
  private plane = new Plane();

  /** With `openOnly`, closed roads are passed over. */
  constructor(graph: Graph, openOnly: boolean) {
    this.openOnly = openOnly;
    this.graph = graph;
    this.arrays = graph.arrays;
  }

  /** Sets the ping that the other methods are about. */
  at(lat: number, lon: number): CandidateSearch {
    this.ownPlane.centreOn(lat, lon, metresPerLonDegree(lat));
    return this.on(this.ownPlane);
  }

  /** The same, for the centre of a plane. */
  on(plane: Plane): CandidateSearch {
    this.plane = plane;
    return this;
  }

  /** The nearest point of each of the `limit` nearest edges within the radius. Ties go to the lower edge id. */
  nearestEdges(radiusM: number, limit: int, into: Candidates): void {
    into.count = 0;
    this.scan(radiusM, limit === 1, into);
    into.keepNearest(limit, this.graph);
  }

  /** Writes the offset and distance of the edge's nearest point between two offsets into `into`. */
  projectOnto(edge: int, fromM: number, toM: number, into: Candidate): void {
    const { vertexOffsetM, vertexStart } = this.arrays;
    let leastSquare = Infinity;
    let bestM = fromM;
    let segment = this.graph.segmentAt(edge, fromM);
    do {
      this.project(segment, into);
      const offsetM = Math.max(fromM, Math.min(toM, into.offsetM));
      const square = into.distanceM * into.distanceM + (into.offsetM - offsetM) * (into.offsetM - offsetM);
      if (square < leastSquare) {
        leastSquare = square;
        bestM = offsetM;
      }
    } while (++segment < vertexStart[edge + 1] - 1 && vertexOffsetM[segment] < toM);
    into.offsetM = bestM;
    into.distanceM = Math.sqrt(leastSquare);
  }

  /** Adds the nearest point of each edge within the radius. With `narrows`, each that is found becomes the radius. */
  private scan(radiusM: number, narrows: boolean, into: Candidates): void {
    const { plane } = this;
    const { bucketStart, bucketSegments, vertexLon, vertexLat, vertexEdge } = this.arrays;
    let mostSquare = radiusM * radiusM;
    let sideLimitM = 2 * radiusM + 1e-6;
    const reachLat = radiusM / METRES_PER_DEGREE;
    const reachLon = Math.min(180, radiusM / plane.eastMPerDegree);
    for (let row = rowOf(plane.lat - reachLat), lastRow = rowOf(plane.lat + reachLat); row <= lastRow; row++) {
      const firstColumn = columnOf(row, plane.lon - reachLon);
      const lastColumn = minInt(columnOf(row, plane.lon + reachLon), firstColumn + columnsIn(row) - 1);
      for (let column = firstColumn; column <= lastColumn; column++) {
        const bucket = bucketOf(row, column, bucketStart.length - 1);
        for (let i = bucketStart[bucket]; i < bucketStart[bucket + 1]; i++) {
          const segment = bucketSegments[i];
          const ax = plane.eastM(vertexLon[segment]);
          const ay = plane.northM(vertexLat[segment]);
          const bx = plane.eastM(vertexLon[segment + 1]);
          const by = plane.northM(vertexLat[segment + 1]);
          // Most lie to one side of the square around the circle.
          const sideM = Math.abs(ax + bx) - Math.abs(ax - bx);
          if (sideM > sideLimitM || Math.abs(ay + by) - Math.abs(ay - by) > sideLimitM) continue;
          const square = squaredDistance(ax, ay, bx, by);
          if (square > mostSquare) continue;
          if (this.openOnly && this.graph.isClosed(arcOf(vertexEdge[segment], true))) continue;
          const distanceM = Math.sqrt(square);
          if (narrows) {
            mostSquare = Math.min(mostSquare, square + 1e-6);
            sideLimitM = 2 * distanceM + 1e-3;
          }
          const known = into.on(vertexEdge[segment]);
          if (known && (known.distanceM < distanceM || (known.distanceM === distanceM && known.segment <= segment)))
            continue;
          this.project(segment, known ? known : into.add());
        }
      }
    }
  }

  private project(segment: int, into: Candidate): void {
    const { plane } = this;
    const { vertexLon, vertexLat, vertexEdge, vertexOffsetM, vertexStart, lengthM } = this.arrays;
    const ax = plane.eastM(vertexLon[segment]);
    const ay = plane.northM(vertexLat[segment]);
    const bx = plane.eastM(vertexLon[segment + 1]);
    const by = plane.northM(vertexLat[segment + 1]);
    const share = nearestShare(ax, ay, bx, by);
    const edge = vertexEdge[segment];
    const startM: number = vertexOffsetM[segment];
    const endM = segment + 2 === vertexStart[edge + 1] ? lengthM[edge] : vertexOffsetM[segment + 1];
    into.edge = edge;
    into.segment = segment;
    into.offsetM = share === 1 ? endM : startM + share * (endM - startM);
    into.distanceM = Math.sqrt(squaredDistance(ax, ay, bx, by));
  }
}

/** How far from A to B, from 0 to 1, the point nearest to the origin lies. */
function nearestShare(ax: number, ay: number, bx: number, by: number): number {
  const ahead = ax * (ax - bx) + ay * (ay - by);
  const square = (bx - ax) * (bx - ax) + (by - ay) * (by - ay);
  return ahead <= 0 ? 0 : ahead < square ? ahead / square : 1;
}

/** Segments that share their nearest vertex, or are drawn over each other either way, get exactly the same number. */
function squaredDistance(ax: number, ay: number, bx: number, by: number): number {
  return bx < ax || (bx === ax && by < ay) ? fromWestEnd(bx, by, ax, ay) : fromWestEnd(ax, ay, bx, by);
}

function fromWestEnd(ax: number, ay: number, bx: number, by: number): number {
  const share = nearestShare(ax, ay, bx, by);
  const x = share === 1 ? bx : ax + share * (bx - ax);
  const y = share === 1 ? by : ay + share * (by - ay);
  return x * x + y * y;
}
