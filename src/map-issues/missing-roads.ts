// Where a road is missing, the matcher gives up the network, takes a way round, or takes the road beside it. The
// last shows in one trip only as a little noise. So every place where some trip fits badly is tried on all who passed
// it the same way: did they keep to their routes, or did a share of them run beside those, on the same side?
import { wrapDegrees } from '../geo/distance.ts';
import type { RoadEdge } from '../network/road.ts';
import type { Course } from './course.ts';
import type { TwoLooks } from './dodged-rules.ts';
import { bestRoad, dashes, FURTHEST_M, isMoving, leavesNetwork, takesRoad } from './evidence.ts';
import { looseEndFinder } from './loose-ends.ts';
import { headingOf, LONGEST_STEP_M, type Pass, Passers, pingsAround, type Point } from './passers.ts';

const PASSING_M = 30;
const SAME_WAY_COSINE = 0.75;
/** In deviations of its noise: a step fits badly with its pings so far aside, and a ping fits again within this. */
const SIGMAS = { troubled: 2, fits: 1.5 };
const MOST_TRIED = 100;
/** Oncoming traffic may well have a road of its own, so little of it is expected on the missing one. */
const ONCOMING_SHARE = 0.15;
/**
 * The evidence that a place needs, and the least offset: roads are wide, and between high houses all trackers err
 * alike. It takes less beside a road that is driven the wrong way, and in line with one that ends in nothing.
 */
const BARS = {
  plain: { evidence: 13, offsetM: 20 },
  looseEnd: { evidence: 6, offsetM: 10 },
  wrongWay: { evidence: 6.5, offsetM: 10 },
  both: { evidence: 2.5, offsetM: 7 },
};

/** The pings of a course on a missing road, with one that fits at each end where there is one. */
export interface Crossing {
  course: Course;
  first: number;
  last: number;
}

export interface MissingRoad {
  crossings: Crossing[];
  /** The one that passes nearest to the middle of them all. */
  typical: Crossing;
  lat: number;
  lon: number;
}

interface Place {
  /** By how much its evidence passes the bar. */
  margin: number;
  crossings: Crossing[];
  /** Where a road ends in nothing. The pings are less exact: they were taken off their road at some junction before. */
  gap?: Point;
}

export function findMissingRoads(looks: TwoLooks[], roads: RoadEdge[]): MissingRoad[] {
  const passers = new Passers(looks.map(({ second }) => second));
  const wrongWays = new Map(
    looks.map((look) => [look.second, look.breaches.filter(({ kind }) => kind === 'wrong_way')]),
  );
  const gapNear = looseEndFinder(roads, new Set([...wrongWays.values()].flat().map(({ to }) => to.edgeId)), passers);
  const goesAgainst = (course: Course, ping: number): boolean =>
    wrongWays.get(course)!.some(({ passage }) => passage === course.passageOf[ping]);
  const isWrongWay = ({ track: { course }, ping }: Pass): boolean =>
    goesAgainst(course, ping) || goesAgainst(course, ping + 1);

  const places: Place[] = [];
  for (const { point, heading } of troubledPlaces(passers, isWrongWay)) {
    const isSameWay = (other: Point): boolean => other[0] * heading[0] + other[1] * heading[1] >= SAME_WAY_COSINE;
    const sameWay = passesBy(passers, point, isSameWay);
    // A tracker's errors repeat, so a vehicle speaks once.
    const tried = [...new Map(sameWay.map((pass) => [pass.track.course.drive.vehicle, pass])).values()];
    tried.splice(MOST_TRIED);
    const isAgainst = 2 * tried.filter(isWrongWay).length >= tried.length;
    const gap = gapNear(point, heading);
    const bar = isAgainst ? (gap ? BARS.both : BARS.wrongWay) : gap ? BARS.looseEnd : BARS.plain;
    const road = bestRoad(tried);
    const isShown = road.evidence >= bar.evidence && Math.abs(road.offsetM) >= bar.offsetM;
    // Where hardly anybody passes, no evidence reaches the bar. How many vehicles are enough is for the user to say.
    if (!isShown && !tried.every((pass) => leavesNetwork(pass, 0))) continue;
    const oncoming = passers.near(point, PASSING_M, ([east, north]) => isSameWay([-east, -north]));
    const takers = [
      ...sameWay.filter((pass) => takesRoad(pass, road)),
      ...oncoming.filter((pass) =>
        takesRoad(pass, { ...road, offsetM: -road.offsetM, share: Math.min(road.share, ONCOMING_SHARE) }),
      ),
    ];
    places.push({
      gap,
      margin: road.evidence - bar.evidence,
      crossings: takers.map((pass) => crossingOf(pass, road.reachM)),
    });
  }
  return distinctRoads(places.sort((a, b) => b.margin - a.margin)).map(({ crossings, gap }) => {
    const { typical, ...middle } = locate(crossings);
    // One who was put on the wrong carriageway stays there until some junction leads back.
    const whole = crossings.map((crossing) => widen(crossing, (ping) => goesAgainst(crossing.course, ping)));
    return { crossings: whole, typical: whole[typical], ...(gap ? passers.positionOf(gap) : middle) };
  });
}

/**
 * Those who pass close by, and all others on their roads. Without the others, a place beside a busy road would be
 * judged by the few whose noise happens to lead there.
 */
