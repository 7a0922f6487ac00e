import { MOST_RADIUS_M } from '../hmm/effort.ts';
import { settingsOf } from '../hmm/settings-of.ts';
import { FASTEST_MPS, FURTHEST_M } from '../hmm/settings.ts';
import { type MatcherOptions, PUBLISHED } from '../options.ts';
import type { Profile } from '../../network/road.ts';
import { Screen } from '../screening/screen.ts';
import { Trip } from '../trip.ts';
import { CellDemand, type Reach } from './cells.ts';
import { packPings, type PingColumns } from './packed-piece.ts';
import { cutTrip, type Positions } from './pieces.ts';
import type { Quadtree, Tile } from './quadtree.ts';

/** Cells remembered so as not to ask twice. Past this they are forgotten, which costs only repeated rows. */
const REMEMBERED_CELLS = 2_000_000;

/**
 * The pieces of a tile are dealt out by trip into `shares`, each of which gets its own copy of the roads that it
 * needs. So a depot or a city centre, which no split can thin out, still makes tasks of a bounded size.
 */
export interface SharedTile extends Tile {
  firstShare: number;
  shares: number;
}

/** How the work is divided. It travels as JSON. */
export interface Layout {
  tree: Quadtree;
  tiles: SharedTile[];
  batches: number;
  marginM: number;
}

export interface Cut {
  pieces: { share: number; batch: number; from: number; packed: string }[];
  /** What these pieces need beyond the cells that this cutter has asked for already. */
  cells: { share: number; cell: number }[];
}

export function shareOut(tiles: Tile[], batches: number, pingsAShare: number): SharedTile[] {
  let total = 0;
  return tiles.map((tile) => {
    const shares = Math.max(1, Math.ceil(tile.pings / batches / pingsAShare));
    total += shares;
    return { ...tile, firstShare: total - shares, shares };
  });
}

/** Gives the function that cuts a trip into packed pieces, and says where each goes and which roads must go there. */
export function createCutter(
  layout: Layout,
  options: MatcherOptions,
  profile: Profile,
): (tripId: string, trip: PingColumns<Float64Array>) => Cut {
  const { tree, tiles, batches, marginM } = layout;
  const reach = reachOf(marginM, options);
  const screen = new Screen(settingsOf(profile, options));
  const screened = new Trip();
  const isHmm = (options.model ?? 'hmm') === 'hmm';
  const demands = new Map<number, CellDemand>();
  let remembered = 0;
  return (tripId, trip) => {
    if (remembered > REMEMBERED_CELLS) {
      demands.clear();
      remembered = 0;
    }
    const hash = hashText(tripId);
    const cut: Cut = { pieces: [], cells: [] };
    const count = trip.lat.length;
    screened.clear(count);
    for (const name of ['lat', 'lon', 'time'] as const) screened[name].set(trip[name]);
    screen.screen(screened);
    const believed = isHmm
      ? { lat: screened.lat.subarray(0, count), lon: trip.lon, time: screened.time.subarray(0, count) }
      : trip;
    const pieces = isHmm
      ? cutTrip(
          whileMoving(screened),
          tree,
          tiles,
          marginM,
          Math.max(options.noiseM ?? 0, screened.tracker.leastNoiseM),
        )
      : cutTrip(trip, tree, tiles, marginM);
    for (const piece of pieces) {
      const { firstShare, shares } = tiles[piece.tile];
      const share = firstShare + (Math.floor(hash / batches) % shares);
      cut.pieces.push({
        share,
        batch: hash % batches,
        from: piece.coreFrom,
        packed: packPings(trip, piece, screened.tracker),
      });
      if (!demands.has(share)) demands.set(share, new CellDemand());
      for (const cell of demands.get(share)!.add(believed, piece.from, piece.to, reach))
        cut.cells.push({ share, cell });
    }
    remembered += cut.cells.length;
    return cut;
  };
}

/** With one position for each stay, so that a wandering receiver uses up no margin and is not cut in two. */
function whileMoving({ count, lat, lon, stayEnd }: Trip): Positions {
  const moving = lat.slice(0, count);
  for (let ping = 0; ping < count; ping++) if (stayEnd[ping] >= 0) moving.fill(NaN, ping + 1, stayEnd[ping] + 1);
  return { lat: moving, lon: lon.subarray(0, count) };
}

function reachOf(marginM: number, { model = 'hmm', tau, gamma }: MatcherOptions): Reach {
  const searchM = model === 'hmm' ? (tau ?? MOST_RADIUS_M) : (tau ?? PUBLISHED.tau) + (gamma ?? PUBLISHED.gamma) / 2;
  // Twice the top speed, since the matcher steps between the centres of runs of pings. Equal times mean a coarse clock.
  const drivableM = (elapsedS: number): number => (elapsedS > 0 ? 2 * FASTEST_MPS * (elapsedS + 5) : Infinity);
  return { marginM: Math.max(marginM, searchM), longestStepM: (elapsedS) => Math.min(FURTHEST_M, drivableM(elapsedS)) };
}

/** FNV-1a, with its well-mixed high bits folded down. */
function hashText(text: string): number {
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return (hash ^ (hash >>> 15)) >>> 0;
}
