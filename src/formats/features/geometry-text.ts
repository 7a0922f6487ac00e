import { asGeometry, type Geometry } from './feature.ts';

const WKT = /^(?:SRID=\d+;)?\s*((?:MULTI)?(?:POINT|LINESTRING|POLYGON))\s*(ZM|Z|M)?\s*(\([^]*\)|EMPTY)$/i;
const TYPES = ['Point', 'MultiPoint', 'LineString', 'MultiLineString', 'Polygon', 'MultiPolygon'];

/** Reads a cell that holds WKT, a GeoJSON geometry or a JSON array of positions. Null when it holds none of them. */
export function parseGeometry(cell: string): Geometry | null {
  const text = cell.trim();
  if (text[0] !== '[' && text[0] !== '{') return parseWkt(text);
  try {
    const value = JSON.parse(text);
    if (!Array.isArray(value)) return asGeometry(value);
    return asGeometry({ type: typeof value[0] === 'number' ? 'Point' : 'LineString', coordinates: value });
  } catch {
    return null;
  }
}

function parseWkt(text: string): Geometry | null {
  const [, name, , body] = WKT.exec(text) ?? [];
  if (!name) return null;
  const type = TYPES.find((candidate) => candidate.toLowerCase() === name.toLowerCase());
  const lists: unknown[][] = [[]];
  for (const token of body.match(/[()]|[^(),]+/g) ?? []) {
    if (token === '(') {
      if (lists.push([]) > 4) return null;
    } else if (token === ')') {
      if (lists.length < 2) return null;
      const list = lists.pop();
      lists[lists.length - 1].push(list);
    } else if (lists.length > 1 && token.trim() !== '') {
      lists[lists.length - 1].push(token.trim().split(/\s+/).map(Number));
    }
  }
  if (lists.length > 1 || lists[0].length > 1) return null;
  let coordinates = (lists[0][0] ?? []) as unknown[][];
  // A point's position, and optionally each of a multipoint's, has brackets of its own.
  if (type === 'Point') return asGeometry({ type, coordinates: coordinates[0] });
  if (type === 'MultiPoint') coordinates = coordinates.map((point) => (Array.isArray(point[0]) ? point[0] : point));
  return asGeometry({ type, coordinates });
}
