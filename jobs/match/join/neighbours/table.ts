import { col, cols, type Column, type DataFrame, fn, when } from '../../../../src/connect/index.ts';
import { LEAST_DISTANCE_M } from '../../../../src/matching/inverse-distance/probability.ts';
import type { JobContext } from '../../../../src/job/context.ts';
import type { BoundedTable } from '../bounded-table.ts';
import { openEdges } from '../published-roads.ts';
import { clamped, Grid, mayBeInReach, METRES_PER_UNIT, segmentsOf, wrapped } from './cells.ts';

export type NeighbourLimits = { alpha: number; tau: number };

/** A task holds a row for each of its pings and each edge in reach: some twenty at 100 m in a city. */
const POINTS_A_TASK = 50_000;
const PING = ['ping_hash', 'cell', 'trip_id', 'seq']; // The hash settles most comparisons of a sort at once.
const { distance_m, offset_m, rank } = cols('distance_m', 'offset_m', 'rank');

/** Step A of Vitali (2019): for each ping, its α nearest edges within τ. */
export const neighboursTable: BoundedTable<NeighbourLimits> = {
  name: 'neighbours',
  from: ['trip_points', 'road_edges'],
  build: findNeighbours,
  narrow: (stored, limits) => withEmission(stored.where(isWithin(limits)), ['trip_id', 'seq']),
};

export function isWithin({ alpha, tau }: NeighbourLimits): Column {
  return rank.le(alpha).and(distance_m.le(tau));
}

async function findNeighbours(context: JobContext, { alpha, tau }: NeighbourLimits): Promise<DataFrame> {
  const { tables } = context;
  const grid = new Grid(tau);
  const points = grid.placePoints(await tables.read('trip_points'));
  const segments = grid.spreadSegments(segmentsOf(await openEdges(context)));
  const load = (await tables.info('trip_points'))!.rows * Math.max(1, tau / 100) ** 2;
  const tasks = Math.max(await context.spark.parallelism(), Math.min(20_000, Math.ceil(load / POINTS_A_TASK)));

  // All that follows is grouped by the cell too, so the many pairs never cross the network.
  const pairs = points
    .withColumns({ ping_hash: fn.xxhash64(col('trip_id'), col('seq')) })
    .repartition(['cell'], tasks)
    .join(segments.repartition(['cell'], tasks).hint('merge'), ['cell'])
    .where(mayBeInReach());
  const ranked = project(pairs)
    .groupBy(...PING, 'edge_id')
    // Of two places on an edge that are equally near, as the ends of a loop are, the first.
    .agg({ distance_m: fn.min(distance_m), offset_m: fn.min_by(offset_m, distance_m.plus(offset_m.times(1e-12))) })
    .where(distance_m.le(tau))
    .withColumns({ rank: fn.row_number().over({ partitionBy: PING, orderBy: ['distance_m', 'edge_id'] }) });
  return withEmission(ranked.where(rank.le(alpha)), PING);
}

/** Drops each point onto its segment, in a plane that touches the Earth at the point. */
function project(pairs: DataFrame): DataFrame {
  const { ax, ay, bx, by, share, start_m, end_m } = cols('ax', 'ay', 'bx', 'by', 'share', 'start_m', 'end_m');
  const eastM = (name: string): Column => wrapped(col(name).minus(col('x'))).times(col('east_scale'));
  const northM = (name: string): Column => col(name).minus(col('y')).times(METRES_PER_UNIT);
  const [dx, dy] = [bx.minus(ax), by.minus(ay)];
  const towards = fn.negative(ax.times(dx).plus(ay.times(dy))).dividedBy(dx.times(dx).plus(dy.times(dy)));
  // An end is taken as it is, so that the edges which meet at a junction tie exactly.
  const atFoot = (a: Column, b: Column): Column => when(share.eq(1), b, a.plus(share.times(b.minus(a))));
  const { east, north } = cols('east', 'north');
  return pairs
    .withColumns({ ax: eastM('xa'), ay: northM('ya'), bx: eastM('xb'), by: northM('yb') })
    .withColumns({ share: clamped(fn.coalesce(towards, 0)) })
    .withColumns({ east: atFoot(ax, bx), north: atFoot(ay, by), offset_m: atFoot(start_m, end_m) })
    .withColumns({ distance_m: fn.sqrt(east.times(east).plus(north.times(north))) });
}

function withEmission(neighbours: DataFrame, ping: string[]): DataFrame {
  const weight = fn.try_divide(1, fn.greatest(distance_m, LEAST_DISTANCE_M));
  return neighbours.withColumns({ emission: weight.dividedBy(fn.sum(weight).over({ partitionBy: ping })) });
}
