import type { Table } from '@uwdata/flechette';
import { asGeometry, type Geometry } from '../features/feature.ts';
import { parseGeometry } from '../features/geometry-text.ts';
import { plainRows } from './values.ts';

export interface RowFeature {
  properties: Record<string, unknown>;
  geometry: Geometry | null;
  /** The geometry as GeoJSON, where that text was at hand. */
  geometryJson?: string;
}

export const hasGeometry = (columns: readonly string[]): boolean =>
  columns.includes('wkt') || (columns.includes('lat') && columns.includes('lon'));

/** Rows with the geometry of their `wkt`, or else a point at `lat` and `lon`. A row without one is kept. */
export function* rowFeatures(batch: Table): Generator<RowFeature> {
  for (const row of plainRows(batch)) {
    const { wkt, ...properties } = row;
    const { lon, lat } = row;
    if (typeof wkt === 'string') {
      const read = readOwnLines(wkt) ?? { geometry: parseGeometry(wkt) };
      if (read.geometry && !wkt.endsWith('EMPTY')) yield { properties, ...read };
      // Text that is no geometry stays a property, so that nothing is lost.
      else yield { properties: wkt.endsWith('EMPTY') ? properties : row, geometry: null };
    } else {
      yield { properties, geometry: asGeometry({ type: 'Point', coordinates: [lon, lat] }) };
    }
  }
}

/** Null for text that is no geometry, or an empty one. */
export const wktGeometry = (wkt: string): Geometry | null =>
  wkt.endsWith('EMPTY') ? null : (readOwnLines(wkt)?.geometry ?? parseGeometry(wkt));

/** Lines as we write them differ from GeoJSON only in punctuation. Matched trips have millions of vertices. */
function readOwnLines(wkt: string): Omit<RowFeature, 'properties'> | undefined {
  const [start, multi] = /^(MULTI)?LINESTRING \(\(?/.exec(wkt) ?? [];
  if (!start || /[^-\d., ()]/.test(wkt.slice(start.length))) return undefined;
  const lines = wkt
    .slice(start.length, multi ? -2 : -1)
    .split('), (')
    .map((line) => `[[${line.replaceAll(' ', ',').replaceAll(',,', '],[')}]]`);
  const geometryJson = multi
    ? `{"type":"MultiLineString","coordinates":[${lines.join(',')}]}`
    : `{"type":"LineString","coordinates":${lines[0]}}`;
  try {
    const geometry = JSON.parse(geometryJson);
    const positions: number[][] = multi ? geometry.coordinates.flat() : geometry.coordinates;
    return positions.every((position) => position.length === 2) ? { geometry, geometryJson } : undefined;
  } catch {
    return undefined;
  }
}
