// The matcher keeps a rule where any lawful way will nearly do, and for one vehicle that is the best guess. Here each
// route is held against the one found with the rule lifted, and what that gains is summed over the vehicles.
// Gains are logarithms of ratios of likelihoods. They are fitted on faults planted in Milan, and on lawful drives.
import type { Course } from './course.ts';
import type { Breach } from './rulebook.ts';

/** For a vehicle that the matcher let break the rule, at its full price. */
const PROVEN_GAIN = 4;
/** A rule that is kept makes routes longer too, so a shorter one proves only this much. */
const LENGTH = { metres: 25, leastGain: -2, mostGain: 3 };
const COSTS = { uTurn: 2, breach: 5, break: 6, stray: 6.5 };
/** A rule is doubted with this gain in all and for each vehicle, and so many who break it for each who keeps it. */
const DOUBT = { gain: 7, gainEach: 1.4, breakers: 2 };

/** A drive, matched with the map's rules and without them. */
export interface TwoLooks {
  first: Course;
  firstBreaches: Breach[];
  second: Course;
  breaches: Breach[];
}

/** The rules that the fleet breaks, though the matcher may have kept each vehicle within them. */
export function doubtedRules(looks: TwoLooks[]): Set<string> {
  const cases = new Map<string, { gains: Map<string, number[]>; lawfulWays: Map<string, string[]> }>();
  for (const look of looks) {
    for (const { rule, passage } of look.breaches) {
      if (!cases.has(rule)) cases.set(rule, { gains: new Map(), lawfulWays: new Map() });
      const { gains, lawfulWays } = cases.get(rule)!;
      const isProven = look.firstBreaches.some((breach) => breach.rule === rule);
      const change = isProven ? undefined : changeAround(look, passage);
      if (!isProven && !change) continue;
      const { vehicle } = look.first.drive;
      if (!gains.has(vehicle)) gains.set(vehicle, []);
      gains.get(vehicle)!.push(change?.gain ?? PROVEN_GAIN);
      if (change) lawfulWays.set(change.lawfulWay.join(' '), change.lawfulWay);
    }
  }

  const vehiclesAlong = routeFinder(looks.map(({ second }) => second));
  const doubted = [...cases].filter(([, { gains, lawfulWays }]) => {
    // A tracker's errors repeat, so a vehicle counts once however often it comes by.
    const gain = sum([...gains.values()].map((own) => sum(own) / own.length));
    if (gain < Math.max(DOUBT.gain, DOUBT.gainEach * gains.size)) return false;
    // Those whose noise favours the breach are only one side of the story.
    const keepers = new Set([...lawfulWays.values()].flatMap(vehiclesAlong).filter((vehicle) => !gains.has(vehicle)));
    return gains.size >= DOUBT.breakers * keepers.size;
  });
  return new Set(doubted.map(([rule]) => rule));
}

const sum = (values: number[]): number => values.reduce((all, value) => all + value, 0);

/** Compares the two routes between the nearest pings on which they agree, before and after a passage of the second. */
function changeAround(look: TwoLooks, passage: number): { gain: number; lawfulWay: string[] } | undefined {
  const { first, second } = look;
  const agree = (ping: number): boolean =>
    first.passageOf[ping] >= 0 &&
    first.arcs[first.passageOf[ping]] === second.arcs[second.passageOf[ping]] &&
    Math.abs(first.sideM[ping] - second.sideM[ping]) < 1;
  const to = second.passageOf.findIndex((at, ping) => at >= passage && agree(ping));
  const from = second.passageOf.findLastIndex((at, ping) => at < passage && agree(ping));
  if (from < 0 || to < 0) return undefined;

  const [lawful, lifted] = [first, second].map(({ arcs, passageOf }) => arcs.slice(passageOf[from], passageOf[to] + 1));
  while (lawful.length > 2 && lawful[1] === lifted[1]) [lawful, lifted].forEach((arcs) => arcs.shift());
  while (lawful.length > 2 && lawful.at(-2) === lifted.at(-2)) [lawful, lifted].forEach((arcs) => arcs.pop());
  const savedM = first.alongM[to] - first.alongM[from] - (second.alongM[to] - second.alongM[from]);
  const isSpared = (breach: Breach): boolean =>
    breach.passage > first.passageOf[from] &&
    breach.passage <= first.passageOf[to] &&
    !look.breaches.some(({ rule }) => rule === breach.rule);
  const gain =
    misfit(first, from, to) -
    misfit(second, from, to) +
    (look.firstBreaches.some(isSpared) ? COSTS.breach : 0) +
    Math.max(LENGTH.leastGain, Math.min(LENGTH.mostGain, savedM / LENGTH.metres));
  return { gain, lawfulWay: lawful };
}

/** What speaks against a route from one matched ping to another. */
function misfit({ passages, passageOf, sideM, noiseM }: Course, from: number, to: number): number {
  let cost = 0;
  for (let ping = from; ping <= to; ping++) {
    cost += Number.isNaN(sideM[ping]) ? COSTS.stray : Math.min(COSTS.stray, (sideM[ping] / noiseM) ** 2 / 2);
  }
  for (let at = passageOf[from]; at < passageOf[to]; at++) {
    const [one, next] = [passages[at], passages[at + 1]];
    if (one.part !== next.part) cost += COSTS.break;
    else if (one.edgeId === next.edgeId && one.forward !== next.forward) cost += COSTS.uTurn;
  }
  return cost;
}

/** Gives the vehicles that drove a run of arcs. */
function routeFinder(courses: Course[]): (run: string[]) => string[] {
  const onArc = new Map<string, { course: Course; at: number }[]>();
  for (const course of courses) {
    course.arcs.forEach((arc, at) => (onArc.get(arc) ?? onArc.set(arc, []).get(arc)!).push({ course, at }));
  }
  return (run) =>
    (onArc.get(run[0]) ?? [])
      .filter(({ course, at }) => run.every((arc, i) => course.arcs[at + i] === arc))
      .map(({ course }) => course.drive.vehicle);
}
