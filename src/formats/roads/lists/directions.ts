import { isNothing, parseBoolean, parseNumber } from '../../records/numbers.ts';
import type { Direction } from '../profiles.ts';

/** Undefined where the text is no direction. */
export type DirectionParser = (text: string) => Direction | undefined;

/** `B`, `FT` and `TF` are Esri's; `UNKNOWN` and `REVERSED` are osm2pgrouting's. */
export const parseDirection: DirectionParser = (text) => {
  const said = parseBoolean(text);
  if (!Number.isNaN(said)) return said ? 'forward' : 'both';
  if (isNothing(text) || /^(b|both|reversible|alternating|unknown)$/i.test(text)) return 'both';
  if (parseNumber(text) === 0) return 'both';
  if (/^(ft|forward)$/i.test(text) || parseNumber(text) === 1) return 'forward';
  if (/^(tf|reversed?|backward)$/i.test(text) || parseNumber(text) === -1) return 'backward';
  // OSMnx has joined a one-way road to a two-way one.
  return /^\[(false, true|true, false)\]$/i.test(text) ? 'forward' : undefined;
};

/** In Geofabrik's shapefiles F and T are not false and true, but one-way from the start and to the start. */
export const parseGeofabrikDirection: DirectionParser = (text) =>
  text === 'F' ? 'forward' : text === 'T' ? 'backward' : parseDirection(text);

/** 2 is no, and 3 is reversible. */
export const parseOsm2pgroutingDirection: DirectionParser = (text) =>
  /^[23](\.0)?$/.test(text) ? 'both' : parseDirection(text);

const PROHIBITIVE_COST = 1e6;

/** pgRouting bars a direction by a negative cost, and osm2po by a huge one. NaN bars nothing. */
export function directionByCosts(cost: number, reverseCost: number): Direction | 'neither' {
  // In small units, a long road may truly cost that much, but then about the same both ways.
  const bars = (own: number, other: number): boolean => own < 0 || (own >= PROHIBITIVE_COST && !(own < 10 * other));
  const [forward, backward] = [!bars(cost, reverseCost), !bars(reverseCost, cost)];
  return forward ? (backward ? 'both' : 'forward') : backward ? 'backward' : 'neither';
}
