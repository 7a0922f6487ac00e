import { col, cols, type Column, type DataFrame, fn, lambda, when } from '../../../src/connect/index.ts';
import { FIELD_SEPARATOR, ITEM_SEPARATOR, type JoinSetting, UNITS_PER_METRE } from '../../../udfs/match/join/cells.ts';
import type { JobContext } from '../../../src/job/context.ts';
import { isWithin, neighboursTable } from './neighbours/table.ts';
import { isShortEnough, pathsTable, shortestWithin } from './paths/table.ts';
import { ensureCovering } from './bounded-table.ts';
import { Bundles } from './bundles.ts';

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
  const bundles = await Bundles.plan(context, alpha);

  return context.step('join lattices', async () => {
    const listed = withNeighbours(await tables.read('trip_points'), neighbours, valuesOf('tau'));
    const points = await tables.materialize(listed.withColumns({ bundle: bundles.ofTrip() }), 'pings with neighbours');
    const between = pathsBetween(pairsOf(points, bundles), allPaths, valuesOf('theta'), gamma);
    const paths = await tables.materialize(between, 'paths between those');
    const roads = (await tables.read('road_edges')).select('oneway', 'osm_way_id', 'wkt', { name: fn.hex(edge_id) });
    const edges = await tables.materialize(edgesNamed(points, paths, bundles).join(roads, ['name']), 'their edges');
    const inputs = { points, paths: bundles.unpack(paths), edges: bundles.unpack(edges) };
    // With so many partitions, two bundles seldom share one. An empty partition starts no process.
    return { key: 'bundle', inputs, partitions: 8 * bundles.count };
  });
}

/** Each ping with its neighbours as text (`near`), their `edges`, and the edges that it may be reached from. */
function withNeighbours(points: DataFrame, neighbours: DataFrame, taus: number[]): DataFrame {
  const whole = (metres: Column): Column => fn.floor(metres.times(UNITS_PER_METRE).plus(0.5));
  const fields = [col('rank'), fn.hex(edge_id), whole(distance_m), whole(col('offset_m'))];
  const item = fn.concat_ws(FIELD_SEPARATOR, ...fields.map((field) => field.cast('string')));
  const lists = neighbours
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

/** The pairs of edges that are neighbours of successive pings. */
function pairsOf(points: DataFrame, bundles: Bundles): DataFrame {
  const pairs = bundles
    .asSets(points)
    .select('word', 'bits', 'edges', fn.explode(col('edges_before')).as('from_edge'))
    .select('word', 'bits', 'from_edge', fn.explode(col('edges')).as('to_edge'));
  return bundles.merge(pairs, 'from_edge', 'to_edge');
}

/** For each pair in each direction, the shortest path at each θ. */
function pathsBetween(pairs: DataFrame, paths: DataFrame, thetas: number[], gamma: number): DataFrame {
  const shortest = thetas.map(shortestWithin);
  const each = shortest.length === 1 ? shortest[0] : fn.explode(fn.array_distinct(fn.array(...shortest)));
  return paths
    .join(pairs, ['from_edge', 'to_edge'])
    .select('*', each.as('path'))
    .where(isShortEnough(path, gamma))
    .select('word', 'bits', 'path.length_m', 'path.depth', {
      from_arc: arcName(col('from_edge'), col('from_forward')),
      to_arc: arcName(col('to_edge'), col('to_forward')),
      via: fn.array_join(fn.zip_with(path.get('via'), path.get('via_forward'), lambda(arcName)), ITEM_SEPARATOR),
    });
}

function edgesNamed(points: DataFrame, paths: DataFrame, bundles: Bundles): DataFrame {
  const near = bundles
    .asSets(points)
    .select('word', 'bits', fn.explode(col('edges')).as('edge_id'))
    .select('word', 'bits', { name: fn.hex(edge_id) });
  const between = paths
    .where(col('depth').gt(2))
    .select('word', 'bits', fn.explode(fn.split(col('via'), ITEM_SEPARATOR)).as('arc'))
    .select('word', 'bits', { name: fn.substring(col('arc'), 2) });
  return bundles.merge(near.union(between), 'name');
}
