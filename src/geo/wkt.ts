import { InputError } from '../errors.ts';

const LINE = /^\s*(?:SRID=\d+;\s*)?(MULTI)?LINESTRING\s*(?:ZM|Z|M)?\s*\((.*)\)\s*$/is;
const ONLY_MEMBER = /^\s*\(([^()]*)\)\s*$/;

/**
 * Reads a LINESTRING, or a MULTILINESTRING of one line, as lon, lat, lon, lat… Heights and measures are dropped.
 * The error names the cause alone: the caller knows the place.
 */
export function parseWktLine(wkt: string): number[] {
  const found = LINE.exec(wkt);
  if (!found) throw new InputError('the geometry is not a WKT LINESTRING');
  const vertices = found[1] ? ONLY_MEMBER.exec(found[2])?.[1] : found[2];
  if (vertices === undefined) throw new InputError('the geometry is a MULTILINESTRING that is not one single line');
  const line: number[] = [];
  for (const vertex of vertices.split(',')) {
    const [lon, lat] = vertex.trim().split(/\s+/);
    if (!Number.isFinite(+lon + +lat)) throw new InputError('a vertex of the geometry is not a pair of numbers');
    line.push(+lon, +lat);
  }
  if (line.length < 4) throw new InputError('the geometry has fewer than two vertices');
  return line;
}

/** Seven decimals are a centimetre. Only toFixed keeps a tiny value out of exponent notation. */
function formatDegrees(degrees: number): string {
  const rounded = Math.round(degrees * 1e7) / 1e7;
  return rounded !== 0 && Math.abs(rounded) < 1e-6 ? rounded.toFixed(7) : String(rounded);
}

function formatVertices(line: ArrayLike<number>): string {
  let text = '';
  for (let i = 0; i < line.length; i += 2) {
    text += `${i > 0 ? ', ' : ''}${formatDegrees(line[i])} ${formatDegrees(line[i + 1])}`;
  }
  return `(${text})`;
}

/** Writes lon, lat, lon, lat… as a LINESTRING. */
export function formatWktLine(line: ArrayLike<number>): string {
  return `LINESTRING ${formatVertices(line)}`;
}

/** Writes several such lines as a MULTILINESTRING. */
export function formatWktLines(lines: readonly ArrayLike<number>[]): string {
  return `MULTILINESTRING ${lines.length > 0 ? `(${lines.map(formatVertices).join(', ')})` : 'EMPTY'}`;
}
