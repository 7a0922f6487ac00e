import { edgeOf, isForward } from '../../network/arc.ts';
import { FERRY, type NetworkArrays } from '../../network/layout.ts';
import type { Network } from '../../network/network.ts';
import { Plane } from '../../network/plane.ts';
import { Candidates } from '../candidates.ts';
import { roadsAtEnd } from './junctions.ts';
import { FERRY_REACH_M } from './probability.ts';

/**
 * The candidates of `hmm`: the places where a route passes closest to an observation. They are found along the arcs
 * that a route search reaches, so no time goes into roads that are near but out of reach, and it makes no difference
 * how a road is cut into edges. Offsets and directions are those of travel.
 */
export class Approaches {
  /** On the arc that was last walked. */
  readonly found = new Candidates();
  /** From the end of that arc to the observation. */
  endDistanceM = NaN;
  /** Whether the route was still coming closer there. */
  closing = false;

  private plane = new Plane();
  private radiusM = NaN;
  /** By arc, how many roads meet at its end, up to 2; 0 until asked. */
  private readonly roads: Uint8Array;
  private readonly network: Network;
  private readonly arrays: NetworkArrays;

  constructor(network: Network) {
    this.network = network;
    this.arrays = network.arrays;
    this.roads = new Uint8Array(2 * network.edgeCount);
  }

  /** Sets the observation, and how far from it a candidate may be. */
  aimAt(plane: Plane, radiusM: number): void {
    this.plane = plane;
    this.radiusM = radiusM;
  }

  private isDeadEnd(arc: number): boolean {
    return (this.roads[arc] ||= Math.min(2, roadsAtEnd(this.network, arc))) === 1;
  }

  /** Notes only where an arc ends: for one that cannot come within the radius. */
  pass(arc: number): void {
    const { vertexStart, vertexLon, vertexLat } = this.arrays;
    const end = isForward(arc) ? vertexStart[edgeOf(arc) + 1] - 1 : vertexStart[edgeOf(arc)];
    const x = this.plane.eastM(vertexLon[end]);
    const y = this.plane.northM(vertexLat[end]);
    this.found.count = 0;
    this.endDistanceM = Math.sqrt(x * x + y * y);
    this.closing = true;
  }

  /** Walks an arc to its end, from the start of one of its segments (counted from 0 in the direction of travel). */
  walk(arc: number, firstSegment: number, closing: boolean): void {
    const { plane } = this;
    const { vertexStart, vertexLon, vertexLat } = this.arrays;
    const first = vertexStart[edgeOf(arc)];
    const segments = vertexStart[edgeOf(arc) + 1] - 1 - first;
    const stride = isForward(arc) ? 1 : -1;
    const reachM = this.arrays.arcFlags[arc] & FERRY ? Math.max(FERRY_REACH_M, this.radiusM) : this.radiusM;
    const squaredM = reachM * reachM;
    let vertex = isForward(arc) ? first + firstSegment : first + segments - firstSegment;
    let ax = plane.eastM(vertexLon[vertex]);
    let ay = plane.northM(vertexLat[vertex]);
    this.found.count = 0;
    for (let segment = firstSegment; segment < segments; segment++, vertex += stride) {
      const bx = plane.eastM(vertexLon[vertex + stride]);
      const by = plane.northM(vertexLat[vertex + stride]);
      const dx = bx - ax;
      const dy = by - ay;
      const ahead = -(ax * dx + ay * dy);
      const square = dx * dx + dy * dy;
      const mayEnd = segment === segments - 1 && bx * bx + by * by <= squaredM;
      // The foot is beyond this segment, unless the road ends here, within the radius.
      if (ahead >= square && !(mayEnd && this.isDeadEnd(arc))) {
        closing ||= square > 0;
      } else if (ahead > 0 || closing) {
        closing = false;
        const share = ahead <= 0 ? 0 : ahead < square ? ahead / square : 1;
        const x = ax + share * dx;
        const y = ay + share * dy;
        if (x * x + y * y <= squaredM) {
          const { vertexOffsetM, lengthM } = this.arrays;
          const candidate = this.found.add();
          const fromSourceM = vertexOffsetM[vertex] + share * (vertexOffsetM[vertex + stride] - vertexOffsetM[vertex]);
          const scale = 1 / Math.sqrt(square + 1e-12);
          candidate.segment = segment;
          candidate.offsetM = isForward(arc) ? fromSourceM : Math.abs(lengthM[edgeOf(arc)] - fromSourceM);
          candidate.distanceM = Math.sqrt(x * x + y * y);
          candidate.errorEastM = -x;
          candidate.errorNorthM = -y;
          // A segment of no length may point anywhere.
          candidate.east = square > 0 ? dx * scale : 1;
          candidate.north = dy * scale;
        }
      }
      ax = bx;
      ay = by;
    }
    this.endDistanceM = Math.sqrt(ax * ax + ay * ay);
    this.closing = closing;
  }
}
