import { col, cols, type Column, type DataFrame, fn, lambda, when } from '../../../src/connect/index.ts';
import { FIELD_SEPARATOR, ITEM_SEPARATOR, type JoinSetting, UNITS_PER_METRE } from '../../../udfs/lattice/cells.ts';
import type { JobContext } from '../../framework/context.ts';
import { isWithin, neighboursTable } from '../../neighbours/table.ts';
import { isShortEnough, pathsTable, shortestWithin } from '../../paths/table.ts';
import { ensureCovering } from '../../plans/stored.ts';

/**
 * Trips are decoded in bundles, which get each path once: a trip alone needs some 30 paths for each ping, and in a
 * city a full bundle needs 7. The most bounds the memory of a process, whatever the size of the network.
 */
const POINTS_A_BUNDLE = { least: 10_000, most: 100_000 };

/** The call of a UDF that takes `LATTICE_CELLS`, but for its parameters. */
export interface Lattices {
  key: 'bundle';
  inputs: Record<'points' | 'paths' | 'edges', DataFrame>;
  partitions: number;
}

const { edge_id, distance_m, path } = cols('edge_id', 'distance_m', 'path');

/** Joins `neighbours` and `paths`, built first where need be, into lattices that serve all these settings. */
export async function joinLattices(context: JobContext, settings: JoinSetting[]): Promise<Lattices> {
  const { tables } = context;
  const valuesOf = (name: keyof JoinSetting): number[] => [...new Set(settings.map((setting) => setting[name]))];
  const [alpha, tau, theta, gamma] = (['alpha', 'tau', 'theta', 'gamma'] as const).map((name) =>
    Math.max(...valuesOf(name)),
  );
  // Paths come first: they are the ones that may be refused.
  const allPaths = await ensureCovering(context, pathsTable, { theta, gamma });
  const neighbours = (await ensureCovering(context, neighboursTable, { alpha, tau })).where(isWithin({ alpha, tau }));
  const bundles = await countBundles(context, alpha);

  return context.step('join lattices', async () => {
    const listed = withNeighbours(await tables.read('trip_points'), neighbours, valuesOf('tau'));
    const bundle = fn.pmod(fn.xxhash64(col('trip_id')), bundles);
    const points = await tables.materialize(listed.withColumns({ bundle }), 'pings with their neighbours');
    const paths = await tables.materialize(pathsFor(points, allPaths, valuesOf('theta'), gamma), 'paths between them');
    const edges = await tables.materialize(edgesFor(points, paths, await tables.read('road_edges')), 'their edges');
    // With so many partitions, two bundles seldom share one. An empty partition starts no process.
    return { key: 'bundle', inputs: { points, paths, edges }, partitions: 8 * bundles };
  });
}

async function countBundles(context: JobContext, alpha: number): Promise<number> {
  // The paths of a ping grow with the square of α; the sizes are for α up to 10.
  const load = (await context.tables.info('trip_points'))!.rows * Math.max(1, alpha / 10) ** 2;
  const cores = await context.spark.parallelism();
  const rounds = Math.ceil(load / cores / POINTS_A_BUNDLE.most);
  return Math.max(1, Math.min(cores * rounds, Math.ceil(load / POINTS_A_BUNDLE.least)));
}

/** Each ping with its neighbours as text (`near`), their `edges`, and the edges that it may be reached from. */
function withNeighbours(points: DataFrame, neighbours: DataFrame, taus: number[]): DataFrame {
  const whole = (metres: Column): Column => fn.floor(metres.times(UNITS_PER_METRE).plus(0.5));
  const fields = [col('rank'), fn.hex(edge_id), whole(distance_m), whole(col('offset_m'))];
  const item = fn.concat_ws(FIELD_SEPARATOR, ...fields.map((field) => field.cast('string')));
  const lists = neighbours
    .select('trip_id', 'seq', 'edge_id', 'distance_m', 'rank', 'offset_m')
    .repartition(['trip_id'])
    .groupBy('trip_id', 'seq')
    .agg({
      near: fn.array_join(fn.collect_list(item), ITEM_SEPARATOR),
      edges: fn.collect_list(edge_id),
      nearest_m: fn.min(distance_m),
    });
  // The decoder passes over a ping with no edge within τ, so which ping comes before depends on τ.
  const before = taus.map((tau) =>
    fn
      .last(when(col('nearest_m').le(tau), col('edges')), true)
      .over({ partitionBy: ['trip_id'], orderBy: ['seq'], rows: [-Infinity, -1] }),
  );
  return lists
    .withColumns({ edges_before: fn.array_distinct(fn.flatten(fn.array_compact(fn.array(...before)))) })
    .join(points.select('trip_id', 'seq', 'ts', 'lat', 'lon'), ['trip_id', 'seq'], 'full');
}

function arcName(edge: Column, forward: Column): Column {
  return fn.concat(when(forward, '+', '-'), fn.hex(edge));
}

/** For each bundle and each pair of successive neighbours in it, the shortest path at each θ. */
function pathsFor(points: DataFrame, paths: DataFrame, thetas: number[], gamma: number): DataFrame {
  const pairs = points
    .select('bundle', 'edges', 'edges_before')
    .repartition(['bundle'])
    .select('bundle', 'edges', fn.explode(col('edges_before')).as('from_edge'))
    .select('bundle', 'from_edge', fn.explode(col('edges')).as('to_edge'))
    .distinct()
    .groupBy('from_edge', 'to_edge')
    .agg({ bundles: fn.collect_list(col('bundle')) });
  return paths
    .join(pairs, ['from_edge', 'to_edge'])
    .select('*', fn.explode(fn.array_distinct(fn.array(...thetas.map(shortestWithin)))).as('path'))
    .where(isShortEnough(path, gamma))
    .select('bundles', 'path.length_m', 'path.depth', {
      from_arc: arcName(col('from_edge'), col('from_forward')),
      to_arc: arcName(col('to_edge'), col('to_forward')),
      via: fn.array_join(fn.zip_with(path.get('via'), path.get('via_forward'), lambda(arcName)), ITEM_SEPARATOR),
    })
    .select('from_arc', 'to_arc', 'length_m', 'depth', 'via', fn.explode(col('bundles')).as('bundle'));
}

function edgesFor(points: DataFrame, paths: DataFrame, roads: DataFrame): DataFrame {
  const near = points
    .select('bundle', fn.explode(col('edges')).as('edge_id'))
    .select('bundle', { name: fn.hex(edge_id) });
  const between = paths
    .where(col('depth').gt(2))
    .select('bundle', fn.explode(fn.split(col('via'), ITEM_SEPARATOR)).as('arc'))
    .select('bundle', { name: fn.substring(col('arc'), 2) });
  return near
    .union(between)
    .distinct()
    .join(roads.select('oneway', 'osm_way_id', 'wkt', { name: fn.hex(edge_id) }), ['name']);
}
