import { col, cols, type Column, countRows, type DataFrame, fn, lit } from '../../../../src/connect/index.ts';
import { InputError } from '../../../../src/errors.ts';
import type { JobContext } from '../../../../src/job/context.ts';
import type { Gates } from './gates.ts';

export type PathLimits = { theta: number; gamma: number };

/** Routes from a junction, on average. The published settings give some 50 in a city; the table grows with it. */
export const MAX_ROUTES_A_GATE = 500;

const { gate, length_mm, depth, last_arc, via, via_forward } = cols(
  'gate',
  'length_mm',
  'depth',
  'last_arc',
  'via',
  'via_forward',
);

/**
 * The routes from each gate (`origin`) to each `gate` that are shorter than every route of fewer edges. Keeping the
 * shortest alone would be wrong: a longer route of fewer edges may be the only one that gets further within θ.
 * `depth` counts the two edges that a path adds at the ends.
 */
export async function searchRoutes(
  context: JobContext,
  { exits }: Gates,
  { theta, gamma }: PathLimits,
): Promise<DataFrame> {
  let frontier = exits
    .select('gate')
    .distinct()
    .select('gate', {
      origin: gate,
      length_mm: 0n,
      depth: 2,
      last_arc: -1n,
      via: fn.array().cast('array<string>'),
      via_forward: fn.array().cast('array<boolean>'),
    });
  let routes = frontier.where(lit(theta >= 2));
  const { gates } = await context.measure(frontier, { gates: countRows() });
  for (let edges = 3, total = 0; edges <= theta; edges++) {
    const longer = extend(frontier, exits).where(length_mm.le(Math.round(1000 * gamma)));
    frontier = await context.tables.materialize(improving(longer, routes, edges), `paths of ${edges} edges`);
    routes = routes.union(frontier);
    const { found } = await context.measure(frontier, { found: countRows() });
    if (found === 0) break;
    total += found;
    if (total > MAX_ROUTES_A_GATE * gates) {
      throw new InputError(
        `Within ${edges} edges and ${gamma} m there are over ${MAX_ROUTES_A_GATE} routes from the average junction, ` +
          `which is the limit of the table paths. Give a --theta below ${edges} or a smaller --gamma, or match with --plan broadcast.`,
      );
    }
  }
  return routes;
}

function extend(frontier: DataFrame, exits: DataFrame): DataFrame {
  const appended = (list: Column, name: string): Column => fn.concat(list, fn.array(col(name)));
  return frontier.join(exits, ['gate']).select('origin', {
    gate: col('next_gate'),
    length_mm: length_mm.plus(col('step_mm')),
    depth: depth.plus(1),
    last_arc: col('arc'),
    arc_before: last_arc,
    via: appended(via, 'edge_id'),
    via_forward: appended(via_forward, 'forward'),
  });
}

/** Of this round's routes, the best between two gates, if it beats the earlier rounds. Ties go as in `PathSearch`. */
function improving(longer: DataFrame, earlier: DataFrame, edges: number): DataFrame {
  const rivals = earlier.withColumns({ last_arc: null, arc_before: null, via: null, via_forward: null });
  const place = fn
    .row_number()
    .over({ partitionBy: ['origin', 'gate'], orderBy: ['length_mm', 'depth', 'last_arc', 'arc_before'] });
  return longer
    .union(rivals)
    .repartition(['origin']) // Before the window, which would otherwise sort on both sides of the shuffle.
    .withColumns({ place })
    .where(col('place').eq(1).and(depth.eq(edges)))
    .drop('place', 'arc_before');
}
