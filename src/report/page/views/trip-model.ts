// One trip, unpacked for the map and the chart.
import { type PackedLine, unpackLine } from '../../packed-line.ts';
import type { Trip } from '../../payload.ts';
import { distanceM } from '../../../geo/distance.ts';

type Place = [number, number];

export interface Ping {
  seq: number;
  place: Place;
  snapped?: Place;
  status: string | null;
  atS: number | null;
  confidence: number | null;
  /** In a straight line from the last ping before it that is no outlier. */
  speedKmh: number | null;
}

export interface TripModel {
  pings: Ping[];
  parts: Place[][];
  /** The stretches of those parts that are guesses. */
  guesses: Place[][];
}

export function metresBetween(a: Place, b: Place): number {
  return distanceM(a[0], a[1], b[0], b[1]);
}

export function modelOf({ pings: columns, route, guesses = [], clockTrusted }: Trip): TripModel {
  // Near the antimeridian, two lines of one trip may start on opposite sides of it.
  const anchorLon = unpackLine((route[0] ?? columns.line).slice(0, 2))[0]?.[1] ?? 0;
  const unpack = (line: PackedLine): Place[] => {
    const places = unpackLine(line);
    const turns = Math.round((anchorLon - (places[0]?.[1] ?? 0)) / 360);
    return places.map(([lat, lon]) => [lat, lon + 360 * turns]);
  };
  const snapped = unpack(columns.snapped).reverse();
  let last: Ping | undefined;
  const pings = unpack(columns.line).map((place, seq) => {
    const [status, atS] = [columns.statuses[seq], columns.atS[seq]];
    const ping: Ping = { seq, place, status, atS, confidence: columns.confidences[seq], speedKmh: null };
    if (status === 'matched') ping.snapped = snapped.pop();
    if (status === 'outlier') return ping;
    const elapsedS = atS === null || last?.atS == null ? 0 : atS - last.atS;
    if (last && elapsedS > 0 && clockTrusted !== false)
      ping.speedKmh = (3.6 * metresBetween(last.place, place)) / elapsedS;
    return (last = ping);
  });
  const parts = route.map(unpack);
  const cutters = parts.map(cutterOf);
  return { pings, parts, guesses: guesses.map(({ part, from, to }) => cutters[part]?.(from, to) ?? []) };
}

/** Gives the piece of a line between two shares of its length. */
function cutterOf(line: Place[]): (from: number, to: number) => Place[] {
  let totalM = 0;
  const alongM = line.map((place, i) => (totalM += i === 0 ? 0 : metresBetween(line[i - 1], place)));
  const placeAt = (share: number): Place => {
    const next = alongM.findIndex((metres) => metres > share * totalM);
    if (next < 1) return line.at(-1)!;
    const [from, to] = [line[next - 1], line[next]];
    const part = (share * totalM - alongM[next - 1]) / (alongM[next] - alongM[next - 1]);
    return [from[0] + part * (to[0] - from[0]), from[1] + part * (to[1] - from[1])];
  };
  return (from, to) => [
    placeAt(from),
    ...line.filter((_, i) => alongM[i] > from * totalM && alongM[i] < to * totalM),
    placeAt(to),
  ];
}
