import { col, type Column, type DataFrame, fn, when } from '../../../src/connect/index.ts';
import { CELL_RADIX, GRIDS } from '../../../src/matching/tiles/cells.ts';
import {
  batchesWanted,
  DEFAULT_MARGIN_M,
  MAX_TILE_EDGES,
  pingsAShare,
  tilesWanted,
  type Workload,
} from '../../../src/matching/tiles/cost.ts';
import { type Layout, shareOut } from '../../../src/matching/tiles/cutter.ts';
import { buildQuadtree, type Sample } from '../../../src/matching/tiles/quadtree.ts';
import type { JobContext } from '../../../src/job/context.ts';
import type { MatchRequest } from '../plan.ts';

const SAMPLED = { least: 20_000, aTile: 50, most: 500_000 };

export async function workloadOf({ tables, spark }: JobContext): Promise<Workload> {
  const rows = async (table: string): Promise<number> => (await tables.info(table))?.rows ?? 0;
  return { pings: await rows('trip_points'), edges: await rows('road_edges'), cores: await spark.parallelism() };
}

/** Builds the quadtree from samples of the pings and the roads. It only reads, so it runs when explaining too. */
export async function layOut(context: JobContext, workload: Workload, request: MatchRequest): Promise<Layout> {
  const wanted = { tiles: request.tiles ?? tilesWanted(workload), maxEdges: MAX_TILE_EDGES };
  const sampleSize = (tiles: number): number => Math.min(SAMPLED.most, Math.max(SAMPLED.least, SAMPLED.aTile * tiles));
  const points = await context.tables.read('trip_points');
  const roads = await context.tables.read('road_edges');
  const [pings, edges] = await Promise.all([
    sample(points, ['trip_id', 'seq'], { lon: col('lon'), lat: col('lat') }, workload.pings, sampleSize(wanted.tiles)),
    sample(roads, ['edge_id'], firstVertex(), workload.edges, sampleSize(workload.edges / MAX_TILE_EDGES)),
  ]);
  const { tree, tiles } = buildQuadtree(pings, edges, wanted);
  const batches = request.batches ?? batchesWanted(workload);
  const marginM = request.marginM ?? DEFAULT_MARGIN_M;
  return { tree, tiles: shareOut(tiles, batches, pingsAShare(workload, batches)), batches, marginM };
}

/** Rows are drawn by the hash of their key, so the sample does not depend on how the table is partitioned. */
async function sample(
  table: DataFrame,
  key: string[],
  position: Record<'lon' | 'lat', Column>,
  rows: number,
  size: number,
): Promise<Sample> {
  const weight = Math.max(1, Math.round(rows / size));
  const drawn = table.where(fn.pmod(fn.xxhash64(...key.map(col)), weight).eq(0)).select(position);
  const found = rows === 0 ? [] : await drawn.collect<{ lon: number | null; lat: number | null }>();
  const placed = found.filter(({ lon, lat }) => lon !== null && lat !== null);
  return { lon: placed.map(({ lon }) => lon!), lat: placed.map(({ lat }) => lat!), weight };
}

function firstVertex(): Record<'lon' | 'lat', Column> {
  const number = (group: number): Column =>
    fn.regexp_extract(col('wkt'), String.raw`\(\s*([^\s(]+)\s+([^\s,]+)`, group).cast('double');
  return { lon: number(1), lat: number(2) };
}

/** The roads, each with the `cell` that it is filed under. */
export function withCells(roads: DataFrame): DataFrame {
  const fits = (grid: number): Column => col('length_m').le(GRIDS[grid].longestM);
  const byGrid = (value: (grid: number) => number): Column =>
    when(fits(0), value(0), fits(1), value(1), fits(2), value(2), value(3));
  const columns = byGrid((grid) => GRIDS[grid].columns);
  const index = (degrees: Column): Column => fn.floor(degrees.times(columns).dividedBy(360));
  const row = byGrid((grid) => grid * CELL_RADIX).plus(index(col('lat').plus(90)));
  const cell = row.times(CELL_RADIX).plus(fn.pmod(index(col('lon').plus(180)), columns));
  return roads.withColumns(firstVertex()).withColumns({ cell });
}
