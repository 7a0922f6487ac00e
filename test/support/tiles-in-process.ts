import { lineLengthM } from '../../src/geo/distance.ts';
import { createMatcher } from '../../src/matching/matcher.ts';
import { NetworkBuilder } from '../../src/network/builder.ts';
import { CELL_RADIX, GRIDS } from '../../src/matching/tiles/cells.ts';
import { createCutter, shareOut } from '../../src/matching/tiles/cutter.ts';
import { mergePieces } from '../../src/matching/tiles/merge.ts';
import { resultPacker, unpackPings, unpackResult } from '../../src/matching/tiles/packed-piece.ts';
import { buildQuadtree } from '../../src/matching/tiles/quadtree.ts';

export function networkOf(edges) {
  const builder = new NetworkBuilder('car');
  for (const edge of edges) builder.addEdge(edge);
  return builder.build();
}

export function cellOf({ line }) {
  const grid = GRIDS.findIndex(({ longestM }) => lineLengthM(line) <= longestM);
  const index = (degrees) => Math.floor((degrees * GRIDS[grid].columns) / 360);
  return (grid * CELL_RADIX + index(line[1] + 90)) * CELL_RADIX + (index(line[0] + 180) % GRIDS[grid].columns);
}

export const routeOf = (match) => match.edges.map(({ part, edgeId, forward }) => `${part} ${edgeId} ${forward}`).join();

/** The passes of the tiles plan with maps in place of shuffles. `pings` counts the copies in margins too. */
export function matchInTiles(edges, traces, { tiles: wanted, marginM = 500, options = {} }) {
  const placed = (axis) => traces.flatMap((trace) => Array.from(trace[axis])).filter(Number.isFinite);
  const sample = { lon: placed('lon'), lat: placed('lat'), weight: 1 };
  const { tree, tiles } = buildQuadtree(sample, { lon: [], lat: [], weight: 1 }, { tiles: wanted, maxEdges: Infinity });
  const cut = createCutter({ tree, tiles: shareOut(tiles, 1, Infinity), batches: 1, marginM }, options, 'car');

  const roadsByCell = new Map();
  for (const edge of edges) listAt(roadsByCell, cellOf(edge)).push(edge);
  const [roadsByShare, piecesByShare] = [new Map(), new Map()];
  traces.forEach((trace, trip) => {
    const column = (name) => Float64Array.from(trace.lat, (_, i) => trace[name]?.[i] ?? NaN);
    const names = ['seq', 'time', 'lat', 'lon', 'accuracyM', 'speedMps', 'headingDeg'];
    const { pieces, cells } = cut(String(trip), Object.fromEntries(names.map((name) => [name, column(name)])));
    pieces.forEach(({ share, packed }, index) => listAt(piecesByShare, share).push({ trip, index, packed }));
    for (const { share, cell } of cells) listAt(roadsByShare, share).push(...(roadsByCell.get(cell) ?? []));
  });

  const results = traces.map(() => []);
  const load = { pieces: 0, pings: 0, mostEdges: 0 };
  for (const [share, pieces] of piecesByShare) {
    const network = networkOf(roadsByShare.get(share) ?? []);
    const [matcher, pack] = [createMatcher(network, options), resultPacker(network)];
    load.mostEdges = Math.max(load.mostEdges, network.edgeCount);
    for (const { trip, index, packed } of pieces) {
      const piece = unpackPings(packed);
      results[trip][index] = pack(piece, matcher.match(piece));
      load.pieces++;
      load.pings += piece.lat.length;
    }
  }
  return { matches: results.map((packed) => mergePieces(packed.map(unpackResult))), ...load };
}

const listAt = (map, key) => map.get(key) ?? map.set(key, []).get(key);
