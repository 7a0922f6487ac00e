// Many trackers report more often than they renew their position. A repeat then says nothing of where the vehicle is.
import type { int } from '../../network/int.ts';
import type { Settings } from '../hmm/settings.ts';
import { Sample } from './sample.ts';
import type { Track } from './track.ts';

const LEAST_RUNS = 3;
/** Renewals are not quite regular. */
const LONGEST_RENEWAL = 1.5;
/** A shorter leap from a repeated position is a receiver that held still while the vehicle pulled away. */
const LEAST_LEAP_M = 50;

const periods = new Sample();
const leaps = new Sample();

/** The fix after the last one that repeats this one's position. */
function endOfRun(track: Track, first: int): int {
  let end = first + 1;
  while (end < track.count && track.repeatsLast(end)) end++;
  return end;
}

/** The time between renewals, if most positions are repeated and then leapt from; otherwise 0. */
export function renewalS(track: Track, settings: Settings): number {
  let positions = track.count;
  periods.clear();
  leaps.clear();
  for (let first = 0, end = 0; first < track.count; first = end) {
    end = endOfRun(track, first);
    if (end - first === 1) continue;
    positions -= end - first - 1;
    if (end === track.count) continue;
    periods.add(track.time[end] - track.time[first]);
    leaps.add(track.speedMps(end - 1, end));
  }
  const isHabit = periods.count >= LEAST_RUNS && 2 * periods.count >= positions;
  return isHabit && leaps.median() > settings.usualMps ? periods.median() : 0;
}

/** Adds the pings that repeat a position which the vehicle had probably left. Those of a real wait are not among them. */
export function findStaleRepeats(track: Track, settings: Settings, renewalS: number, stale: int[]): void {
  const { time } = track;
  for (let first = 0, end = 0; first < track.count; first = end) {
    end = endOfRun(track, first);
    if (end - first === 1) continue;
    let movingS = LONGEST_RENEWAL * renewalS;
    if (end === track.count) {
      if (!(time[end - 1] - time[first] < movingS)) continue;
    } else if (track.speedMps(end - 1, end, LEAST_LEAP_M) > settings.fastMps) {
      movingS = Math.max(movingS, track.distanceM(first, end) / settings.usualMps);
    }
    const sinceS = time[end === track.count ? end - 1 : end] - movingS;
    for (let fix = first + 1; fix < end; fix++) if (time[fix] > sinceS) stale.push(track.ping[fix]);
  }
}
