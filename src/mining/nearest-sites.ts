import Flatbush from 'flatbush';
import { metresPerLonDegree, METRES_PER_DEGREE, wrapDegrees } from '../geo/distance.ts';

export interface Site {
  site_id: string;
  lat: number | null;
  lon: number | null;
}

/** For each site that has a position, the ids of up to `count` others, the nearest first. */
export function nearestSites(sites: readonly Site[], count: number): Map<string, string[]> {
  const placed = sites.filter(({ lat, lon }) => lat !== null && lon !== null);
  if (placed.length === 0) return new Map();
  // One flat map serves: only the order of sites close to each other matters.
  const lonM = metresPerLonDegree(placed.reduce((sum, { lat }) => sum + lat!, 0) / placed.length);
  const points = placed.map(({ lat, lon }) => [wrapDegrees(lon! - placed[0].lon!) * lonM, lat! * METRES_PER_DEGREE]);
  const index = new Flatbush(points.length);
  for (const [x, y] of points) index.add(x, y);
  index.finish();
  const nearest = points.map(([x, y], self) =>
    count === 0 ? [] : index.neighbors(x, y, count, Infinity, (other) => other !== self),
  );
  return new Map(placed.map(({ site_id }, i) => [site_id, nearest[i].map((other) => placed[other].site_id)]));
}
