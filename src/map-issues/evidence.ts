// What the vehicles that pass a place say of a road there that the map lacks, as ratios of likelihoods.
// The numbers are fitted on faults planted in Milan, and held against real taxis in Porto.
import { LONGEST_STEP_M, type Pass, pingsAround, type Track } from './passers.ts';

/** The roads that are tried: their length on each side of the place, their distance from the routes, their share of the traffic. */
const REACHES_M = [50, 120, 300];
const OFFSETS_M = [38, 28, 20, 14, 10, 7].flatMap((offsetM) => [offsetM, -offsetM]);
const SHARES = [0.9, 0.5, 0.15];
export const FURTHEST_M = 40;
/** A tracker's error is a new one after this time. */
const ERROR_LASTS_S = 25;
const LANE_M = 2;
/** The likelihood of any error at all, beside 1 for none: real ones have heavy tails. */
const WILD = 0.004;
/** Of those on a missing road, this share is put on another road than the rest. */
const OTHERWISE_PUT = 0.25;
/** How much likelier it is on a missing road that the route breaks, or dashes round a block. */
const RATIOS = { break: 150, dash: 12 };
const DASH = { mps: 28, extraM: 60, longestStepM: 400 };
/** Slower than this, a vehicle may be at a kerb or a taxi rank. */
const MOVING_MPS = 2;

export interface Hypothesis {
  reachM: number;
  /** To the right of the routes. */
  offsetM: number;
  share: number;
  /** The logarithm of the ratio for all passes together. */
  evidence: number;
}

/** Of the roads that are tried, the one that explains the passes best. */
export function bestRoad(passes: Pass[]): Hypothesis {
  let best = { evidence: -Infinity, offsetM: 0, reachM: 0, share: 0 };
  for (const reachM of REACHES_M) {
    const ratios = passes.map((pass) => ratiosOf(pass, reachM));
    OFFSETS_M.forEach((offsetM, tried) => {
      for (const share of SHARES) {
        const evidence = ratios.reduce((sum, own) => sum + Math.log(1 - share + share * own[tried]), 0);
        if (evidence > best.evidence) best = { evidence, offsetM, reachM, share };
      }
    });
  }
  return best;
}

/** Whether a pass is more likely on that road than not. */
export function takesRoad(pass: Pass, { reachM, offsetM, share }: Hypothesis): boolean {
  return share * ratiosOf(pass, reachM)[OFFSETS_M.indexOf(offsetM)] > 1 - share;
}

/** For each of the offsets, how much likelier a pass is on a road so far beside its route than on the route. */
function ratiosOf(pass: Pass, reachM: number): number[] {
  if (leavesNetwork(pass, Math.min(reachM, REACHES_M[1]))) return OFFSETS_M.map(() => RATIOS.break);
  const { sideM, noiseM, time } = pass.track.course;
  const [first, last] = pingsAround(pass, reachM);
  let [sumM, count] = [0, 0];
  for (let ping = first; ping <= last; ping++) {
    if (Number.isNaN(sideM[ping]) || !isMoving(pass.track, ping - 1) || !isMoving(pass.track, ping)) continue;
    sumM += Math.max(-FURTHEST_M, Math.min(FURTHEST_M, sideM[ping]));
    count++;
  }
  const dash = dashes(pass, REACHES_M[0]) ? RATIOS.dash : 1;
  if (count === 0) return OFFSETS_M.map(() => dash);
  const errors = Math.min(count, 1 + (time[last] - time[first]) / ERROR_LASTS_S || 1);
  const variance = noiseM ** 2 / errors + LANE_M ** 2;
  const likelihood = (offsetM: number): number => Math.exp(-((sumM / count - offsetM) ** 2) / (2 * variance)) + WILD;
  const ratios = OFFSETS_M.map((offsetM) => likelihood(offsetM) / likelihood(0));
  const anyOffset = ratios.reduce((sum, ratio) => sum + ratio) / ratios.length;
  return ratios.map((ratio) => dash * ((1 - OTHERWISE_PUT) * ratio + OTHERWISE_PUT * anyOffset));
}

/** On the step from this ping, if there is one. Without times, every step moves. */
export function isMoving({ atM, course }: Track, ping: number): boolean {
  const { time } = course;
  const stepM = atM[ping + 1] - atM[ping];
  return stepM > 0 && !(stepM < MOVING_MPS * (time[ping + 1] - time[ping]));
}

/** Whether the route breaks, or passes far from two pings in a row. */
export function leavesNetwork(pass: Pass, reachM: number): boolean {
  const { course } = pass.track;
  const isStray = (ping: number): boolean => course.passageOf[ping] < 0 && Math.abs(course.sideM[ping]) > FURTHEST_M;
  return someStep(pass, reachM, (ping) => course.isOffNetwork(ping) || (isStray(ping) && isStray(ping + 1)));
}

/** Whether the route takes a way round that there was hardly time for. */
export function dashes(pass: Pass, reachM: number): boolean {
  const { atM, course } = pass.track;
  const { time } = course;
  return someStep(pass, reachM, (ping) => {
    const routeM = course.alongM[ping + 1] - course.alongM[ping];
    const stepM = atM[ping + 1] - atM[ping];
    return (
      stepM <= DASH.longestStepM && routeM > stepM + DASH.extraM && routeM > DASH.mps * (time[ping + 1] - time[ping])
    );
  });
}

function someStep(pass: Pass, reachM: number, test: (ping: number) => boolean): boolean {
  const [first, last] = pingsAround(pass, reachM);
  const { atM } = pass.track;
  for (let ping = Math.max(0, first - 1); ping <= last && ping + 1 < atM.length; ping++) {
    if (atM[ping + 1] - atM[ping] <= LONGEST_STEP_M && test(ping)) return true;
  }
  return false;
}
