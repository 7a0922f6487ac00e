import type { Area, Polygon } from './polygon-index.ts';
import { formatWktLines } from './wkt.ts';

/** Writes a POLYGON or a MULTIPOLYGON, with closed rings. */
export function formatWktArea(area: Area): string {
  const polygons = area.map((rings) => formatWktLines(rings.map(closed)).replace(/^\w+ /, ''));
  return polygons.length === 1 ? `POLYGON ${polygons[0]}` : `MULTIPOLYGON (${polygons.join(', ')})`;
}

function closed(ring: ArrayLike<number>): ArrayLike<number> {
  const isClosed = ring[0] === ring[ring.length - 2] && ring[1] === ring[ring.length - 1];
  return isClosed ? ring : [...Array.from(ring), ring[0], ring[1]];
}

/** Reads back what `formatWktArea` wrote. */
export function parseWktArea(wkt: string): Area {
  const polygons = wkt.slice(wkt.indexOf('(')).split(')), ((');
  return polygons.map((polygon) =>
    polygon.split('), (').map((ring) => Float64Array.from(ring.match(/[^(), ]+/g) ?? [], Number)),
  );
}

/** The centre of mass, in the plane of degrees; for a shape without surface, the mean of its vertices. */
export function centreOf(area: Area): { lat: number; lon: number } {
  const [originLon, originLat] = [area[0][0][0], area[0][0][1]];
  const total = { weight: 0, lon: 0, lat: 0 };
  for (const polygon of area) {
    polygon.forEach((ring, index) => {
      let [weight, lon, lat] = [0, 0, 0];
      for (let i = 0, j = ring.length - 2; i < ring.length; j = i, i += 2) {
        const [xA, yA] = [ring[j] - originLon, ring[j + 1] - originLat];
        const [xB, yB] = [ring[i] - originLon, ring[i + 1] - originLat];
        const cross = xA * yB - xB * yA;
        weight += cross;
        lon += (cross * (xA + xB)) / 3;
        lat += (cross * (yA + yB)) / 3;
      }
      // Files wind their rings either way, so the sign comes from the ring's role.
      const sign = Math.sign(weight) * (index === 0 ? 1 : -1);
      total.weight += sign * weight;
      total.lon += sign * lon;
      total.lat += sign * lat;
    });
  }
  if (total.weight < 1e-16) return meanVertex(area[0]);
  return { lat: originLat + total.lat / total.weight, lon: originLon + total.lon / total.weight };
}

function meanVertex([ring]: Polygon): { lat: number; lon: number } {
  const sums = [0, 0];
  for (let i = 0; i < ring.length; i++) sums[i % 2] += ring[i];
  return { lat: (2 * sums[1]) / ring.length, lon: (2 * sums[0]) / ring.length };
}
