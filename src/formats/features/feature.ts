/** lon, lat, and perhaps more. */
export type Position = number[];

export type Geometry =
  | { type: 'Point'; coordinates: Position }
  | { type: 'MultiPoint' | 'LineString'; coordinates: Position[] }
  | { type: 'MultiLineString' | 'Polygon'; coordinates: Position[][] }
  | { type: 'MultiPolygon'; coordinates: Position[][][] }
  | { type: 'GeometryCollection'; geometries: Geometry[] };

export interface Feature {
  /** The id beside the properties, where the format has one. */
  id?: unknown;
  properties: Record<string, unknown>;
  /** As in GeoJSON, but rings may be unclosed. Null when the feature has none, or a malformed one. */
  geometry: Geometry | null;
  /** The line on which it starts, or its number in a binary file. */
  line: number;
}

const DEPTHS = new Map(
  Object.entries({ Point: 0, MultiPoint: 1, LineString: 1, MultiLineString: 2, Polygon: 2, MultiPolygon: 3 }),
);

/** Checks the shape of a parsed GeoJSON geometry. */
export function asGeometry(value: unknown): Geometry | null {
  const { type, coordinates, geometries } = (value ?? {}) as Record<string, unknown>;
  if (type === 'GeometryCollection' && Array.isArray(geometries)) {
    return { type, geometries: geometries.map(asGeometry).filter((part) => part !== null) };
  }
  const depth = DEPTHS.get(type as string);
  if (depth === undefined) return null;
  if (holdsPositions(coordinates, depth)) return value as Geometry;
  const numbers = asNumbers(coordinates, depth + 1);
  return holdsPositions(numbers, depth) ? ({ type, coordinates: numbers } as Geometry) : null;
}

/** Some web services write coordinates as text. */
function asNumbers(value: unknown, depth: number): unknown {
  if (depth > 0) return Array.isArray(value) ? value.map((part) => asNumbers(part, depth - 1)) : value;
  return typeof value === 'string' && value.trim() !== '' ? Number(value) : value;
}

function holdsPositions(value: unknown, depth: number): boolean {
  if (!Array.isArray(value)) return false;
  if (depth === 0) return Number.isFinite(value[0]) && Number.isFinite(value[1]);
  return value.every((part) => holdsPositions(part, depth - 1));
}

export function positionsOf(geometry: Geometry | null): Position[] {
  if (!geometry) return [];
  if (geometry.type === 'GeometryCollection') return geometry.geometries.flatMap(positionsOf);
  return [geometry.coordinates].flat(DEPTHS.get(geometry.type)) as Position[];
}

/** Null where a position cannot be converted. */
export function mapPositions(geometry: Geometry, convert: (position: Position) => Position): Geometry | null {
  if (geometry.type === 'GeometryCollection') {
    return asGeometry({ ...geometry, geometries: geometry.geometries.map((part) => mapPositions(part, convert)) });
  }
  const map = (nested: unknown[], depth: number): unknown[] =>
    depth === 0 ? convert(nested as Position) : nested.map((part) => map(part as unknown[], depth - 1));
  return asGeometry({ type: geometry.type, coordinates: map(geometry.coordinates, DEPTHS.get(geometry.type) ?? 0) });
}
