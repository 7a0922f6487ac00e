import { createMatcher } from '../matching/matcher.ts';
import { NetworkBuilder } from '../network/builder.ts';
import type { Profile, RoadEdge, TurnRestriction } from '../network/road.ts';
import { Course, type Drive } from './course.ts';
import { doubtedRules, type TwoLooks } from './dodged-rules.ts';
import { type Crossing, findMissingRoads, type MissingRoad } from './missing-roads.ts';
import { type Breach, Rulebook } from './rulebook.ts';

export interface Area {
  profile: Profile;
  roads: RoadEdge[];
  restrictions: TurnRestriction[];
  drives: Drive[];
  noiseM?: number;
}

export interface Findings {
  /** The breaches of the rules that the fleet contradicts, whether or not the matcher flagged them. */
  breaches: (Breach & { drive: Drive })[];
  /** One breach of each rule that the matcher broke only to get round another fault. */
  excused: Breach[];
  missingRoads: MissingRoad[];
}

/** Matches the drives through an area with its rules and without them, and pools what they show. */
export function takeSecondLook(area: Area): Findings {
  return judge(lookTwice(area), area.roads);
}

function lookTwice(area: Area): TwoLooks[] {
  const { roads, restrictions } = area;
  const rulebook = new Rulebook(roads, restrictions);
  const firsts = matchAll(area).map((first) => ({ first, firstBreaches: rulebook.breachesOf(first) }));
  // With every one-way lifted, noise would choose between the carriageways of each road.
  const suspects = new Set(
    firsts.flatMap(({ first }) => first.passages.filter(({ wrongWay }) => wrongWay).map(({ edgeId }) => edgeId)),
  );
  const hasRules = suspects.size > 0 || restrictions.length > 0 || roads.some(({ closure }) => closure);
  const lifted = roads.map((road) => ({ ...road, closure: null, oneway: road.oneway && !suspects.has(road.edgeId) }));
  const seconds = hasRules ? matchAll({ ...area, roads: lifted, restrictions: [] }) : firsts.map(({ first }) => first);
  return seconds.map((second, i) => ({ ...firsts[i], second, breaches: rulebook.breachesOf(second) }));
}

function matchAll({ profile, roads, restrictions, drives, noiseM }: Area): Course[] {
  const builder = new NetworkBuilder(profile);
  for (const road of roads) builder.addEdge(road);
  for (const restriction of restrictions) builder.addRestriction(restriction);
  const network = builder.build();
  const matcher = createMatcher(network, { noiseM });
  const lengthOf = (edgeId: string): number => network.lengthM(network.findEdge(edgeId)!);
  return drives.map((drive) => new Course(drive, matcher.match(drive.trace), lengthOf));
}

function judge(allLooks: TwoLooks[], roads: RoadEdge[]): Findings {
  const missingRoads = findMissingRoads(allLooks, roads);
  const crossings = new Map<Course, Crossing[]>();
  for (const crossing of missingRoads.flatMap((road) => road.crossings)) {
    crossings.set(crossing.course, [...(crossings.get(crossing.course) ?? []), crossing]);
  }
  // A rule that is broken on the way round a missing road says nothing of that rule.
  const looks = allLooks.map((look) => {
    const own = crossings.get(look.second) ?? [];
    return { ...look, breaches: look.breaches.filter((breach) => !own.some((one) => isWithin(one, breach))) };
  });

  const doubted = doubtedRules(looks);
  const breaches = looks.flatMap(({ second: { drive }, breaches: own }) =>
    own.filter(({ rule }) => doubted.has(rule)).map((breach) => ({ ...breach, drive })),
  );
  const flagged = new Map<string, { breach: Breach; lead: number }>();
  for (const look of looks) {
    for (const breach of look.firstBreaches) {
      const stands = look.breaches.some(({ rule }) => rule === breach.rule);
      flagged.set(breach.rule, { breach, lead: (flagged.get(breach.rule)?.lead ?? 0) + (stands ? 1 : -1) });
    }
  }
  const excused = [...flagged.values()].filter(({ breach, lead }) => lead < 0 && !doubted.has(breach.rule));
  return { breaches, excused: excused.map(({ breach }) => breach), missingRoads };
}

function isWithin({ course: { passageOf }, first, last }: Crossing, { passage }: Breach): boolean {
  return passage >= passageOf[first] && (passageOf[last] < 0 || passage <= passageOf[last]);
}
