import { asGeometry, type Geometry } from './feature.ts';
import { parseWkb } from './wkb.ts';

const WKT = /^(?:SRID=\d+;)?\s*((?:MULTI)?(?:POINT|LINESTRING|POLYGON))\s*(ZM|Z|M)?\s*(\([^]*\)|EMPTY)$/i;
const TYPES = ['Point', 'MultiPoint', 'LineString', 'MultiLineString', 'Polygon', 'MultiPolygon'];

/** PostgreSQL prints bytes after `\x`, and SQL Server after `0x`. */
const HEX_WKB = /^(?:\\x|0x)?((?:0[01]|4750)[\da-f]{16,})$/i;

function wkbIn(text: string): Buffer | undefined {
  const hex = HEX_WKB.exec(text)?.[1];
  return hex && hex.length % 2 === 0 ? Buffer.from(hex, 'hex') : undefined;
}

/** The code of the coordinate system that PostGIS wrote into a cell. */
export function sridOf(cell: string): number | undefined {
  const text = cell.trim();
  const [, written, littleEndian, bigEndian] =
    /^SRID=(\d+);|^(?:\\x|0x)?(?:01.{6}[26ae]0(.{8})|00[26ae]0.{6}(.{8}))/i.exec(text) ?? [];
  if (written) return Number(written);
  const hex = littleEndian?.match(/../g)?.reverse().join('') ?? bigEndian;
  return hex ? parseInt(hex, 16) : undefined;
}

/**
 * Reads a cell that holds WKT, WKB in hexadecimal, a GeoJSON geometry, a JSON array of positions or "lat, lon", as it is
 * written. Null when it holds none of them. `geometryReader` also converts it to WGS 84.
 */
export function parseGeometry(cell: string): Geometry | null {
  const text = cell.trim();
  const wkb = wkbIn(text);
  if (wkb) return parseWkb(wkb);
  if (text[0] !== '[' && text[0] !== '{') return parseWkt(text) ?? parseLatLon(text);
  try {
    const value = JSON.parse(text);
    if (!Array.isArray(value)) return asGeometry(value);
    return asGeometry({ type: typeof value[0] === 'number' ? 'Point' : 'LineString', coordinates: value });
  } catch {
    return null;
  }
}

/** As open data portals and Google write a position. Without its decimals, 45,5 would pass for one. */
function parseLatLon(text: string): Geometry | null {
  const [, lat, lon] = /^(?:geo:|\()?\s?(-?\d{1,3}\.\d+)°?\s?,\s?(-?\d{1,3}\.\d+)°?\s?\)?$/.exec(text) ?? [];
  return lat ? { type: 'Point', coordinates: [Number(lon), Number(lat)] } : null;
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
