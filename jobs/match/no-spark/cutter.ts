// The twin of jobs/trips/segment/cut.ts and of the import's dropping of repeats, for one track at a time. The reasons for
// each rule are given there, and a test holds the two equal. NaN stands for null, and fails every comparison.
import { REPEATED } from '../../../src/formats/pings/tracks.ts';
import { distanceM } from '../../../src/geo/distance.ts';
import { GAP, REASONS, SPIKE_SHORTCUT, stopRule, WALKING_MPS } from '../../trips/segment/cut.ts';
import { DEFAULTS, type SegmentParameters } from '../../trips/segment/parameters.ts';
import { findParking, type Path } from './parking.ts';
import type { Track } from './tracks.ts';

/** Pings of a track, by their numbers in it. */
type Rows = number[];

/** A trip before its checks: its pings, and the positions without strays by the numbers of all the track's pings. */
interface Draft {
  rows: Rows;
  places: Pick<Path, 'lat' | 'lon'>;
}

const divided = (dividend: number, divisor: number): number => (divisor === 0 ? NaN : dividend / divisor);
/** Null first, as Spark sorts. */
const compare = (a: number, b: number): number => a - b || +Number.isNaN(b) - +Number.isNaN(a);
const stepM = ({ lat, lon }: Draft['places'], from: number, to: number): number =>
  distanceM(lat[from], lon[from], lat[to], lon[to]);
const stepS = ({ ts }: Track, from: number, to: number): number => (ts[to] - ts[from]) / 1e6;

function allRows(length: number): Rows {
  const rows: Rows = [];
  for (let row = 0; row < length; row++) rows.push(row);
  return rows;
}

function pick(values: Float64Array, rows: Rows): Float64Array {
  const picked = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) picked[i] = values[rows[i]];
  return picked;
}

/** One row for each time and position, as `import pings` keeps. It has the first `seq` and the largest measures. */
export function withoutRepeats(track: Track): Track {
  const { ts, lat, lon, seq, in_line } = track;
  const visit = (row: number): number => (Number.isNaN(ts[row]) || !Number.isNaN(in_line[row]) ? seq[row] : NaN);
  const order = (a: number, b: number): number =>
    compare(ts[a], ts[b]) || lat[a] - lat[b] || lon[a] - lon[b] || compare(visit(a), visit(b));
  const rows = allRows(track.length).sort((a, b) => order(a, b) || seq[a] - seq[b]);
  const firsts = rows.filter((row, i) => i === 0 || order(rows[i - 1], row) !== 0);
  if (firsts.length === rows.length) return track;

  const distinct = { ...track, length: firsts.length };
  for (const name of ['ts', 'lat', 'lon', 'seq', 'in_line'] as const) distinct[name] = pick(track[name], firsts);
  for (const name of ['accuracy_m', 'speed_mps', 'heading_deg'] as const) {
    const largest = (distinct[name] = pick(track[name], firsts));
    let group = -1;
    for (const row of rows) {
      if (row === firsts[group + 1]) group++;
      else if (compare(track[name][row], largest[group]) > 0) largest[group] = track[name][row];
    }
  }
  return distinct;
}

export class Cutter {
  /** Pings by the reason for which they are in no trip. */
  readonly dropped: Record<string, number> = {};

  constructor(
    private readonly parameters: SegmentParameters,
    private readonly isInside?: (lat: number, lon: number) => boolean,
  ) {}

  /** The track's trips in order, each as the numbers of its pings. */
  cut(track: Track): Rows[] {
    const { ts, lat, lon, seq, accuracy_m } = track;
    const { isInside, parameters } = this;
    const at = timesOf(track);
    let rows = allRows(track.length).sort(
      (a, b) => compare(at[a], at[b]) || seq[a] - seq[b] || lat[a] - lat[b] || lon[a] - lon[b],
    );
    if (isInside) rows = this.drop(rows, REASONS.outside, (row) => !isInside(lat[row], lon[row]));
    const maxAccuracyM = setting(track, parameters.maxAccuracy, DEFAULTS.maxAccuracyM);
    const accurate = this.drop(rows, REASONS.inaccurate, (row) => accuracy_m[row] > maxAccuracyM);
    const isSame = (a: number, b: number): boolean => ts[a] === ts[b] && lat[a] === lat[b] && lon[a] === lon[b];
    rows = this.drop(accurate, REPEATED, (row, i) => i > 0 && isSame(accurate[i - 1], row));
    if (rows.length === 0) return [];

    const trips: Rows[] = [];
    for (const draft of this.split(track, at, rows)) {
      draft.rows = this.withoutSpikes(track, draft.rows);
      const fault = this.faultOf(track, draft);
      if (fault) this.count(fault, draft.rows.length);
      else trips.push(draft.rows);
    }
    return trips;
  }

  private drop(rows: Rows, reason: string, goes: (row: number, index: number) => boolean): Rows {
    const kept = rows.filter((row, i) => !goes(row, i));
    this.count(reason, rows.length - kept.length);
    return kept;
  }

  private count(reason: string, pings: number): void {
    if (pings > 0) this.dropped[reason] = (this.dropped[reason] ?? 0) + pings;
  }

