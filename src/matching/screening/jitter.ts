// How noisy a tracker is, from how far each fix lies beside the line between its neighbours. Bends in the road
// do that too, the more so the longer the steps, so this gives only a range. A smooth error does not show at all.
import { Sample } from './sample.ts';
import type { Stay } from './stays.ts';
import type { Track } from './track.ts';
import type { Jitter } from './tracker.ts';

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

export function measureJitter(track: Track, stays: Stay[]): Jitter {
  const { offsetM, chordM, samples } = medianOffset(track, stays, 1);
  const unbentM = samples < LEAST_SAMPLES ? 0 : Math.sqrt(Math.max(0, offsetM ** 2 - bendsM(chordM) ** 2));
  const untoldM = UNTOLD_SHARE * Math.max(0, chordM - TELLING_CHORD_M);
  const far = offsetM > SMALL_OFFSET_M ? medianOffset(track, stays, FAR_STRIDE) : undefined;
  const capM = far && far.samples >= LEAST_SAMPLES ? DEVIATION_PER_FAR_OFFSET * far.offsetM : Infinity;
  return {
    leastNoiseM: Math.min(capM, DEVIATION_PER_OFFSET * unbentM),
    mostNoiseM: Math.min(capM, DEVIATION_PER_OFFSET * offsetM) + untoldM,
    stepM: chordM / 2,
  };
}

/** Of each fix from the line between those `stride` before and after it, with the median length of that line. */
function medianOffset(track: Track, stays: Stay[], stride: number): Record<'offsetM' | 'chordM' | 'samples', number> {
  const { count, eastM, northM, ping, sampleStride } = track;
  offsets.clear();
  chords.clear();
  for (let fix = stride, stay = 0; fix + stride < count; fix += sampleStride) {
    while (stay < stays.length && stays[stay].lastPing < ping[fix]) stay++;
    if (stay < stays.length && stays[stay].firstPing <= ping[fix]) continue;
    if (track.repeatsLast(fix) || track.repeatsLast(fix + 1)) continue;
    const from = fix - stride;
    const x = eastM[fix + stride] - eastM[from];
    const y = northM[fix + stride] - northM[from];
    const chordM = Math.sqrt(x * x + y * y);
    chords.add(chordM);
    offsets.add(Math.abs(x * (northM[fix] - northM[from]) - y * (eastM[fix] - eastM[from])) / chordM);
  }
  const chordM = count === 2 ? 2 * track.distanceM(0, 1) : chords.median() || 0;
  return { offsetM: offsets.median() || 0, chordM, samples: offsets.count };
}
