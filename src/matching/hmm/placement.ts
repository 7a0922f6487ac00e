// After decoding, every ping gets its own place on the route.
import { edgeOf, isForward } from '../../network/arc.ts';
import type { int } from '../../network/int.ts';
import type { CandidateSearch } from '../candidate-search.ts';
import { Candidate } from '../candidates.ts';
import { MATCHED, NO_POSITION, OFF_NETWORK, type Trail } from '../trail.ts';
import type { Trip } from '../trip.ts';

/** How far along the route a ping may lie from the place of its observation, unless the noise is high. */
export const WINDOW_M = 30;
const CLOSE_M = 30;
const foot = new Candidate();

/** A stay takes in the pings of so much time on the way in and out. */
const ARRIVING_S = 15;

/** Whether a ping of a stay was surely taken standing, so that its own position says nothing. */
export function isAtRest(trip: Trip, ping: int, stayFirst: int, beginsTrip: boolean, endsTrip: boolean): boolean {
  const { time } = trip;
  const arrives = !beginsTrip && time[ping] - time[stayFirst] < ARRIVING_S;
  return !arrives && (endsTrip || !(time[trip.stayEnd[stayFirst]] - time[ping] < ARRIVING_S));
}

/** Moves a ping from its present place to the nearest point of the route around there, and gives its distance. */
export function projectOntoTrail(
  trip: Trip,
  ping: int,
  trail: Trail,
  search: CandidateSearch,
  windowM: number,
  untilAlongM: number,
): number {
  const ownLeg = trail.leg[ping];
  const fromAlongM = trail.alongM[ping] - windowM;
  const toAlongM = untilAlongM + windowM;
  const part = trail.part[ownLeg];
  let leg = ownLeg;
  while (leg > 0 && trail.part[leg - 1] === part && trail.startAlongM[leg] > fromAlongM) leg--;
  let leastM = Infinity;
  search.at(trip.lat[ping], trip.lon[ping]);
  for (; leg < trail.legs && trail.part[leg] === part && trail.startAlongM[leg] <= toAlongM; leg++) {
    const arc = trail.arc[leg];
    const arcM = trail.graph.lengthM(edgeOf(arc));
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
export function rescueOutliers(trip: Trip, trail: Trail, search: CandidateSearch): void {
  let before = -1;
  for (let ping = 0; ping < trip.count; ping++) {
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
      if (projectOntoTrail(trip, stray, trail, search, WINDOW_M, trail.alongM[ping]) > CLOSE_M)
        trail.status[stray] = status;
    }
    before = ping;
  }
}
