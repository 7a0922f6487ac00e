import { pointOnFeature } from '@turf/point-on-feature';
import { centreOf } from './area.ts';
import { type Area, PolygonIndex } from './polygon-index.ts';

/** The centre of mass; where that falls outside, as for a ring or two islands, a point of the area or its border. */
export function zoneCentre(area: Area): { lat: number; lon: number } {
  const centre = centreOf(area);
  if (new PolygonIndex([area]).contains(centre.lat, centre.lon)) return centre;
  const coordinates = area.map((rings) => rings.map(closedPositions));
  const [lon, lat] = pointOnFeature({ type: 'MultiPolygon', coordinates }).geometry.coordinates;
  return { lat, lon };
}

function closedPositions(ring: ArrayLike<number>): number[][] {
  const positions = Array.from({ length: ring.length / 2 }, (_, i) => [ring[2 * i], ring[2 * i + 1]]);
  return [...positions, positions[0]];
}
