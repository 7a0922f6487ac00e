// A parked receiver wanders, often by more than the distance between two streets.
import type { Pace } from '../hmm/pace.ts';
import { Sample } from './sample.ts';
import type { Track } from './track.ts';

/** Pings that scatter about one place for minutes. */
export interface Stay {
  firstPing: number;
  lastPing: number;
  /** The median distance from their centre. */
  scatterM: number;
}

const LEAST_S = 120;
const LEAST_FIXES = 6;
/** Stands for `LEAST_S` where there are no times. */
const UNTIMED_FIXES = 20;
/** A stay is looked for once in this time, counted on the clock, so that it is the same wherever a trace begins. */
const LOOK_EVERY_S = 15;
/** Thinning copes with less, and more is not one place. A wide scatter needs many fixes to be told from errands. */
const SCATTER_M = { least: 5, most: 75, mostByFix: 5 };
/** In scatters: a stay takes in fixes within its reach, and ends with one in its core. */
const REACH = 3;
const CORE = 1.5;
const SPARSE_S = 8;
const RETURN_FIXES = 3;
const GROWTH_ROUNDS = 4;
/** In scatters: the centres of the two halves lie 2 apart on a steady drive, and about 1.3 on one lap of a circle. */
const MOST_PROGRESS = 1.1;
/** A path that keeps its direction better than this from step to step, at more than this share of the usual speed, is driven. */
const MOST_PERSISTENCE = 0.1;
const CREEPING_SHARE = 0.1;

const distances = new Sample();

/** The fixes from `first` to `last` of a track, seen as scattered about their centre. */
class Cloud {
  readonly first: number;
  readonly last: number;
  readonly scatterM: number;
  private readonly track: Track;
  private readonly centre: [eastM: number, northM: number];

  constructor(track: Track, first: number, last: number) {
    this.track = track;
    this.first = first;
    this.last = last;
    this.centre = centreOf(track, first, last);
    distances.clear();
    for (let fix = first; fix <= last; fix++) distances.add(track.distanceToM(fix, this.centre[0], this.centre[1]));
    this.scatterM = distances.median();
  }

  /** With the fixes before and after it that stay within reach, back to `earliest`; without its way in and out. */
  grown(earliest: number): Cloud {
    let first = this.furthest(this.first, -1, earliest);
    let last = this.furthest(this.last, 1, this.track.count - 1);
    // At the ends of a trip there is no way in or out.
    if (first > 0 || !this.holds(first, REACH)) while (this.isOnWay(first, first + 1)) first++;
    if (last < this.track.count - 1 || !this.holds(last, REACH)) while (this.isOnWay(last, last - 1)) last--;
    return first === this.first && last === this.last ? this : new Cloud(this.track, first, last);
  }

  /** Whether an outer fix may have been taken on the move. Among sparse ones, few are so near the stay by chance. */
  private isOnWay(fix: number, inner: number): boolean {
    const isSparse = Math.abs(this.track.time[inner] - this.track.time[fix]) > SPARSE_S;
    return !this.holds(fix, isSparse ? REACH : CORE);
  }

  private holds(fix: number, scatters: number): boolean {
    return this.track.distanceToM(fix, this.centre[0], this.centre[1]) <= scatters * this.scatterM;
  }

  private furthest(start: number, direction: 1 | -1, limit: number): number {
    let inside = start;
    for (let fix = start; fix !== limit && Math.abs(fix - inside) < RETURN_FIXES;) {
      if (this.holds((fix += direction), REACH)) inside = fix;
    }
    return inside;
  }

  goesNowhere(): boolean {
    const middle = (this.first + this.last) >> 1;
    const [early, late] = [centreOf(this.track, this.first, middle), centreOf(this.track, middle + 1, this.last)];
    const progressM = Math.hypot(late[0] - early[0], late[1] - early[1]);
    const mostM = Math.min(SCATTER_M.most, SCATTER_M.mostByFix * (this.last - this.first + 1));
    return this.scatterM <= mostM && progressM < MOST_PROGRESS * this.scatterM;
  }

  /** Laps of a block or a car park go nowhere either. */
  isDriven({ usualMps }: Pace): boolean {
    const { eastM, northM, time } = this.track;
    let onward = 0;
    let squares = 0;
    let lengthM = 0;
    for (let fix = this.first + 1; fix < this.last; fix++) {
      const x = eastM[fix] - eastM[fix - 1];
      const y = northM[fix] - northM[fix - 1];
      onward += x * (eastM[fix + 1] - eastM[fix]) + y * (northM[fix + 1] - northM[fix]);
      squares += x * x + y * y;
      lengthM += Math.sqrt(x * x + y * y);
    }
    const creeps = lengthM < CREEPING_SHARE * usualMps * (time[this.last] - time[this.first]);
    return onward > MOST_PERSISTENCE * squares && !creeps;
  }
}

function centreOf({ eastM, northM }: Track, first: number, last: number): [number, number] {
  let east = 0;
  let north = 0;
  for (let fix = first; fix <= last; fix++) {
    east += eastM[fix];
    north += northM[fix];
  }
  return [east / (last - first + 1), north / (last - first + 1)];
}

function isLongEnough({ time }: Track, first: number, last: number): boolean {
  const elapsedS = time[last] - time[first];
  return last - first + 1 >= (Number.isNaN(elapsedS) ? UNTIMED_FIXES : LEAST_FIXES) && !(elapsedS < LEAST_S);
}

export function findStays(track: Track, pace: Pace): Stay[] {
  const { count, time, ping } = track;
  const stays: Stay[] = [];
  for (let first = 0, last = 0, earliest = 0; first < count; first++) {
    if (first > 0 && Math.floor(time[first] / LOOK_EVERY_S) === Math.floor(time[first - 1] / LOOK_EVERY_S)) continue;
    while (last < count && !isLongEnough(track, first, last)) last++;
    if (last === count) break;
    if (track.distanceM(first, last) > 2 * SCATTER_M.most) continue;

    let cloud = new Cloud(track, first, last);
    if (!cloud.goesNowhere() || cloud.isDriven(pace)) continue;
    for (let round = 0; round < GROWTH_ROUNDS; round++) cloud = cloud.grown(earliest);
    if (!isLongEnough(track, cloud.first, cloud.last)) continue;
    if (cloud.scatterM >= SCATTER_M.least && cloud.goesNowhere() && !cloud.isDriven(pace)) {
      stays.push({ firstPing: ping[cloud.first], lastPing: ping[cloud.last], scatterM: cloud.scatterM });
    }
    // Also past a cloud that is no stay, or a long one would be grown again from each of its fixes.
    first = Math.max(first, cloud.last);
    earliest = first + 1;
  }
  return stays;
}
