import { type Column, fn, type Operand } from '../connect/index.ts';
import { EARTH_RADIUS_M } from '../geo/distance.ts';

/** The great-circle distance in metres, as a column; null where a coordinate is. */
export function distanceColumn(latA: Operand, lonA: Operand, latB: Operand, lonB: Operand): Column {
  const haversine = (from: Operand, to: Operand): Column =>
    fn.pow(fn.sin(fn.radians(to).minus(fn.radians(from)).times(0.5)), 2);
  const cosines = fn.cos(fn.radians(latA)).times(fn.cos(fn.radians(latB)));
  // The factor keeps rounding from taking the sine of antipodes past 1.
  const sine = fn.sqrt(haversine(latA, latB).plus(cosines.times(haversine(lonA, lonB)))).times(1 - 1e-15);
  return fn.asin(sine).times(2 * EARTH_RADIUS_M);
}
