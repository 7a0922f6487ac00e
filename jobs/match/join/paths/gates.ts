// Arcs that reach a junction with the same ways on form a gate: one for all those that no restriction names, and
// one for each of the others. Paths are searched between gates, which in a city are a fifth as many pairs.
import { col, cols, type DataFrame, fn, when } from '../../../../src/connect/index.ts';
import type { JobContext } from '../../../../src/job/context.ts';
import { openEdges, simpleTurns } from '../published-roads.ts';

export interface Gates {
  /** Each edge in each legal direction: `arc, edge_id, forward, gate`. Arcs rise with the id, forward first. */
  arcs: DataFrame;
  /** Each legal way on: `gate`, then the `arc, edge_id, forward, step_mm` taken, and `next_gate`. */
  exits: DataFrame;
}

export async function findGates(context: JobContext): Promise<Gates> {
  const { tables } = context;
  const { arc, forward, source, target, gate } = cols('arc', 'forward', 'source', 'target', 'gate');
  const restrictions = await simpleTurns(context);
  const restricted = restrictions
    .select({ edge_id: col('from_edge'), forward: col('from_forward'), restricted: true })
    .distinct();
  const directed = (await openEdges(context))
    .select('edge_id', 'source', 'target', 'oneway', 'length_m', fn.explode(fn.array(true, false)).as('forward'))
    .where(forward.or(col('oneway').not()))
    .join(restricted, ['edge_id', 'forward'], 'left')
    .orderBy('edge_id', forward.desc())
    .select('edge_id', 'forward', 'restricted', {
      arc: fn.monotonically_increasing_id(),
      tail: when(forward, source, target),
      head: when(forward, target, source),
      // Whole millimetres add up exactly, so every plan finds the same ties.
      step_mm: fn.floor(col('length_m').times(1000).plus(0.5)),
    });
  const numbered = await tables.materialize(directed, 'directed edges');
  const firstFree = fn.min(when(col('restricted').isNull(), arc)).over({ partitionBy: ['head'] });
  const arcs = numbered.withColumns({ gate: when(col('restricted'), arc, firstFree) });

  const forbidden = restrictions.select('from_edge', 'from_forward', {
    edge_id: col('to_edge'),
    forward: col('to_forward'),
  });
  const exits = arcs
    .where(arc.eq(gate))
    .select('gate', { from_edge: col('edge_id'), from_forward: forward, tail: col('head') })
    .join(arcs.select('tail', 'arc', 'edge_id', 'forward', 'step_mm', { next_gate: gate }), ['tail'])
    .join(forbidden, ['from_edge', 'from_forward', 'edge_id', 'forward'], 'anti')
    .select('gate', 'arc', 'edge_id', 'forward', 'step_mm', 'next_gate');
  return { arcs, exits: await tables.materialize(exits, 'legal turns') };
}
