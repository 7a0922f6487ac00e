// Where an object stood. Every frame here is a fixed offset or only grows, so the cost of a ping does
// not depend on how many pings a stop holds.
import { col, cols, type Column, type DataFrame, fn, lit, when, type WindowSpec } from '../../src/connect/index.ts';
import { METRES_PER_DEGREE } from '../../src/geo/distance.ts';

export const DEFAULT_MAX_STOP_S = 600;
/** No default gap between trips is longer. */
export const LONGEST_GAP_S = 900;
/** A stop ends this near to where it began, and in between its position may wander this far. */
export const STOP = { progressM: 50, wanderM: 100 };
/** About one a minute. They are unevenly spaced, or else laps that take a minute would look like a stop. */
const CHECKS = { everyS: 60, least: 10, most: 30, bend: 1.2 };
/** Pulling in and pulling out fall within a stop's radius, and take up to this long. */
const MANOEUVRE_S = 30;

const { at, lat, lon, place_lat, place_lon } = cols('at', 'lat', 'lon', 'place_lat', 'place_lon');

export interface StopRule {
  maxStopS: number;
  /** Nothing is known of an object that is silent for longer. */
  silenceS: number;
}

export const micros = (seconds: number): number => Math.round(seconds * 1e6);
export const manoeuvreS = (maxStopS: number): number => Math.min(MANOEUVRE_S, maxStopS / 4);

/** `withStops` looks this far before and after a ping. */
export function stopReachS({ maxStopS, silenceS }: StopRule): number {
  return maxStopS + 3 * silenceS;
}

/** How long before a ping its place is compared, the longest first. */
export function checksAgoUs(maxStopS: number): number[] {
  const count = Math.min(Math.max(Math.ceil(maxStopS / CHECKS.everyS), CHECKS.least), CHECKS.most);
  return Array.from({ length: count }, (_, i) => micros(maxStopS * (1 - i / count) ** CHECKS.bend));
}

/** The rows of a track up to so many microseconds from the current one. Tracks are ordered by `at` first. */
export function upTo({ partitionBy }: WindowSpec, offsetUs: number): WindowSpec {
  return { partitionBy, orderBy: ['at'], range: [-Infinity, offsetUs] };
}

/**
 * Takes `lat`, `lon` and `at`, in microseconds. Adds `place_lat` and `place_lon`, the position without
 * strays, `east_scale` for `metresFromPlace`, and `stands`: whether the step to this ping lies in a stop.
 */
export function withStops(pings: DataFrame, track: WindowSpec, rule: StopRule): DataFrame {
  const { maxStopS, silenceS } = rule;
  const checks = checksAgoUs(maxStopS).map((agoUs) => upTo(track, -agoUs));
  const earlier = checks.flatMap((frame, i) => [
    [`lat_${i}`, fn.last(place_lat).over(frame)],
    [`lon_${i}`, fn.last(place_lon).over(frame)],
  ]);
  const hasStood = checks
    .map((_, i) => metresFromPlace(col(`lat_${i}`), col(`lon_${i}`)).le(i === 0 ? STOP.progressM : STOP.wanderM))
    .reduce((all, near) => all.and(near), at.minus(col('since')).le(micros(maxStopS + silenceS)));
  const stoodUntil = fn.max(col('stood_at')).over(upTo(track, micros(maxStopS) - 1));
  return withPlaces(pings, track, rule)
    .withColumns({ ...Object.fromEntries(earlier), since: fn.last(at).over(checks[0]) })
    .withColumns({ stood_at: when(hasStood, at) })
    .withColumns({ stands: fn.coalesce(stoodUntil.ge(at), false) });
}

/** As on a flat map, which is right at the distances that matter here and needs no sine. */
export function metresFromPlace(otherLat: Column, otherLon: Column): Column {
  const apart = fn.abs(otherLon.minus(place_lon));
  const east = fn.least(apart, lit(360).minus(apart)).times(col('east_scale'));
  return fn.sqrt(fn.pow(east, 2).plus(fn.pow(otherLat.minus(place_lat), 2))).times(METRES_PER_DEGREE);
}

/**
 * A ping's place is the median of the five around it, if three of them lie near that. If the five span
 * more than a stop, it takes four: two pings away from the rest are then an errand, and no strays.
 */
function withPlaces(pings: DataFrame, track: WindowSpec, { maxStopS, silenceS }: StopRule): DataFrame {
  const offsets = [-2, -1, 1, 2];
  const names = ['at', 'lat', 'lon'];
  const others = (name: string): string[] => offsets.map((_, i) => `other_${name}_${i}`);
  const shifted = names.flatMap((name) =>
    others(name).map((other, i) => [other, fn.lead(col(name), offsets[i]).over(track)]),
  );
  const inReach = (i: number): Column => fn.abs(col(`other_at_${i}`).minus(at)).le(micros(2 * silenceS));
  const orItself = names.flatMap((name) =>
    others(name).map((other, i) => [other, when(inReach(i), col(other), col(name))]),
  );
  const [times, lats, lons] = names.map((name) => [...others(name), name].map(col));
  const near = lats.map((_, i) => metresFromPlace(lats[i], lons[i]).le(STOP.wanderM).cast('int'));
  const needed = when(times[3].minus(times[0]).gt(micros(maxStopS)), 4, 3);
  return pings
    .withColumns(Object.fromEntries(shifted))
    .withColumns(Object.fromEntries(orItself))
    .withColumns({ place_lat: medianOfFive(lats), place_lon: medianOfFive(lons), east_scale: fn.cos(fn.radians(lat)) })
    .withColumns({ agree: near.reduce((sum, one) => sum.plus(one)).ge(needed) })
    .withColumns({ place_lat: when(col('agree'), place_lat, lat), place_lon: when(col('agree'), place_lon, lon) });
}

function medianOfFive([a, b, c, d, e]: Column[]): Column {
  const low = fn.greatest(fn.least(a, b), fn.least(c, d));
  const high = fn.least(fn.greatest(a, b), fn.greatest(c, d));
  return fn.greatest(fn.least(low, high), fn.least(fn.greatest(low, high), e));
}
