// Sizes and costs, after Peixoto, Nguyen, Zheng and Zhou (2018).
import { METRES_PER_DEGREE, metresPerLonDegree } from '../../geo/distance.ts';
import type { Tile } from './quadtree.ts';

export const DEFAULT_MARGIN_M = 500;

export interface Workload {
  pings: number;
  edges: number;
  cores: number;
}

const BLOCK_BYTES = 64 * 2 ** 20;
const BYTES = { ping: 32, edge: 128 };

/** What keeps a worker under 512 MB, with room for the margin. */
export const MAX_TILE_EDGES = 100_000;
const SHARE_PINGS = { least: 20_000, most: 400_000 };
/** Shares bound a worker's memory, so batches need only bound the shuffle: far larger than the paper's one block. */
const BATCH_PINGS_A_CORE = 20 * SHARE_PINGS.most;

/** Building a larger network in one piece passes Node's default heap on a small machine. */
export const MAX_BROADCAST_EDGES = 3_000_000;

/** Rough seconds on one core, those for a ping from the full Milan workload. Only their ratios decide anything. */
const SECONDS = {
  broadcastStart: 8,
  tilesStart: 16,
  /** An edge: sent to the client and compiled; filed under its cell; piped to a tile and compiled there. */
  load: 8e-6,
  index: 1e-6,
  ship: 10e-6,
  /** A ping: matched; cut, shuffled and merged; read and written with its edges. */
  match: 6e-6,
  merge: 12e-6,
  store: 14e-6,
};

/** The paper's N. */
export function tilesWanted({ pings, edges, cores }: Workload): number {
  return Math.max(cores, Math.ceil((pings * BYTES.ping + edges * BYTES.edge) / BLOCK_BYTES));
}

export function batchesWanted({ pings, cores }: Workload): number {
  return Math.max(1, Math.ceil(pings / cores / BATCH_PINGS_A_CORE));
}

/** Small enough for every core to get a few shares of each batch, and no smaller than repays compiling the roads. */
export function pingsAShare({ pings, cores }: Workload, batches: number): number {
  return Math.min(SHARE_PINGS.most, Math.max(SHARE_PINGS.least, pings / batches / cores / 3));
}

export function broadcastSeconds({ pings, edges, cores }: Workload): number {
  // One client loads the network while all cores wait.
  return SECONDS.broadcastStart + edges * SECONDS.load + (pings * (SECONDS.match + SECONDS.store)) / cores;
}

/** Index + matching of pings and roads with their copies + shuffle and merge. Without a layout, no copies: a floor. */
export function tilesSeconds(
  { pings, edges, cores }: Workload,
  layout?: { tiles: (Tile & { shares: number })[]; batches: number; marginM: number },
): number {
  let [sentPings, sentEdges] = layout ? [0, 0] : [pings, edges];
  for (const tile of layout?.tiles ?? []) {
    const { marginM, batches } = layout!;
    const sideM = tile.sizeDeg * Math.sqrt(METRES_PER_DEGREE * metresPerLonDegree(Math.min(80, Math.abs(tile.south))));
    const widening = Math.min(3, 1 + (2 * marginM) / sideM);
    sentPings += tile.pings * widening;
    if (tile.pings > 0) sentEdges += tile.edges * widening ** 2 * tile.shares * batches;
  }
  const parallel = edges * SECONDS.index + sentEdges * SECONDS.ship + sentPings * (SECONDS.match + SECONDS.merge);
  return SECONDS.tilesStart + (parallel + pings * SECONDS.store) / cores;
}
