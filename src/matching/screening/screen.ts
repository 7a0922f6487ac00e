// What the pings say about their tracker, before any road is looked at. The constants in this folder are fitted on
// simulated poor trackers in Milan, except where a comment derives one.
import { HASTY_SHARE, type Pace } from '../hmm/pace.ts';
import { isClockBelievable, sustainedMps, usualIntervalS } from './clock.ts';
import { measureJitter } from './jitter.ts';
import { renewalS, staleRepeats } from './repeats.ts';
import { findStays, type Stay } from './stays.ts';
import { Track, type TimedPositions } from './track.ts';
import type { Tracker } from './tracker.ts';

export interface Screened<Pings extends TimedPositions> {
  tracker: Tracker;
  /** Without the stale repeats, and without times that are not believed. */
  pings: Pings;
  stale: number[];
  stays: Stay[];
}

/** Noise lengthens a step by up to so many deviations. */
const STEP_NOISE = 3;

export class Screen {
  private readonly track = new Track();
  private readonly pace: Pace;

  constructor(pace: Pace) {
    this.pace = pace;
  }

  screen<Pings extends TimedPositions>(given: Pings, known?: Tracker): Screened<Pings> {
    const { track, pace } = this;
    let pings = given;
    track.load(pings);
    const lastTime = track.time[track.count - 1];

    const renewal = known?.renewalS ?? renewalS(track, pace);
    const stale = staleRepeats(track, pace, renewal);
    if (stale.length > 0) {
      pings = { ...pings, lat: pings.lat.slice(), time: pings.time.slice() };
      for (const ping of stale) pings.lat[ping] = pings.time[ping] = NaN;
      track.load(pings);
    }
    const blindShare = (lastTime - track.time[track.count - 1]) / (lastTime - track.time[0]) || 0;

    const clockTrusted = known?.clockTrusted ?? isClockBelievable(track);
    if (!clockTrusted) {
      pings = { ...pings, time: pings.time.map(() => NaN) };
      track.load(pings);
    }

    const stays = findStays(track, pace);
    const tracker = known ?? {
      renewalS: renewal,
      blindShare,
      clockTrusted,
      intervalS: usualIntervalS(track),
      ...measureJitter(track, stays),
    };
    return { tracker, pings, stale, stays };
  }

  /** By ping of the trip last screened, the speed that is kept up there, where it is hasty; otherwise 0. */
  sustainedSpeeds({ tracker, pings }: Screened<TimedPositions>, into: Float64Array): void {
    const { track } = this;
    const { eastM, northM, time } = track;
    const hastyMps = HASTY_SHARE * this.pace.usualMps;
    into.fill(0, 0, pings.lat.length);
    for (let fix = 1; fix < track.count; fix++) {
      const x = eastM[fix] - eastM[fix - 1];
      const y = northM[fix] - northM[fix - 1];
      const hastyM = hastyMps * (time[fix] - time[fix - 1]);
      if (!(x * x + y * y > hastyM * hastyM)) continue;
      into[track.ping[fix]] = sustainedMps(track, fix, STEP_NOISE * tracker.leastNoiseM) || 0;
    }
  }
}