function passesBy(passers: Passers, point: Point, isWanted: (heading: Point) => boolean): Pass[] {
  const around = passers.near(point, PASSING_M + FURTHEST_M, isWanted);
  const arcAt = ({ track: { course }, ping }: Pass, end: number): string | undefined => {
    const passage = course.passageOf[ping + end];
    return passage < 0 ? undefined : course.arcs[passage];
  };
  const arcs = new Set<string | undefined>();
  for (const pass of around) if (pass.awayM <= PASSING_M) arcs.add(arcAt(pass, 0)).add(arcAt(pass, 1));
  arcs.delete(undefined);
  return around.filter((pass) => pass.awayM <= PASSING_M || (arcs.has(arcAt(pass, 0)) && arcs.has(arcAt(pass, 1))));
}

/** The middles of the steps that fit badly; of those close together and alike in direction, one. */
function troubledPlaces(passers: Passers, isWrongWay: (pass: Pass) => boolean): { point: Point; heading: Point }[] {
  const places = new Map<string, { point: Point; heading: Point }>();
  for (const track of passers.tracks) {
    const { sideM, noiseM } = track.course;
    for (let ping = 0; ping + 1 < track.points.length; ping++) {
      const stepM = track.atM[ping + 1] - track.atM[ping];
      if (!isMoving(track, ping) || stepM > LONGEST_STEP_M) continue;
      const heading = headingOf(track, ping);
      const pass = { track, ping, atM: track.atM[ping] + stepM / 2, awayM: 0, heading };
      const isAside = Math.abs(sideM[ping] + sideM[ping + 1]) / 2 > SIGMAS.troubled * noiseM;
      if (!isAside && !isWrongWay(pass) && !leavesNetwork(pass, 0) && !dashes(pass, 0)) continue;
      const [x, y] = [0, 1].map((axis) => track.points[ping][axis] + (heading[axis] * stepM) / 2);
      const key = [x / PASSING_M, y / PASSING_M, ...heading].map(Math.round).join();
      if (!places.has(key)) places.set(key, { point: [x, y], heading });
    }
  }
  return [...places.values()];
}

function crossingOf(pass: Pass, reachM: number): Crossing {
  const [first, last] = pingsAround(pass, reachM);
  const { course } = pass.track;
  const isAside = (ping: number): boolean =>
    course.passageOf[ping] < 0 || Math.abs(course.sideM[ping]) > SIGMAS.fits * course.noiseM;
  return widen({ course, first: Math.min(first, pass.ping), last: Math.max(last, pass.ping + 1) }, isAside);
}

/** Moves each end outwards for as long as it is on the missing road. */
function widen({ course, first, last }: Crossing, isOnIt: (ping: number) => boolean): Crossing {
  // Where a drive goes on from the end of its route is its own affair.
  const leadsTo = (step: number, ping: number): boolean =>
    course.isOffNetwork(step) || Number.isFinite(course.sideM[ping]);
  while (isOnIt(first) && leadsTo(first - 1, first - 1)) first--;
  while (isOnIt(last) && leadsTo(last, last + 1)) last++;
  return { course, first, last };
}

/** Places that the same stretches of trips pass are one road, and the first of them stands for it. */
function distinctRoads(places: Place[]): Place[] {
  const claimed = new Map<Course, Crossing[]>();
  const isClaimed = ({ course, first, last }: Crossing): boolean =>
    claimed.get(course)?.some((other) => other.first <= last && first <= other.last) ?? false;
  return places.filter(({ crossings }) => {
    const isNew = 3 * crossings.filter(isClaimed).length < crossings.length;
    for (const one of crossings) (claimed.get(one.course) ?? claimed.set(one.course, []).get(one.course)!).push(one);
    return isNew;
  });
}

function locate(crossings: Crossing[]): { typical: number; lat: number; lon: number } {
  const middles = crossings.map(middleOf);
  const median = (axis: 'lat' | 'lon'): number =>
    middles.map((at) => at[axis]).sort((a, b) => a - b)[middles.length >> 1];
  const [lat, lon] = [median('lat'), median('lon')];
  const away = middles.map((at) => Math.hypot(at.lat - lat, at.lon - lon));
  const nearest = away.indexOf(away.reduce((a, b) => Math.min(a, b)));
  return { typical: nearest, ...middles[nearest] };
}

/** The middle of the step that has half of the misfit before it. */
function middleOf({ course, first, last }: Crossing): { lat: number; lon: number } {
  const aside = (ping: number): number => Math.min(FURTHEST_M, Math.abs(course.sideM[ping]) || 0) ** 2;
  const misfits = Array.from({ length: last - first }, (_, i) =>
    course.isOffNetwork(first + i) ? 4 * FURTHEST_M ** 2 : aside(first + i) + aside(first + i + 1),
  );
  let rest = misfits.reduce((sum, misfit) => sum + misfit) / 2;
  const ping = first + misfits.findIndex((misfit) => (rest -= misfit) <= 0);
  const { lat, lon } = course.drive.trace;
  return { lat: (lat[ping] + lat[ping + 1]) / 2, lon: lon[ping] + wrapDegrees(lon[ping + 1] - lon[ping]) / 2 };
}

/** Where a route ends at the crossing, or begins there, both are the same edge. */
export function edgesAround({ course, first, last }: Crossing): { left: string; entered: string } {
  const { passageOf, passages } = course;
  const isMatched = (passage: number): boolean => passage >= 0;
  const left = passageOf.subarray(0, first + 1).findLast(isMatched) ?? passageOf.find(isMatched)!;
  const entered = passageOf.subarray(last).find(isMatched) ?? passageOf.findLast(isMatched)!;
  return { left: passages[left].edgeId, entered: passages[entered].edgeId };
}
