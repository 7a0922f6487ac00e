import { edgeOf, isForward } from '../../network/arc.ts';
import { FERRY, type GraphArrays } from '../../network/graph-arrays.ts';
import type { Graph } from '../../network/graph.ts';
import type { int } from '../../network/int.ts';
import { Plane } from '../../network/plane.ts';
import { Candidates } from '../candidates.ts';
import { DEAD_END, type Exits } from './exits.ts';
import { FERRY_REACH_M } from './probability.ts';

/**
 * The candidates of `hmm`: the places where a route passes closest to an observation. They are found along the arcs
 * that a route search reaches, so no time goes into roads that are near but out of reach, and it makes no difference
 * how a road is cut into edges. Offsets and directions are those of travel.
 */
export class Approaches {
  /** On the arc that was last walked. */
  readonly found = new Candidates();
  /** Whether the route was still coming closer at its end. */
  closing = false;

  private plane = new Plane();
  private radiusM = NaN;
  private readonly arrays: GraphArrays;
  private readonly exits: Exits;

  constructor(graph: Graph, exits: Exits) {
    this.arrays = graph.arrays;
    this.exits = exits;
  }

  /** Sets the observation, and how far from it a candidate may be. */
  aimAt(plane: Plane, radiusM: number): void {
    this.plane = plane;
    this.radiusM = radiusM;
  }

  /** Walks an arc to its end, from the start of one of its segments (counted from 0 in the direction of travel). */
  walk(exit: int, firstSegment: int, closing: boolean): void {
    const { plane } = this;
    const arc = this.exits.arc(exit);
    const traits = this.exits.traits(exit);
    const { vertexStart, vertexLon, vertexLat } = this.arrays;
    const first = vertexStart[edgeOf(arc)];
    const segments = vertexStart[edgeOf(arc) + 1] - 1 - first;
    const stride = isForward(arc) ? 1 : -1;
    const reachM = traits & FERRY ? Math.max(FERRY_REACH_M, this.radiusM) : this.radiusM;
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
      const isEnd = (traits & DEAD_END) !== 0 && segment === segments - 1 && bx * bx + by * by <= squaredM;
      // The foot is beyond this segment, unless the road ends here, within the radius.
      if (ahead >= square && !isEnd) {
        if (square > 0) closing = true;
      } else if (ahead > 0 || closing) {
        closing = false;
        const share = ahead <= 0 ? 0 : ahead < square ? ahead / square : 1;
        const x = ax + share * dx;
        const y = ay + share * dy;
        if (x * x + y * y <= squaredM) {
          const { vertexOffsetM } = this.arrays;
          const candidate = this.found.add();
          const startM: number = vertexOffsetM[vertex];
          const fromSourceM = startM + share * (vertexOffsetM[vertex + stride] - startM);
          const scale = 1 / Math.sqrt(square + 1e-12);
          candidate.segment = segment;
          candidate.offsetM = isForward(arc) ? fromSourceM : Math.abs(this.exits.lengthM(exit) - fromSourceM);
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
    this.closing = closing;
  }
}
