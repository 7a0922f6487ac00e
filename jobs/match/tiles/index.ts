import { col, countRows, type DataFrame, fn } from '../../../src/connect/index.ts';
import { broadcastSeconds, tilesSeconds, type Workload } from '../../../src/matching/tiles/cost.ts';
import type { Layout } from '../../../src/matching/tiles/cutter.ts';
import cutUdf from '../../../udfs/match/tiles/cut.ts';
import matchUdf from '../../../udfs/match/tiles/match.ts';
import mergeUdf from '../../../udfs/match/tiles/merge.ts';
import type { JobContext } from '../../../src/job/context.ts';
import { formatCount, formatPercent, formatTable } from '../../../src/job/wording.ts';
import { roadProfile } from '../load-network.ts';
import type { MatchedFrames, MatchRequest } from '../plan.ts';
import { layOut, withCells, workloadOf } from './lay-out.ts';

const PINGS_A_PROCESS = { least: 50_000, most: 2_000_000 };
const TILES_SHOWN = 20;

/** What the tiles' processes report. `pings` counts the copies in margins too. */
export type TileLoad = Record<'shares' | 'pings' | 'mostPings' | 'mostEdges' | 'memoryMb', number>;

/** For networks that fit no executor: trips are cut by a quadtree, matched beside their roads, and sewn together. */
export async function tiles(context: JobContext, request: MatchRequest): Promise<MatchedFrames & { load: TileLoad }> {
  const { options } = request;
  const points = await context.tables.read('trip_points');
  const profile = await roadProfile(context);
  const workload = await workloadOf(context);
  const layout = await context.step('lay out tiles', () => layOut(context, workload, request));
  if (context.explain) context.summary.plans.push({ name: 'tiles', plan: describe(workload, layout) });

  const { pings, cores } = workload;
  const rounds = Math.ceil(pings / cores / PINGS_A_PROCESS.most);
  const byTrip = {
    key: 'trip_id',
    partitions: Math.max(1, Math.min(cores * rounds, Math.ceil(pings / PINGS_A_PROCESS.least))),
  };
  const cut = await context.step('cut trips', () =>
    context.applyUdf(cutUdf, {
      ...byTrip,
      inputs: { points },
      parameters: { layout, options, profile },
      together: true,
    }),
  );
  const map = await context.step('deal out roads', () => roadsByShare(context, cut.cells));

  const batches: Record<'pieces' | 'shares', DataFrame>[] = [];
  for (let batch = 0; batch < layout.batches; batch++) {
    const call = {
      key: 'share',
      inputs: { ...map, pieces: cut.pieces.where(col('batch').eq(batch)) },
      parameters: { options, profile },
      partitions: matchPartitions(workload, layout),
    };
    batches.push(await context.step('match', () => context.applyUdf(matchUdf, call)));
  }
  const all = (output: 'pieces' | 'shares'): DataFrame => unionOf(batches.map((batch) => batch[output]));

  const load = await context.measure(all('shares'), {
    shares: countRows(),
    pings: fn.sum(col('pings')),
    mostPings: fn.max(col('pings')),
    mostEdges: fn.max(col('edges')),
    memoryMb: fn.max(col('memory_mb')),
  });
  if (!context.explain) {
    context.note(
      `Tiles: ${formatCount(occupied(layout).length)}, in ${formatCount(load.shares)} shares; margins added ` +
        `${formatPercent(load.pings - pings, pings, 0)} to the pings. The most that a worker held: ` +
        `${formatCount(load.mostEdges)} edges, ${formatCount(load.mostPings)} pings, ${load.memoryMb} MB.`,
    );
  }
  const merged = await context.step('merge pieces', () =>
    context.applyUdf(mergeUdf, { ...byTrip, inputs: { pieces: all('pieces') }, parameters: null }),
  );
  return { ...merged, load };
}

/** The map is partitioned once, for all batches. A restriction goes wherever the edge that it starts on goes. */
async function roadsByShare({ tables }: JobContext, cells: DataFrame): Promise<Record<'roads' | 'turns', DataFrame>> {
  const dealt = withCells(await tables.read('road_edges'))
    .join(cells.select('share', 'cell').distinct(), ['cell'])
    .drop('name', 'length_m', 'lon', 'lat', 'cell');
  const roads = await tables.materialize(dealt, 'roads by share');
  const restrictions = (await tables.read('turn_restrictions'))
    .drop('kind', 'osm_id')
    .withColumns({ via: fn.to_json(col('via')), via_forward: fn.to_json(col('via_forward')) });
  const turns = restrictions.join(roads.select('share', { from_edge: col('edge_id') }), ['from_edge']);
  const none = (await tables.info('turn_restrictions'))?.rows === 0;
  return { roads, turns: none ? turns.limit(0) : await tables.materialize(turns, 'restrictions by share') };
}

const occupied = ({ tiles }: Layout): Layout['tiles'] => tiles.filter(({ pings }) => pings > 0);

/** Several tasks a core even out the shares that hash together, where there is work enough to repay a process. */
function matchPartitions({ pings, edges, cores }: Workload, layout: Layout): number {
  const shares = occupied(layout).reduce((sum, tile) => sum + tile.shares, 0);
  const repaid = Math.ceil((pings / layout.batches + edges) / PINGS_A_PROCESS.least);
  return Math.max(1, Math.min(shares, repaid, Math.max(4 * cores, Math.ceil(shares / 8))));
}

/** A balanced tree, since a chain of thousands would overflow the stack of whoever reads the plan. */
function unionOf(parts: DataFrame[]): DataFrame {
  const half = parts.length >> 1;
  return half === 0 ? parts[0] : unionOf(parts.slice(0, half)).union(unionOf(parts.slice(half)));
}

/** Tiles are shown without their corners, which would tell where people are. */
function describe(workload: Workload, layout: Layout): string {
  const fullest = occupied(layout).sort((a, b) => b.pings - a.pings);
  const rows = fullest
    .slice(0, TILES_SHOWN)
    .map(({ sizeDeg, pings, edges, shares }) => [
      Number(sizeDeg.toPrecision(3)),
      formatCount(pings),
      formatCount(edges),
      shares,
    ]);
  return [
    `${formatCount(fullest.length)} tiles with pings, batches: ${layout.batches}, margin: ${layout.marginM} m.`,
    `Estimate: tiles ${formatCount(tilesSeconds(workload, layout))} s, broadcast ${formatCount(broadcastSeconds(workload))} s.`,
    ...formatTable(['side in degrees', 'pings', 'edges', 'shares'], rows),
    ...(fullest.length > TILES_SHOWN
      ? [`and ${formatCount(fullest.length - TILES_SHOWN)} tiles with fewer pings`]
      : []),
  ].join('\n');
}
