import type { Area } from '../../geo/polygon-index.ts';
import type { Geometry, Position } from '../features/feature.ts';
import type { FileOptions } from '../features/feature-formats.ts';
import { readFeatures } from '../features/read-features.ts';
import { findSources } from '../find-sources.ts';
import { FEATURE_EXTENSIONS } from '../format.ts';
import { limitError } from '../limits.ts';
import type { Source } from '../source.ts';
import { Tally } from '../tally.ts';

/** Polygons are held in memory, here and by each process that looks points up in them. */
export const MAX_VERTICES = 10_000_000;

const NOT_A_POLYGON = 'not a polygon';

export interface AreaFeature {
  area: Area;
  id?: unknown;
  properties: Record<string, unknown>;
}

/** The polygons of a geometry, without the rings that enclose nothing. */
export function areaOf(geometry: Geometry): Area {
  if (geometry.type === 'GeometryCollection') return geometry.geometries.flatMap(areaOf);
  const polygons =
    geometry.type === 'MultiPolygon' ? geometry.coordinates : geometry.type === 'Polygon' ? [geometry.coordinates] : [];
  return polygons
    .filter(([outer]) => outer && isRing(outer))
    .map((rings) => rings.filter(isRing).map((ring) => ring.flatMap(([lon, lat]) => [lon, lat])));
}

function isRing(ring: Position[]): boolean {
  const [first, last] = [ring[0], ring[ring.length - 1]];
  return ring.length > 3 || (ring.length === 3 && (first[0] !== last[0] || first[1] !== last[1]));
}

/** The features of one file that have polygons. The others are counted in `tally`; a file with none is refused. */
export async function readAreaFeatures(source: Source, tally: Tally, options?: FileOptions): Promise<AreaFeature[]> {
  const features: AreaFeature[] = [];
  let vertices = 0;
  for await (const { geometry, line, id, properties } of readFeatures(source, tally, options)) {
    const area = geometry ? areaOf(geometry) : [];
    const rings = area.flat();
    if (!geometry) tally.drop('no geometry, or a malformed one', source.name, line);
    else if (area.length === 0) tally.drop(NOT_A_POLYGON, source.name, line);
    else if (!rings.every(isInDegrees)) tally.drop('coordinates that are not degrees', source.name, line);
    else tally.kept = features.push({ area, id, properties });
    vertices += rings.reduce((sum, ring) => sum + ring.length / 2, 0);
    if (vertices > MAX_VERTICES) {
      throw limitError(source.name, 'the number of vertices', MAX_VERTICES, 'Simplify the polygons, or crop them.');
    }
  }
  const advice = 'Expected polygons in longitude and latitude. For projected ones, add --crs EPSG:CODE.';
  tally.requireMostlyGood(source.name, { harmless: [NOT_A_POLYGON], advice });
  return features;
}

/** Published world maps overshoot the antimeridian by a rounding error. */
function isInDegrees(ring: ArrayLike<number>): boolean {
  for (let i = 0; i < ring.length; i++) if (Math.abs(ring[i]) > (i % 2 === 0 ? 180.001 : 90.001)) return false;
  return true;
}

/** The files and layers that may hold polygons. Tables count only where there is no file of features. */
export async function findAreaSources(path: string, skipped: string[] = []): Promise<Source[]> {
  const all = await findSources([path], [...FEATURE_EXTENSIONS, 'csv', 'tsv', 'parquet'], skipped);
  const features = all.filter(({ extension }) => FEATURE_EXTENSIONS.includes(extension));
  const areas = (features.length > 0 ? features : all).filter(({ shape = 'polygon' }) => shape === 'polygon');
  if (areas.length === 0) return all;
  skipped.push(...all.filter((source) => !areas.includes(source)).map(({ name }) => name));
  return areas;
}

/** All the polygons of a file as one area, such as a boundary to stay within. */
export async function readBoundary(path: string): Promise<Area> {
  const areas: Area[] = [];
  for (const source of await findAreaSources(path)) {
    for (const { area } of await readAreaFeatures(source, new Tally())) areas.push(area);
  }
  return areas.flat();
}