  /** Cuts at silences and stops, and drops the parked pings. */
  private split(track: Track, at: Float64Array, rows: Rows): Draft[] {
    const { maxGap, maxStop } = this.parameters;
    const isCut = track.givenId === null;
    if (!isCut && !maxStop) return [{ rows, places: track }];

    const starts = new Uint8Array(rows.length);
    if (isCut) {
      const stepsS = new Float64Array(rows.length);
      for (let i = 1; i < rows.length; i++) stepsS[i] = stepS(track, rows[i - 1], rows[i]);
      const gapS = maxGap ?? defaultGapS(stepsS);
      for (let i = 1; i < rows.length; i++) starts[i] = +(stepsS[i] > gapS);
    }
    let places: Draft['places'] = track;
    let parked: Uint8Array | undefined;
    if (maxStop !== 0) {
      const path = { at: pick(at, rows), lat: pick(track.lat, rows), lon: pick(track.lon, rows) };
      const parking = findParking(path, starts, stopRule(this.parameters));
      parked = parking.parked;
      places = { lat: new Float64Array(track.length), lon: new Float64Array(track.length) };
      for (let i = 0; i < rows.length; i++) {
        places.lat[rows[i]] = parking.places.lat[i];
        places.lon[rows[i]] = parking.places.lon[i];
      }
    }

    const drafts: Draft[] = [];
    let current: Rows | undefined;
    for (let i = 0; i < rows.length; i++) {
      if (starts[i]) current = undefined;
      if (parked?.[i]) this.count(REASONS.parked, 1);
      else if (current) current.push(rows[i]);
      else drafts.push({ rows: (current = [rows[i]]), places });
    }
    return drafts;
  }

  private withoutSpikes(track: Track, rows: Rows): Rows {
    const half = (setting(track, this.parameters.window, DEFAULTS.window) - 1) / 2;
    if (!(half > 0)) return rows;
    const lengthsM = rows.map((row, i) => (i > 0 ? stepM(track, rows[i - 1], row) : NaN));
    const speedsMps = rows.map((row, i) => (i > 0 ? divided(lengthsM[i], stepS(track, rows[i - 1], row)) : NaN));
    const meanMps = (from: number, to: number): number => {
      let [sum, count] = [0, 0];
      for (let i = Math.max(0, from); i <= to && i < rows.length; i++) {
        if (Number.isNaN(speedsMps[i])) continue;
        sum += speedsMps[i];
        count++;
      }
      return divided(sum, count);
    };
    return this.drop(rows, REASONS.spike, (row, i) => {
      if (i === 0 || i === rows.length - 1) return false;
      const skipM = stepM(track, rows[i - 1], rows[i + 1]);
      if (!(skipM < (lengthsM[i] + lengthsM[i + 1]) * SPIKE_SHORTCUT)) return false;
      const skipMps = divided(skipM, stepS(track, rows[i - 1], row) + stepS(track, row, rows[i + 1]));
      const exceeds = (speed: number, usual: number): boolean =>
        speed - (Number.isNaN(usual) ? skipMps : usual) > speed / 3 + WALKING_MPS;
      return exceeds(speedsMps[i], meanMps(i - half, i - 1)) && exceeds(speedsMps[i + 1], meanMps(i + 2, i + half + 1));
    });
  }

  private faultOf(track: Track, { rows, places }: Draft): string | undefined {
    const { minPoints, minRadius, minSpeed } = this.parameters;
    if (rows.length < setting(track, minPoints, DEFAULTS.minPoints)) return REASONS.few;
    const radiusM = setting(track, minRadius, DEFAULTS.minRadiusM);
    if (rows.every((row) => stepM(places, rows[0], row) < radiusM)) return REASONS.nowhere;
    if (minSpeed === undefined) return undefined;
    let [lengthM, timeS] = [0, 0];
    for (let i = 1; i < rows.length; i++) {
      lengthM += stepM(track, rows[i - 1], rows[i]);
      timeS += stepS(track, rows[i - 1], rows[i]) || 0;
    }
    return divided(lengthM, timeS) < minSpeed ? REASONS.slow : undefined;
  }
}

function setting({ givenId }: Track, given: number | undefined, byDefault: number): number {
  return given ?? (givenId === null ? byDefault : NaN);
}

/** What the pings are ordered by: one without a time has the latest of those before it in its file. */
function timesOf({ ts, seq, length }: Track): Float64Array {
  if (!ts.some(Number.isNaN)) return ts;
  const at = ts.slice();
  let latest = NaN;
  for (const row of allRows(length).sort((a, b) => seq[a] - seq[b])) {
    if (Number.isNaN(ts[row])) at[row] = latest;
    else if (!(ts[row] < latest)) latest = ts[row];
  }
  return at;
}

function defaultGapS(stepsS: Float64Array): number {
  const sorted = stepsS.filter((seconds) => seconds > 0).sort();
  const medianS = sorted.length > 0 ? (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2 : 0;
  return Math.min(Math.max(medianS * GAP.intervals, GAP.leastS), GAP.mostS);
}
