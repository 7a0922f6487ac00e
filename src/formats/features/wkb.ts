// Well-known binary, in the dialects of ISO, PostGIS (EWKB) and GeoPackage. The packages for it read only some of
// them, drop measures or trust the counts in a damaged value.
import { asGeometry, type Geometry, type Position } from './feature.ts';

const TYPES = [
  '',
  'Point',
  'LineString',
  'Polygon',
  'MultiPoint',
  'MultiLineString',
  'MultiPolygon',
  'GeometryCollection',
];
const [HAS_Z, HAS_M, HAS_SRID] = [0x8000_0000, 0x4000_0000, 0x2000_0000];
const MAX_DEPTH = 8;
/** The bytes of a GeoPackage's envelope, by the three bits that tell its kind. */
const ENVELOPE_BYTES = [0, 32, 48, 48, 64];

/** Null where the bytes are not one whole geometry of a straight-edged kind. */
export function parseWkb(bytes: Buffer): Geometry | null {
  const isGeoPackage = bytes[0] === 0x47 && bytes[1] === 0x50;
  let at = isGeoPackage ? 8 + (ENVELOPE_BYTES[(bytes[3] >> 1) & 7] ?? 0) : 0;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

  function read(depth: number): { type: string; coordinates?: unknown; geometries?: unknown[] } {
    const order = view.getUint8(at++);
    const integer = (): number => view.getUint32((at += 4) - 4, order === 1);
    const code = integer();
    const [kind, isoDimensions] = [(code & 0xfff_ffff) % 1000, Math.floor((code & 0xfff_ffff) / 1000)];
    const type = TYPES[kind];
    if (order > 1 || !type || isoDimensions > 3 || depth > MAX_DEPTH) throw new RangeError('not WKB');
    if (code & HAS_SRID) at += 4;
    const size = 2 + Math.ceil(isoDimensions / 2) + (code & HAS_Z ? 1 : 0) + (code & HAS_M ? 1 : 0);
    const position = (): Position => {
      const ordinates = [];
      while (ordinates.length < size) ordinates.push(view.getFloat64((at += 8) - 8, order === 1));
      return ordinates;
    };
    const list = <Item>(item: () => Item): Item[] => {
      const items = [];
      for (let count = integer(); count > 0; count--) items.push(item());
      return items;
    };
    if (type === 'Point') return { type, coordinates: position() };
    if (type === 'LineString') return { type, coordinates: list(position) };
    if (type === 'Polygon') return { type, coordinates: list(() => list(position)) };
    const parts = list(() => read(depth + 1));
    return kind === 7 ? { type, geometries: parts } : { type, coordinates: parts.map((part) => part.coordinates) };
  }

  try {
    const geometry = asGeometry(read(0));
    return at === bytes.length ? geometry : null;
  } catch {
    return null;
  }
}

/** Little-endian, in two dimensions. */
export function formatWkb(geometry: Geometry): Buffer {
  if (geometry.type === 'Point') {
    const bytes = Buffer.allocUnsafe(21);
    bytes.writeUInt32LE(1, bytes.writeUInt8(1));
    bytes.writeDoubleLE(geometry.coordinates[1], bytes.writeDoubleLE(geometry.coordinates[0], 5));
    return bytes;
  }
  const parts: Buffer[] = [];
  const integer = (value: number): void => {
    parts.push(Buffer.allocUnsafe(4));
    parts[parts.length - 1].writeUInt32LE(value);
  };
  const positions = (line: Position[]): void => {
    integer(line.length);
    const bytes = Buffer.allocUnsafe(16 * line.length);
    line.forEach(([x, y], i) => bytes.writeDoubleLE(y, bytes.writeDoubleLE(x, 16 * i)));
    parts.push(bytes);
  };
  const write = (shape: Geometry): void => {
    if (shape.type === 'Point') return void parts.push(formatWkb(shape));
    parts.push(Buffer.from([1, TYPES.indexOf(shape.type), 0, 0, 0]));
    if (shape.type === 'LineString') return positions(shape.coordinates);
    if (shape.type === 'Polygon') {
      integer(shape.coordinates.length);
      return shape.coordinates.forEach((ring) => positions(ring));
    }
    const members =
      shape.type === 'GeometryCollection'
        ? shape.geometries
        : shape.coordinates.map((coordinates) => ({ type: shape.type.slice('Multi'.length), coordinates }) as Geometry);
    integer(members.length);
    members.forEach(write);
  };
  write(geometry);
  return Buffer.concat(parts);
}
