// After decoding: every ping gets its own place on the route, in order, and the ends are tidied.
import { edgeOf, isForward } from '../../network/arc.ts';
import type { CandidateSearch } from '../candidate-search.ts';
import { Candidate } from '../candidates.ts';
import type { Stay } from '../screening/stays.ts';
import type { Pings } from '../trace.ts';
import { MATCHED, NO_POSITION, OFF_NETWORK, type Trail } from '../trail.ts';

/** How far along the route a ping may lie from the place of its observation, unless the noise is high. */
export const WINDOW_M = 30;
const CLOSE_M = 30;
/** An end edge is dropped when less than this length, and less than this share of it, is travelled. */
const END_NOISE_M = 8;
const END_NOISE_SHARE = 0.3;
const foot = new Candidate();

/** A stay takes in the pings of so much time on the way in and out. */
const ARRIVING_S = 15;

/** Whether a ping of a stay was surely taken standing, so that its own position says nothing. */
export function isAtRest({ time }: Pings, ping: number, stay: Stay, beginsTrip: boolean, endsTrip: boolean): boolean {
  const arrives = !beginsTrip && time[ping] - time[stay.firstPing] < ARRIVING_S;
  return !arrives && (endsTrip || !(time[stay.lastPing] - time[ping] < ARRIVING_S));
}

/** Moves a ping from its present place to the nearest point of the route around there, and gives its distance. */
export function projectOntoTrail(
  pings: Pings,
  ping: number,
  trail: Trail,
  search: CandidateSearch,
  windowM: number,
  untilAlongM = trail.alongM[ping],
): number {
  const ownLeg = trail.leg[ping];
  const fromAlongM = trail.alongM[ping] - windowM;
  const toAlongM = untilAlongM + windowM;
  const part = trail.part[ownLeg];
  let leg = ownLeg;
  while (leg > 0 && trail.part[leg - 1] === part && trail.startAlongM[leg] > fromAlongM) leg--;
  let leastM = Infinity;
  search.at(pings.lat[ping], pings.lon[ping]);
  for (; leg < trail.legs && trail.part[leg] === part && trail.startAlongM[leg] <= toAlongM; leg++) {
    const arc = trail.arc[leg];
    const arcM = trail.facts.lengthM(edgeOf(arc));
    const fromM = trail.offsetM(leg, fromAlongM);
    const toM = trail.offsetM(leg, toAlongM);
    if (isForward(arc)) search.projectOnto(edgeOf(arc), fromM, toM, foot);
    else search.projectOnto(edgeOf(arc), arcM - toM, arcM - fromM, foot);
    // Around a U-turn two legs are equally near.
    const distanceM = foot.distanceM - (leg === ownLeg ? 0.001 : 0);
    if (distanceM >= leastM) continue;
    leastM = distanceM;
    trail.place(ping, leg, isForward(arc) ? foot.offsetM : arcM - foot.offsetM);
  }
  return leastM;
}

/** A ping left out between two matched ones is matched after all when their route passes close by it. */
export function rescueOutliers(pings: Pings, trail: Trail, search: CandidateSearch): void {
  let before = -1;
  for (let ping = 0; ping < pings.count; ping++) {
    if (trail.status[ping] !== MATCHED) continue;
    for (let stray = before + 1; stray < ping && before >= 0; stray++) {
      const status = trail.status[stray];
      if (status === NO_POSITION) continue;
      if (trail.part[trail.leg[before]] !== trail.part[trail.leg[ping]]) {
        trail.status[stray] = OFF_NETWORK;
        continue;
      }
      trail.leg[stray] = trail.leg[before];
      trail.alongM[stray] = trail.alongM[before];
      trail.confidence[stray] = Math.min(trail.confidence[before], trail.confidence[ping]);
      if (projectOntoTrail(pings, stray, trail, search, WINDOW_M, trail.alongM[ping]) > CLOSE_M)
        trail.status[stray] = status;
    }
    before = ping;
  }
}

/** Makes the pings of each part advance, and drops an end edge that only noise reaches into. */
export function settle(pings: Pings, trail: Trail): void {
  let part: number[] = [];
  for (let ping = 0; ping <= pings.count; ping++) {
    if (ping < pings.count && trail.status[ping] !== MATCHED) continue;
    if (part.length > 0 && (ping === pings.count || trail.part[trail.leg[ping]] !== trail.part[trail.leg[part[0]]])) {
      poolBackwardSteps(part, trail);
      findLegs(part, trail);
      trimEnds(part, trail);
      part = [];
    }
    part.push(ping);
  }
}

/** Isotonic regression: pings that step backwards share their mean place with those they fall behind. */
function poolBackwardSteps(part: number[], { alongM }: Trail): void {
  if (part.every((ping, i) => i === 0 || alongM[ping] >= alongM[part[i - 1]])) return;
  const means: number[] = [];
  const sizes: number[] = [];
  for (const ping of part) {
    let mean = alongM[ping];
    let size = 1;
    while (means.length > 0 && means[means.length - 1] > mean) {
      const other = sizes.pop()!;
      mean += ((means.pop()! - mean) * other) / (size + other);
      size += other;
    }
    means.push(mean);
    sizes.push(size);
  }
  let i = 0;
  means.forEach((mean, pool) => {
    for (const end = i + sizes[pool]; i < end; i++) alongM[part[i]] = mean;
  });
}

function findLegs(part: number[], trail: Trail): void {
  const number = trail.part[trail.leg[part[0]]];
  let leg = trail.leg[part[0]];
  while (leg > 0 && trail.part[leg - 1] === number && trail.startAlongM[leg] > trail.alongM[part[0]]) leg--;
  for (const ping of part) {
    while (leg + 1 < trail.legs && trail.part[leg + 1] === number && trail.endAlongM(leg) < trail.alongM[ping]) leg++;
    trail.leg[ping] = leg;
  }
}

function trimEnds(part: number[], trail: Trail): void {
  const isNoise = (leg: number, drivenM: number): boolean =>
    drivenM < Math.min(END_NOISE_M, END_NOISE_SHARE * (trail.toM[leg] - trail.fromM[leg]));
  const firstPing = part[0];
  const lastPing = part[part.length - 1];
  let first = trail.leg[firstPing];
  let last = trail.leg[lastPing];
  if (first < last && isNoise(first, trail.endAlongM(first) - trail.alongM[firstPing])) first++;
  if (first < last && isNoise(last, trail.alongM[lastPing] - trail.startAlongM[last])) last--;
  for (const ping of part) {
    if (trail.leg[ping] < first) trail.place(ping, first, trail.fromM[first]);
    if (trail.leg[ping] > last) trail.place(ping, last, trail.toM[last]);
  }
}
