// A parked receiver wanders, often by more than the distance between two streets. A stay is pings that scatter about
// one place for minutes.
import { maxInt, minInt, type int } from '../../network/int.ts';
import type { Settings } from '../hmm/settings.ts';
import type { Trip } from '../trip.ts';
import { Sample } from './sample.ts';
import type { Track } from './track.ts';

const LEAST_S = 120;
const LEAST_FIXES = 6;
/** Stands for `LEAST_S` where there are no times. */
const UNTIMED_FIXES = 20;
/** A stay is looked for once in this time, counted on the clock, so that it is the same wherever a trace begins. */
const LOOK_EVERY_S = 15;
/** Thinning copes with less, and more is not one place. A wide scatter needs many fixes to be told from errands. */
const LEAST_SCATTER_M = 5;
const MOST_SCATTER_M = 75;
const MOST_SCATTER_M_BY_FIX = 5;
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
const BESIDE_STAY_PINGS = 2;

const distances = new Sample();

/** The fixes from `first` to `last` of a track, seen as scattered about their centre. */
export class Cloud {
  first: int = 0;
  last: int = 0;
  /** The median distance from their centre. */
  scatterM = NaN;
  private eastM = NaN;
  private northM = NaN;
  readonly track: Track;

  constructor(track: Track) {
    this.track = track;
  }

  cover(first: int, last: int): void {
    const { track } = this;
    this.first = first;
    this.last = last;
    this.eastM = meanOf(track.eastM, first, last);
    this.northM = meanOf(track.northM, first, last);
    distances.clear();
    for (let fix = first; fix <= last; fix++) distances.add(track.distanceToM(fix, this.eastM, this.northM));
    this.scatterM = distances.median();
  }

  /** Takes in the fixes before and after it that stay within reach, back to `earliest`, and drops its way in and out. */
  grow(earliest: int): void {
    let first = this.furthest(this.first, -1, earliest);
    let last = this.furthest(this.last, 1, this.track.count - 1);
    // At the ends of a trip there is no way in or out.
    if (first > 0 || !this.holds(first, REACH)) while (first < last && this.isOnWay(first, first + 1)) first++;
    if (last < this.track.count - 1 || !this.holds(last, REACH))
      while (first < last && this.isOnWay(last, last - 1)) last--;
    if (first !== this.first || last !== this.last) this.cover(first, last);
  }

  /** Whether an outer fix may have been taken on the move. Among sparse ones, few are so near the stay by chance. */
  private isOnWay(fix: int, inner: int): boolean {
    const isSparse = Math.abs(this.track.time[inner] - this.track.time[fix]) > SPARSE_S;
    return !this.holds(fix, isSparse ? REACH : CORE);
  }

  private holds(fix: int, scatters: number): boolean {
    return this.track.distanceToM(fix, this.eastM, this.northM) <= scatters * this.scatterM;
  }

  private furthest(start: int, direction: int, limit: int): int {
    let inside = start;
    for (let fix = start; fix !== limit && (fix - inside) * direction < RETURN_FIXES;) {
      if (this.holds((fix += direction), REACH)) inside = fix;
    }
    return inside;
  }

  goesNowhere(): boolean {
    const middle = (this.first + this.last) >> 1;
    const { eastM, northM } = this.track;
    const x = meanOf(eastM, middle + 1, this.last) - meanOf(eastM, this.first, middle);
    const y = meanOf(northM, middle + 1, this.last) - meanOf(northM, this.first, middle);
    const progressM = Math.sqrt(x * x + y * y);
    const mostM = Math.min(MOST_SCATTER_M, MOST_SCATTER_M_BY_FIX * (this.last - this.first + 1));
    return this.scatterM <= mostM && progressM < MOST_PROGRESS * this.scatterM;
  }

  /** Laps of a block or a car park go nowhere either. */
  isDriven(usualMps: number): boolean {
    const { eastM, northM, time } = this.track;
    let onward: number = 0;
    let squares: number = 0;
    let lengthM: number = 0;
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

function meanOf(values: Float64Array, first: int, last: int): number {
  let sum: number = 0;
  for (let fix = first; fix <= last; fix++) sum += values[fix];
  return sum / (last - first + 1);
}

function isLongEnough(time: Float64Array, first: int, last: int): boolean {
  const elapsedS = time[last] - time[first];
  return last - first + 1 >= (Number.isNaN(elapsedS) ? UNTIMED_FIXES : LEAST_FIXES) && !(elapsedS < LEAST_S);
}

/** Marks the stays of the trip that is loaded in the cloud's track. */
export function findStays(trip: Trip, cloud: Cloud, settings: Settings): void {
  const { track } = cloud;
  const { usualMps } = settings;
  const { count, time, ping } = track;
  for (let first = 0, last = 0, earliest = 0; first < count; first++) {
    if (first > 0 && Math.floor(time[first] / LOOK_EVERY_S) === Math.floor(time[first - 1] / LOOK_EVERY_S)) continue;
    while (last < count && !isLongEnough(time, first, last)) last++;
    if (last === count) break;
    if (track.distanceM(first, last) > 2 * MOST_SCATTER_M) continue;

    cloud.cover(first, last);
    if (!cloud.goesNowhere() || cloud.isDriven(usualMps)) continue;
    for (let round = 0; round < GROWTH_ROUNDS; round++) cloud.grow(earliest);
    if (!isLongEnough(time, cloud.first, cloud.last)) continue;
    if (cloud.scatterM >= LEAST_SCATTER_M && cloud.goesNowhere() && !cloud.isDriven(usualMps)) {
      markStay(trip, ping[cloud.first], ping[cloud.last], cloud.scatterM);
    }
    // Also past a cloud that is no stay, or a long one would be grown again from each of its fixes.
    first = maxInt(first, cloud.last);
    earliest = first + 1;
  }
}

/** The pings beside a stay may wander too. Its centre is known better than any of them. */
function markStay(trip: Trip, first: int, last: int, scatterM: number): void {
  trip.stayEnd[first] = last;
  trip.noiseFloorM.fill(
    scatterM,
    maxInt(0, first - BESIDE_STAY_PINGS),
    minInt(trip.count, last + 1 + BESIDE_STAY_PINGS),
  );
  trip.noiseFloorM.fill(scatterM / 2, first, last + 1);
}
