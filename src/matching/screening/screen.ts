// What the pings say about their tracker, before any road is looked at. The constants in this folder are fitted on
// simulated poor trackers in Milan, except where a comment derives one.
import { HASTY_SHARE, type Settings } from '../hmm/settings.ts';
import type { Trip } from '../trip.ts';
import { isClockBelievable, sustainedMps, usualIntervalS } from './clock.ts';
import { measureJitter } from './jitter.ts';
import { findStaleRepeats, renewalS } from './repeats.ts';
import { Cloud, findStays } from './stays.ts';
import { Track } from './track.ts';

/** Noise lengthens a step by up to so many deviations. */
const STEP_NOISE = 3;

export class Screen {
  private readonly track: Track;
  private readonly cloud: Cloud;
  private readonly settings: Settings;

  constructor(settings: Settings) {
    const track = new Track();
    this.track = track;
    this.cloud = new Cloud(track);
    this.settings = settings;
  }

  /** Judges the tracker, unless it is known, and marks the pings. */
  screen(trip: Trip): void {
    const { track, settings } = this;
    const { tracker, stale, isTrackerKnown } = trip;
    track.load(trip);
    const lastTime = track.lastTime;

    if (!isTrackerKnown) tracker.renewalS = renewalS(track, settings);
    findStaleRepeats(track, settings, tracker.renewalS, stale);
    for (let i = 0; i < stale.length; i++) trip.lat[stale[i]] = trip.time[stale[i]] = NaN;
    if (stale.length > 0) track.load(trip);

    if (!isTrackerKnown) {
      tracker.blindShare = (lastTime - track.lastTime) / (lastTime - track.time[0]) || 0;
      tracker.clockTrusted = isClockBelievable(track);
    }
    if (!tracker.clockTrusted) {
      trip.time.fill(NaN, 0, trip.count);
      track.load(trip);
    }

    findStays(trip, this.cloud, settings);
    if (!isTrackerKnown) {
      tracker.intervalS = usualIntervalS(track);
      measureJitter(track, trip.stayEnd, tracker);
    }
    this.markHaste(trip);
  }

  private markHaste(trip: Trip): void {
    const { track } = this;
    const { eastM, northM, time } = track;
    const hastyMps = HASTY_SHARE * this.settings.usualMps;
    for (let fix = 1; fix < track.count; fix++) {
      const x = eastM[fix] - eastM[fix - 1];
      const y = northM[fix] - northM[fix - 1];
      const hastyM = hastyMps * (time[fix] - time[fix - 1]);
      if (!(x * x + y * y > hastyM * hastyM)) continue;
      trip.sustainedMps[track.ping[fix]] = sustainedMps(track, fix, STEP_NOISE * trip.tracker.leastNoiseM) || 0;
    }
  }
}
