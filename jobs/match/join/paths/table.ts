import { col, cols, type Column, type DataFrame, fn, lambda, struct, when } from '../../../../src/connect/index.ts';
import type { JobContext } from '../../../../src/job/context.ts';
import type { BoundedTable } from '../bounded-table.ts';
import { findGates } from './gates.ts';
import { type PathLimits, searchRoutes } from './rounds.ts';

export const PATH_ENDS = ['from_edge', 'from_forward', 'to_edge', 'to_forward'];
const PATH = cols('length_m', 'depth', 'via', 'via_forward');
const { shallower, length_mm } = cols('shallower', 'length_mm');

/** Step B of Vitali (2019): the shortest path between two directed edges, within θ edges and γ metres. */
export const pathsTable: BoundedTable<PathLimits> = {
  name: 'paths',
  from: ['road_edges', 'turn_restrictions'],
  build: findPaths,
  narrow(stored, { theta, gamma }) {
    const isShallower = lambda((other) => other.get('depth').lt(col('path.depth')).and(isShortEnough(other, gamma)));
    return stored
      .withColumns({ path: shortestWithin(theta) })
      .where(isShortEnough(col('path'), gamma))
      .select(...PATH_ENDS, 'path.*', { shallower: nullIfEmpty(fn.filter(shallower, isShallower)) });
  },
};

/** For a row of `paths`, its shortest path of at most `theta` edges, as a struct; null when it has none. */
export function shortestWithin(theta: number): Column {
  const allowed = fn.filter(
    shallower,
    lambda((other) => other.get('depth').le(theta)),
  );
  return when(PATH.depth.le(theta), struct(PATH), fn.try_element_at(allowed, -1));
}

export function isShortEnough(path: Column, gamma: number): Column {
  return path.get('length_m').le(Math.round(1000 * gamma) / 1000);
}

function nullIfEmpty(list: Column): Column {
  return when(fn.size(list).gt(0), list);
}

async function findPaths(context: JobContext, limits: PathLimits): Promise<DataFrame> {
  const gates = await findGates(context);
  const routes = await searchRoutes(context, gates, limits);

  // An arc may be entered through several gates of its junction, so their routes compete once more.
  const byDepth = { partitionBy: ['origin', 'arc'], orderBy: ['depth', 'length_mm', 'last_arc'] };
  const before = { ...byDepth, rows: [-Infinity, -1] as [number, number] };
  const toArcs = routes
    .repartition(['origin'])
    .join(gates.exits.select('gate', 'arc', { to_edge: col('edge_id'), to_forward: col('forward') }), ['gate'])
    .withColumns({ length_m: length_mm.dividedBy(1000), shortest_mm: fn.min(length_mm).over(before) })
    .where(fn.coalesce(length_mm.lt(col('shortest_mm')), true))
    .withColumns({ beaten: fn.lead(PATH.depth).over(byDepth).isNotNull() })
    .withColumns({ shallower: fn.collect_list(when(col('beaten'), struct(PATH))).over(before) })
    .where(col('beaten').not());
  const fromArcs = gates.arcs.select({
    origin: col('gate'),
    from_arc: col('arc'),
    from_edge: col('edge_id'),
    from_forward: col('forward'),
  });
  return toArcs
    .join(fromArcs, ['origin'])
    .where(col('from_arc').ne(col('arc')))
    .withColumns({ shallower: nullIfEmpty(shallower) });
}
