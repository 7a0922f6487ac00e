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
  return depth !== undefined && holdsPositions(coordinates, depth) ? (value as Geometry) : null;
}

function holdsPositions(value: unknown, depth: number): boolean {
  if (!Array.isArray(value)) return false;
  if (depth === 0) return Number.isFinite(value[0]) && Number.isFinite(value[1]);
  return value.every((part) => holdsPositions(part, depth - 1));
}
