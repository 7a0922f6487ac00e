// Many trackers report more often than they renew their position. A repeat then says nothing of where the vehicle is.
import type { Pace } from '../hmm/pace.ts';
import { Sample } from './sample.ts';
import type { Track } from './track.ts';

const LEAST_RUNS = 3;
/** Renewals are not quite regular. */
const LONGEST_RENEWAL = 1.5;
/** A shorter leap from a repeated position is a receiver that held still while the vehicle pulled away. */
const LEAST_LEAP_M = 50;

const periods = new Sample();
const leaps = new Sample();

/** Calls `visit` with each position that is repeated: its first fix, and the fix after its last. */
function forEachRun(track: Track, visit: (first: number, end: number) => void): void {
  for (let first = 0, end = 1; end <= track.count; end++) {
    if (end < track.count && track.repeatsLast(end)) continue;
    if (end - first > 1) visit(first, end);
    first = end;
  }
}

/** The time between renewals, if most positions are repeated and then leapt from; otherwise 0. */
export function renewalS(track: Track, pace: Pace): number {
  let positions = track.count;
  periods.clear();
  leaps.clear();
  forEachRun(track, (first, end) => {
    positions -= end - first - 1;
    if (end === track.count) return;
    periods.add(track.time[end] - track.time[first]);
    leaps.add(track.speedMps(end - 1, end));
  });
  const isHabit = periods.count >= Math.max(LEAST_RUNS, positions / 2);
  return isHabit && leaps.median() > pace.usualMps ? periods.median() : 0;
}

/** The pings that repeat a position which the vehicle had probably left. Those of a real wait are not among them. */
export function staleRepeats(track: Track, pace: Pace, renewalS: number): number[] {
  const { time } = track;
  const stale: number[] = [];
  forEachRun(track, (first, end) => {
    let movingS = LONGEST_RENEWAL * renewalS;
    if (end === track.count) {
      if (!(time[end - 1] - time[first] < movingS)) return;
    } else if (track.speedMps(end - 1, end, LEAST_LEAP_M) > pace.fastMps) {
      movingS = Math.max(movingS, track.distanceM(first, end) / pace.usualMps);
    }
    const sinceS = time[end === track.count ? end - 1 : end] - movingS;
    for (let fix = first + 1; fix < end; fix++) if (time[fix] > sinceS) stale.push(track.ping[fix]);
  });
  return stale;
}
