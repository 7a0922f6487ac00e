import type { RoadEdge } from '../../../network/road.ts';
import type { Geometry, Position } from '../../features/feature.ts';
import { FORMULA_GUARD } from '../../records/convert.ts';
import type { Cell, Table } from '../../table/table.ts';

export const OUT_OF_RANGE = 'not longitude and latitude';
export const OTHERS_ROAD = 'for other travellers';
export const CLOSED = 'closed';

/** A line of a row, before the list is seen as a whole. Its `edgeId` is the row's. */
export interface Line extends RoadEdge {
  line: number[];
  /** It is one-way against the row's geometry, and so was turned round. */
  isTurned: boolean;
}

/** How the rows of one kind of list become lines. */
export interface ListReader {
  table: Table;
  description: string;
  /** The columns that `read` looks at. */
  needed: number[];
  /** The row's lines, or the reason for dropping it. */
  read(row: Cell[], rowNumber: number): Line[] | string;
  /** The list names its junctions. Otherwise they are wherever lines share a vertex. */
  hasNodes: boolean;
  /** What becomes of two rows that are one street in its two directions; nothing when undefined. */
  twins?: TwinPolicy;
}

export interface TwinPolicy {
  /** They become one two-way edge, as their ids mean nothing to the user; or else two one-way edges. */
  merge: boolean;
  /** No column says which streets are one-way, so in a list of directions it is those without a twin. */
  loneAreOneway: boolean;
}

export const textAt = (row: Cell[], column: number | undefined): string =>
  column === undefined ? '' : unguarded(String(row[column] ?? '').trim());

const unguarded = (text: string): string => (text[0] === "'" ? text.replace(FORMULA_GUARD, '') : text);

/** Taken for a name, it would join all the ends that lack one. */
const NO_NODE = /^(n\/?a|nan|null|\\N|#N\/A|#[A-Z/0]+[!?])$/i;

/** pandas writes 12 as 12.0 in a column that has gaps, and the other end's column may have none. */
export function nodeIdAt(row: Cell[], column: number | undefined): string {
  const id = textAt(row, column);
  if (NO_NODE.test(id)) return '';
  return id.endsWith('.0') ? id.replace(/^(-?\d+)\.0$/, '$1') : id;
}

/** The lines of a geometry, or what is wrong with it. The parts of a multi-line are one where they continue each other. */
export function partsOf(geometry: Geometry | null | undefined, isEmpty: boolean): number[][] | string {
  if (!geometry) return isEmpty ? 'no geometry' : 'unreadable geometry';
  if (geometry.type !== 'LineString' && geometry.type !== 'MultiLineString') return 'geometry that is not a line';
  const lines: number[][] = [];
  for (const part of (geometry.type === 'LineString' ? [geometry.coordinates] : geometry.coordinates) as Position[][]) {
    if (part.length < 2) continue;
    if (!part.every(([lon, lat]) => Math.abs(lon) <= 180 && Math.abs(lat) <= 90)) return OUT_OF_RANGE;
    const goesOn = lines.length > 0 && nodeAt(lines.at(-1)!, -2) === nodeAt(part[0], 0);
    if (!goesOn) lines.push([]);
    const line = lines[lines.length - 1];
    for (let i = goesOn ? 1 : 0; i < part.length; i++) line.push(part[i][0], part[i][1]);
  }
  return lines.length > 0 ? lines : 'line of fewer than two vertices';
}

/**
 * The vertex whose longitude is at `index` of a line, as a node named by its position to the centimetre: ends that
 * coincide get one id, with no index of them in memory.
 */
export function nodeAt(line: number[], index: number): string {
  const [lon, lat] = [line.at(index)!, line.at(index + 1)!];
  return `${Math.round((lon === -180 ? 180 : lon) * 1e7)}_${Math.round(lat * 1e7)}`;
}

export function reversed(line: number[]): number[] {
  return line.map((_, i) => line[line.length - 2 - i + 2 * (i % 2)]);
}

export function turnedRound(line: Line): Line {
  return { ...line, source: line.target, target: line.source, line: reversed(line.line), isTurned: true };
}
