// Times may be wrong: row numbers, or the moments at which a server received a batch.
import { maxInt, minInt, type int } from '../../network/int.ts';
import { FASTEST_MPS } from '../hmm/settings.ts';
import { Sample } from './sample.ts';
import type { Track } from './track.ts';

/** Speeds are taken over so many steps, which neither noise nor a stray position can make fast. */
const SPAN = 8;
const LEAST_FIXES = 4;

const sample = new Sample();

/** The median time from one fix to the next; NaN without times. */
export function usualIntervalS(track: Track): number {
  const { count, time, sampleStride } = track;
  sample.clear();
  for (let fix = 1; fix < count; fix += sampleStride) {
    if (time[fix] > time[fix - 1]) sample.add(time[fix] - time[fix - 1]);
  }
  return sample.median();
}

/** False when most of the trip is faster than anything on a road. */
export function isClockBelievable(track: Track): boolean {
  if (track.count < LEAST_FIXES) return true;
  // In a short trip one leap must not be in most spans.
  const span = maxInt(1, minInt(SPAN, (track.count - 1) >> 2));
  let balance = 0;
  for (let fix = span; fix < track.count; fix += maxInt(span >> 1, track.sampleStride)) {
    const speedMps = track.speedMps(fix - span, fix);
    if (speedMps >= 0) balance += speedMps > FASTEST_MPS ? 1 : -1;
  }
  return balance <= 0;
}

/** The speed of the step to a fix, as far as its neighbours bear it out: a stray position or a lone leap is not fast. */
export function sustainedMps(track: Track, fix: int, noiseM: number): number {
  if (track.count < LEAST_FIXES) return NaN;
  const at = maxInt(2, minInt(track.count - 2, fix));
  const twoStepsMps = Math.min(track.speedMps(at - 2, at, noiseM), track.speedMps(at - 1, at + 1, noiseM));
  const besideMps = Math.max(track.speedMps(at - 2, at - 1, noiseM), track.speedMps(at, at + 1, noiseM));
  return Math.min(track.speedMps(fix - 1, fix), Math.min(twoStepsMps, besideMps));
}
