import { MOST_RADIUS_M } from '../hmm/effort.ts';
import { FURTHEST_M, PACES } from '../hmm/pace.ts';
import { type MatcherOptions, PUBLISHED } from '../options.ts';
import type { Profile } from '../../network/road.ts';
import { CellDemand, type Reach } from './cells.ts';
import { packPings, type PingColumns } from './packed-piece.ts';
import { cutTrip } from './pieces.ts';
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
  const reach = reachOf(marginM, options, profile);
  const demands = new Map<number, CellDemand>();
  let remembered = 0;
  return (tripId, trip) => {
    if (remembered > REMEMBERED_CELLS) {
      demands.clear();
      remembered = 0;
    }
    const hash = hashText(tripId);
    const cut: Cut = { pieces: [], cells: [] };
    for (const piece of cutTrip(trip, tree, tiles, marginM)) {
      const { firstShare, shares } = tiles[piece.tile];
      const share = firstShare + (Math.floor(hash / batches) % shares);
      cut.pieces.push({ share, batch: hash % batches, from: piece.coreFrom, packed: packPings(trip, piece) });
      if (!demands.has(share)) demands.set(share, new CellDemand());
      for (const cell of demands.get(share)!.add(trip, piece.from, piece.to, reach)) cut.cells.push({ share, cell });
    }
    remembered += cut.cells.length;
    return cut;
  };
}

function reachOf(marginM: number, { model = 'hmm', tau, gamma }: MatcherOptions, profile: Profile): Reach {
  const searchM = model === 'hmm' ? (tau ?? MOST_RADIUS_M) : (tau ?? PUBLISHED.tau) + (gamma ?? PUBLISHED.gamma) / 2;
  // Twice the top speed, since the matcher steps between the centres of runs of pings. Equal times mean a coarse clock.
  const drivableM = (elapsedS: number): number =>
    elapsedS > 0 ? 2 * PACES[profile].topMps * (elapsedS + 5) : Infinity;
  return { marginM: Math.max(marginM, searchM), longestStepM: (elapsedS) => Math.min(FURTHEST_M, drivableM(elapsedS)) };
}

/** FNV-1a, with its well-mixed high bits folded down. */
function hashText(text: string): number {
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return (hash ^ (hash >>> 15)) >>> 0;
}
