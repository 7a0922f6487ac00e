import { distanceM, METRES_PER_DEGREE, metresPerLonDegree, wrapDegrees } from '../../geo/distance.ts';
import { type Quadtree, type Tile, tileAt } from './quadtree.ts';

/** The positions of a trip's pings; NaN where one has none. */
export interface Positions {
  lat: Float64Array;
  lon: Float64Array;
}

/** The pings from `from` up to `to` go to one tile. It answers for those from `coreFrom` up to the next piece's. */
export interface Piece {
  tile: number;
  from: number;
  coreFrom: number;
  to: number;
}

/**
 * A decoder needs a number of distinct positions to settle, however far apart they are. So no step counts for more
 * than this towards the margin: the margin grows with the distance between pings. `hmm` judges the noise from the
 * pings behind, so a piece needs more of them before its core than after it.
 */
const LONGEST_STEP_M = { before: 25, after: 50 };
/** A receiver that stands wanders about this far, or so many deviations of a known noise, and that is no progress. */
const SHORTEST_STEP_M = 20;
const SHORTEST_STEP_SIGMAS = 4;

/** Cuts a trip where it leaves a tile, and lets each piece run on by the margin at both ends. */
export function cutTrip(trip: Positions, tree: Quadtree, tiles: Tile[], marginM: number, noiseM = 0): Piece[] {
  const shortestM = Math.max(SHORTEST_STEP_M, SHORTEST_STEP_SIGMAS * noiseM);
  const { lat, lon } = trip;
  const first = lat.findIndex((value) => !Number.isNaN(value));
  const pieces: Piece[] = [
    { tile: first < 0 ? 0 : tileAt(tree, lon[first], lat[first]), from: 0, coreFrom: 0, to: lat.length },
  ];
  // A trip that follows a border stays with its tile while within half a margin of it, and so does one stray ping.
  const isAway = (ping: number, tile: Tile): boolean => metresOutside(tile, lon[ping], lat[ping]) > marginM / 2;
  let awayBefore = false;
  for (let ping = first + 1; ping < lat.length; ping++) {
    if (Number.isNaN(lat[ping])) continue;
    const piece = pieces[pieces.length - 1];
    const away = isAway(ping, tiles[piece.tile]);
    const leaves: boolean = away && awayBefore;
    awayBefore = away && !leaves;
    if (!leaves) continue;
    const to = marginEnd(trip, ping, 1, marginM, shortestM) + 1;
    if (to === lat.length) break;
    piece.to = to;
    pieces.push({
      tile: tileAt(tree, lon[ping], lat[ping]),
      from: marginEnd(trip, ping, -1, marginM, shortestM),
      coreFrom: ping,
      to: lat.length,
    });
  }
  return pieces;
}

/** The ping at which the margin is used up, going forwards or backwards from `start`; or the trip's end. */
function marginEnd(
  { lat, lon }: Positions,
  start: number,
  direction: 1 | -1,
  marginM: number,
  shortestM: number,
): number {
  let ping = start;
  for (let anchor = start, leftM = marginM; leftM > 0 && lat[ping + direction] !== undefined;) {
    ping += direction;
    const stepM = distanceM(lat[anchor], lon[anchor], lat[ping], lon[ping]);
    if (!(stepM >= shortestM)) continue;
    leftM -= Math.min(stepM, direction < 0 ? LONGEST_STEP_M.before : LONGEST_STEP_M.after);
    anchor = ping;
  }
  return ping;
}

function metresOutside({ west, south, sizeDeg }: Tile, lon: number, lat: number): number {
  const half = sizeDeg / 2;
  const eastDeg = Math.abs(wrapDegrees(lon - west - half)) - half;
  const northDeg = Math.abs(lat - south - half) - half;
  return Math.max(eastDeg > 0 ? eastDeg * metresPerLonDegree(lat) : 0, northDeg * METRES_PER_DEGREE);
}
