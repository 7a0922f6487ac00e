import { isInDegrees, type OwnSystem, projectionOf } from '../crs/projection.ts';
import { type Geometry, mapPositions, positionsOf } from '../features/feature.ts';
import { parseGeometry, sridOf } from '../features/geometry-text.ts';
import { decodePolyline } from '../features/polyline.ts';
import type { Cell, Table } from './table.ts';

export type GeometryReader = (cell: Cell | undefined) => Geometry | null;

const SAMPLED_GEOMETRIES = 20;

/**
 * Reads the cells of one column as geometries in WGS 84, whatever they are written in. The system is the one that the
 * file or the cells state, else `crs`. Null for a cell that holds no geometry, or one in another system than the first.
 */
export async function geometryReader(
  table: Pick<Table, 'name' | 'columns' | 'sample' | 'geometry'>,
  column: number,
  crs?: string,
): Promise<GeometryReader> {
  const declared = table.geometry?.column === column ? table.geometry : undefined;
  if (declared?.isConverted) return (cell) => parseGeometry(`${cell ?? ''}`);

  const cells = table.sample
    .map((row) => `${row[column] ?? ''}`)
    .filter((cell) => cell !== '')
    .slice(0, SAMPLED_GEOMETRIES);
  const decoded = cells.map((cell) => decodePolyline(cell, 5));
  if (decoded.filter(Boolean).length > cells.length / 2) {
    // With six decimals, nearly every place on land is out of range when read with five.
    const decimals = table.columns[column].endsWith('6') || !decoded.flatMap(positionsOf).every(isInDegrees) ? 6 : 5;
    return (cell) => decodePolyline(`${cell ?? ''}`, decimals);
  }
  const srid = cells.map(sridOf).find(Boolean);
  const own: OwnSystem | undefined = srid ? { place: table.name, definitions: [`EPSG:${srid}`] } : declared?.system;
  const sample = cells.flatMap((cell) => positionsOf(parseGeometry(cell)).slice(0, 10));
  const toLonLat = await projectionOf(sample, own, crs);
  return (cell) => {
    const text = `${cell ?? ''}`;
    if (srid && (sridOf(text) || srid) !== srid) return null;
    const geometry = parseGeometry(text);
    return geometry && toLonLat ? mapPositions(geometry, toLonLat) : geometry;
  };
}
