// The twin of jobs/trips/stops.ts and segment/parking.ts, for one track. NaN stands for null, and fails every comparison.
import { METRES_PER_DEGREE, RADIANS_PER_DEGREE } from '../../../src/geo/distance.ts';
import { MOVING_MPS } from '../../trips/segment/parking.ts';
import { checksAgoUs, manoeuvreS, micros, STOP, type StopRule } from '../../trips/stops.ts';

/** Pings in order. `at` is in microseconds, and NaN only for those before the first that has a time. */
export interface Path {
  at: Float64Array;
  lat: Float64Array;
  lon: Float64Array;
}

export interface Parking {
  /** The positions without strays. */
  places: Path;
  parked: Uint8Array;
}

/** Takes `starts`, which is 1 after a silence, and adds to it the trips that a stop starts. */
export function findParking(pings: Path, starts: Uint8Array, rule: StopRule): Parking {
  const { at } = pings;
  const { length } = at;
  const eastScale = pings.lat.map((lat) => Math.cos(lat * RADIANS_PER_DEGREE));
  const places = placesOf(pings, eastScale, rule);
  const { lat, lon } = places;
  const metresFrom = (ping: number, other: number): number =>
    flatM(lat[ping], lon[ping], lat[other], lon[other], eastScale[ping]);
  const stands = findStands(at, metresFrom, rule);
  const moves = (ping: number, other: number): boolean =>
    other >= 0 && other < length && metresFrom(ping, other) > Math.abs(at[other] - at[ping]) * (MOVING_MPS / 1e6);

  // One longer than the track, so that the last ping has a step from it.
  const drives = new Uint8Array(length + 1);
  for (let i = 1; i < length; i++) drives[i] = +!(stands[i] || starts[i] || Number.isNaN(at[i - 1]));
  const drivesNext = (i: number): boolean =>
    i + 1 < length && !(stands[i + 1] || starts[i + 1] || Number.isNaN(at[i + 1]));
  const manoeuvreUs = micros(manoeuvreS(rule.maxStopS));
  const arrivedAt = latestWithin(at, 0, (i) => drives[i] === 1);
  const leavesAt = latestWithin(at, manoeuvreUs, drivesNext);

  const parked = new Uint8Array(length);
  for (let i = 0; i < length; i++) {
    if (!stands[i] && !stands[i + 1]) continue;
    const justArrived = at[i] - arrivedAt[i] <= manoeuvreUs;
    const pulls = (justArrived && moves(i, i - 1)) || (leavesAt[i] >= at[i] && moves(i, i + 1));
    parked[i] = +!(drives[i] || drivesNext(i) || pulls);
    if (stands[i] && i > 0 && at[i - 1] - arrivedAt[i] <= manoeuvreUs && !justArrived) starts[i] = 1;
  }
  return { places, parked };
}

function flatM(lat: number, lon: number, otherLat: number, otherLon: number, eastScale: number): number {
  const apart = Math.abs(otherLon - lon);
  const east = Math.min(apart, 360 - apart) * eastScale;
  return Math.sqrt(east * east + (otherLat - lat) * (otherLat - lat)) * METRES_PER_DEGREE;
}

/** For each ping, the latest time of those that pass the test, up to so many microseconds after it. */
function latestWithin(at: Float64Array, aheadUs: number, passes: (ping: number) => boolean): Float64Array {
  const latest = new Float64Array(at.length).fill(NaN);
  let found = NaN;
  for (let i = 0, next = 0; i < at.length; i++) {
    if (Number.isNaN(at[i])) continue;
    for (; next < at.length && !(at[next] > at[i] + aheadUs); next++) if (passes(next)) found = at[next];
    latest[i] = found;
  }
  return latest;
}

/** Whether the step to each ping lies in a stop. One longer than the track. */
function findStands(at: Float64Array, metresFrom: (ping: number, other: number) => number, rule: StopRule): Uint8Array {
  const agoUs = checksAgoUs(rule.maxStopS);
  const longestUs = micros(rule.maxStopS + rule.silenceS);
  /** For each check, how many pings are at least that old. They are brought up to date only when asked. */
  const older = new Int32Array(agoUs.length);
  const hasStood = (ping: number): boolean => {
    if (Number.isNaN(at[ping])) return false;
    for (let check = 0; check < agoUs.length; check++) {
      while (older[check] < at.length && !(at[older[check]] > at[ping] - agoUs[check])) older[check]++;
      const then = older[check] - 1;
      if (check === 0 && !(then >= 0 && at[ping] - at[then] <= longestUs)) return false;
      if (metresFrom(ping, then) > (check === 0 ? STOP.progressM : STOP.wanderM)) return false;
    }
    return true;
  };
  const stoodUntil = latestWithin(at, micros(rule.maxStopS) - 1, hasStood);
  const stands = new Uint8Array(at.length + 1);
  for (let i = 0; i < at.length; i++) stands[i] = +(stoodUntil[i] >= at[i]);
  return stands;
}

function placesOf({ at, lat, lon }: Path, eastScale: Float64Array, { maxStopS, silenceS }: StopRule): Path {
  const places = { at, lat: lat.slice(), lon: lon.slice() };
  const [reachUs, stopUs] = [micros(2 * silenceS), micros(maxStopS)];
  const five = new Int32Array(5);
  for (let i = 0; i < at.length; i++) {
    for (let k = 0, other = i - 2; k < 5; k++, other++) {
      five[k] = other >= 0 && other < at.length && Math.abs(at[other] - at[i]) <= reachUs ? other : i;
    }
    const middleLat = medianOf(lat, five);
    const middleLon = medianOf(lon, five);
    let near = 0;
    for (let k = 0; k < 5; k++) {
      if (flatM(middleLat, middleLon, lat[five[k]], lon[five[k]], eastScale[i]) <= STOP.wanderM) near++;
    }
    if (near < (at[five[4]] - at[five[0]] > stopUs ? 4 : 3)) continue;
    places.lat[i] = middleLat;
    places.lon[i] = middleLon;
  }
  return places;
}

function medianOf(values: Float64Array, five: Int32Array): number {
  const { min, max } = Math;
  const low = max(min(values[five[0]], values[five[1]]), min(values[five[2]], values[five[3]]));
  const high = min(max(values[five[0]], values[five[1]]), max(values[five[2]], values[five[3]]));
  return max(min(low, high), min(max(low, high), values[five[4]]));
}
