/** The mean radius of the Earth. Every length in the product is measured on this sphere. */
export const EARTH_RADIUS_M = 6_371_008.8;
export const RADIANS_PER_DEGREE = Math.PI / 180;
export const METRES_PER_DEGREE = EARTH_RADIUS_M * RADIANS_PER_DEGREE;

/** Brings a longitude, or a difference of two, into [-180, 180]. */
export function wrapDegrees(degrees: number): number {
  if (degrees > 180) return degrees - 360;
  return degrees < -180 ? degrees + 360 : degrees;
}

/** The length of a degree of longitude at a latitude. */
export function metresPerLonDegree(lat: number): number {
  return METRES_PER_DEGREE * Math.cos(lat * RADIANS_PER_DEGREE);
}

/** The great-circle distance (haversine). */
export function distanceM(latA: number, lonA: number, latB: number, lonB: number): number {
  const north = Math.sin(((latB - latA) * RADIANS_PER_DEGREE) / 2);
  const east = Math.sin(((lonB - lonA) * RADIANS_PER_DEGREE) / 2);
  const h = north * north + Math.cos(latA * RADIANS_PER_DEGREE) * Math.cos(latB * RADIANS_PER_DEGREE) * east * east;
  return 2 * EARTH_RADIUS_M * Math.asin(Math.min(1, Math.sqrt(h)));
}

/** The great-circle distance to within a millimetre, with one cosine where the points are close. For hot loops. */
export function quickDistanceM(latA: number, lonA: number, latB: number, lonB: number): number {
  const north = latB - latA;
  const east = lonB - lonA;
  if (Math.abs(north) + Math.abs(east) > 0.02) return distanceM(latA, lonA, latB, lonB);
  const eastM = east * metresPerLonDegree((latA + latB) / 2);
  const northM = north * METRES_PER_DEGREE;
  return Math.sqrt(eastM * eastM + northM * northM);
}

/** The direction from A to a nearby B, clockwise from north, in [0, 360). */
export function bearingDeg(latA: number, lonA: number, latB: number, lonB: number): number {
  const east = wrapDegrees(lonB - lonA) * Math.cos(((latA + latB) / 2) * RADIANS_PER_DEGREE);
  return (Math.atan2(east, latB - latA) / RADIANS_PER_DEGREE + 360) % 360;
}

/** The length of a line given as lon, lat, lon, lat… */
export function lineLengthM(line: ArrayLike<number>): number {
  let lengthM = 0;
  for (let i = 2; i < line.length; i += 2) lengthM += distanceM(line[i - 1], line[i - 2], line[i + 1], line[i]);
  return lengthM;
}
