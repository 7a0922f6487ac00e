// How noisy a tracker is, from how far each fix lies beside the line between its neighbours. Bends in the road
// do that too, the more so the longer the steps, so this gives only a range. A smooth error does not show at all.
import { maxInt, type int } from '../../network/int.ts';
import { Sample } from './sample.ts';
import type { Track } from './track.ts';
import type { Tracker } from './tracker.ts';

/** Where neighbours lie further apart than this, the line between them says less and less. */
const TELLING_CHORD_M = 250;
const UNTOLD_SHARE = 0.15;
const LEAST_SAMPLES = 8;
/** Derived, for errors of which about half carries over from one ping to the next. */
const DEVIATION_PER_OFFSET = 2;
/** That overstates errors which carry nothing over. Fixes further apart show both kinds nearly alike. */
const FAR_STRIDE = 3;
const DEVIATION_PER_FAR_OFFSET = 1.45;
const SMALL_OFFSET_M = 7;

/** The median offset that bends alone may cause. */
const bendsM = (chordM: number): number => chordM * (0.04 + chordM / 4000);

const offsets = new Sample();
const chords = new Sample();

/** Sets the tracker's bounds on the noise, and its step. Stays are left out. */
export function measureJitter(track: Track, stayEnd: Int32Array, tracker: Tracker): void {
  const offsetM = medianOffsetM(track, stayEnd, 1);
  const chordM = track.count === 2 ? 2 * track.distanceM(0, 1) : chords.median() || 0;
  const bentM = bendsM(chordM);
  const unbentM: number = offsets.count < LEAST_SAMPLES ? 0 : Math.sqrt(Math.max(0, offsetM * offsetM - bentM * bentM));
  const untoldM = UNTOLD_SHARE * Math.max(0, chordM - TELLING_CHORD_M);
  let capM = Infinity;
  if (offsetM > SMALL_OFFSET_M && track.count >= LEAST_SAMPLES + 2 * FAR_STRIDE) {
    const farM = medianOffsetM(track, stayEnd, FAR_STRIDE);
    if (offsets.count >= LEAST_SAMPLES) capM = DEVIATION_PER_FAR_OFFSET * farM;
  }
  tracker.leastNoiseM = Math.min(capM, DEVIATION_PER_OFFSET * unbentM);
  tracker.mostNoiseM = Math.min(capM, DEVIATION_PER_OFFSET * offsetM) + untoldM;
  tracker.stepM = chordM / 2;
}

/** Of each fix from the line between those `stride` before and after it. The lengths of these lines are left in `chords`. */
function medianOffsetM(track: Track, stayEnd: Int32Array, stride: int): number {
  const { count, eastM, northM, ping, sampleStride } = track;
  offsets.clear();
  chords.clear();
  for (let fix = stride, passed = 0, stayLast = -1; fix + stride < count; fix += sampleStride) {
    for (; passed <= ping[fix]; passed++) stayLast = maxInt(stayLast, stayEnd[passed]);
    if (ping[fix] <= stayLast) continue;
    if (track.repeatsLast(fix) || track.repeatsLast(fix + 1)) continue;
    const from = fix - stride;
    const x = eastM[fix + stride] - eastM[from];
    const y = northM[fix + stride] - northM[from];
    const chordM = Math.sqrt(x * x + y * y);
    chords.add(chordM);
    offsets.add(Math.abs(x * (northM[fix] - northM[from]) - y * (eastM[fix] - eastM[from])) / chordM);
  }
  return offsets.median() || 0;
}
