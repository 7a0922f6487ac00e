import type { RoadEdge } from '../network/road.ts';
import { apartM, type Passers, type Point } from './passers.ts';

/** How far from a place, along the way of its traffic and to the side of that, a loose end still bears on it. */
const REACH_M = { along: 300, aside: 25, asideAMetre: 0.12 };
const INTO_GAP_M = 50;
const SAME_WAY_COSINE = 0.8;

/**
 * Finds a one-way road that ends or begins in nothing, in line with the traffic at a place, and gives a point in the gap
 * beyond it. Those that are driven both ways are not counted, nor service roads, which lead into garages.
 */
export function looseEndFinder(
  roads: RoadEdge[],
  drivenBothWays: Set<string>,
  plane: Pick<Passers, 'pointAt'>,
): (place: Point, heading: Point) => Point | undefined {
  const isOneway = ({ oneway, edgeId }: RoadEdge): boolean => oneway && !drivenBothWays.has(edgeId);
  const entered = new Set(roads.flatMap((road) => (isOneway(road) ? road.target : [road.source, road.target])));
  const left = new Set(roads.flatMap((road) => (isOneway(road) ? road.source : [road.source, road.target])));

  const ends: { at: Point; heading: Point }[] = [];
  for (const road of roads) {
    if (!isOneway(road) || road.closure || road.highway === 'service') continue;
    const { line } = road;
    const vertex = (i: number): Point => plane.pointAt(line[2 * i + 1], line[2 * i]);
    const add = (end: Point, a: Point, b: Point, onM: number): void => {
      const heading = [(b[0] - a[0]) / apartM(a, b), (b[1] - a[1]) / apartM(a, b)] as const;
      ends.push({ at: [end[0] + onM * heading[0], end[1] + onM * heading[1]], heading });
    };
    const last = line.length / 2 - 1;
    if (!entered.has(road.source)) add(vertex(0), vertex(0), vertex(1), -INTO_GAP_M);
    if (!left.has(road.target)) add(vertex(last), vertex(last - 1), vertex(last), INTO_GAP_M);
  }

  return (place, [east, north]) =>
    ends
      .filter(({ at, heading }) => {
        const alongM = apartM(at, place);
        const asideM = Math.abs((at[0] - place[0]) * north - (at[1] - place[1]) * east);
        return (
          alongM <= REACH_M.along &&
          asideM <= REACH_M.aside + REACH_M.asideAMetre * alongM &&
          heading[0] * east + heading[1] * north >= SAME_WAY_COSINE
        );
      })
      .map(({ at }) => at)
      .sort((a, b) => apartM(a, place) - apartM(b, place))[0];
}
