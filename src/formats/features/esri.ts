import { isObject } from '../json.ts';
import { asGeometry, type Geometry, type Position } from './feature.ts';

/** Reads a geometry of Esri's JSON, as ArcGIS services give it. */
export function esriGeometry(value: unknown): Geometry | null {
  if (!isObject(value)) return null;
  const { x, y, points, paths, rings } = value;
  if (points) return asGeometry({ type: 'MultiPoint', coordinates: points });
  if (!paths && !rings) return asGeometry({ type: 'Point', coordinates: [x, y] });
  const lines = asGeometry({ type: 'MultiLineString', coordinates: paths ?? rings });
  if (lines?.type !== 'MultiLineString') return null;
  if (paths) return lines.coordinates.length === 1 ? { type: 'LineString', coordinates: lines.coordinates[0] } : lines;

  // Outer rings run clockwise, and each is followed by its holes.
  const polygons: Position[][][] = [];
  const outerWay = isClockwise(lines.coordinates[0] ?? []);
  for (const ring of lines.coordinates) {
    if (isClockwise(ring) === outerWay) polygons.push([ring]);
    else polygons[polygons.length - 1].push(ring);
  }
  return { type: 'MultiPolygon', coordinates: polygons };
}

const isClockwise = (ring: Position[]): boolean =>
  ring.reduce((sum, [x, y], i) => sum + (x - ring.at(i - 1)![0]) * (y + ring.at(i - 1)![1]), 0) > 0;
