import { col, cols, type Column, type DataFrame, fn, lambda, lit, struct, when } from '../../../src/connect/index.ts';
import { DRIVEN_M } from '../../../src/map-issues/rulebook.ts';
import { BOTH_ROADS, issueRows, lineOf, middleOf, shapeOf, verticesOf, withBothRoads } from './issue-rows.ts';

const { object_id, trip_id, edge_id, forward, kind, osm_way_id } = cols(
  'object_id',
  'trip_id',
  'edge_id',
  'forward',
  'kind',
  'osm_way_id',
);
const isDriven = col('whole').or(col('length_m').ge(DRIVEN_M));
const countAll = (sets: string): Column => fn.size(fn.array_distinct(fn.flatten(fn.collect_list(col(sets)))));
const WHO = { object_ids: fn.collect_set(object_id), trip_ids: fn.collect_set(trip_id) };

/**
 * Those that the matcher flagged and the second look did not excuse, and those that only the second look saw.
 * `from_edge` is empty but for a turn.
 */
export function allBreaches(passages: DataFrame, look: Record<'breaches' | 'excused', DataFrame>): DataFrame {
  const columns = ['kind', 'trip_id', 'object_id', 'edge_id', 'forward', 'from_edge', 'from_forward'];
  const along = ['wrong_way', 'closed_road'].map((flag) =>
    passages
      .where(col(flag).and(isDriven))
      .withColumns({ kind: lit(flag), from_edge: lit(''), from_forward: lit(false) }),
  );
  const turns = passages
    .where(col('forbidden_turn'))
    .withColumns({ kind: lit('forbidden_turn'), seq: col('seq').minus(1) })
    .join(passages.select('trip_id', 'seq', { from_edge: edge_id, from_forward: forward }), ['trip_id', 'seq']);
  const [seen, excused] = [look.breaches, look.excused].map((rows) =>
    rows.withColumns({ from_edge: fn.coalesce(col('from_edge'), '') }),
  );
  return [...along, turns]
    .map((flagged) => flagged.select(...columns))
    .reduce((all, some) => all.union(some))
    .join(excused, ['kind', 'edge_id', 'from_edge'], 'anti')
    .select(...columns)
    .union(seen.select(...columns))
    .distinct();
}

export function wrongWays(breaches: DataFrame, passages: DataFrame, roads: DataFrame, minShare: number): DataFrame {
  const against = breaches
    .where(kind.eq('wrong_way'))
    .groupBy('edge_id')
    .agg({ forward: fn.max(forward), ...WHO });
  const lawful = passages
    .where(isDriven.and(col('wrong_way').not()))
    .join(against, ['edge_id'], 'semi')
    .groupBy('edge_id')
    .agg({ lawful_ids: fn.collect_set(object_id) });
  const count = fn.size(col('object_ids'));
  const edges = against
    .join(lawful, ['edge_id'], 'left')
    .withColumns({ lawful_ids: fn.coalesce(col('lawful_ids'), fn.array()) })
    .where(count.ge(count.plus(fn.size(col('lawful_ids'))).times(minShare)));
  return byWay(edges, roads, 'wrong_way', { lawful_objects: countAll('lawful_ids') });
}

export function closedRoads(breaches: DataFrame, roads: DataFrame): DataFrame {
  const edges = breaches
    .where(kind.eq('closed_road'))
    .groupBy('edge_id')
    .agg({ forward: fn.count_if(forward).ge(fn.count_if(forward.not())), ...WHO });
  return byWay(edges, roads, 'closed_road', { rule: fn.max(col('closure')) });
}

/** The edges of one OpenStreetMap way make one issue, since one edit mends them all. */
function byWay(edges: DataFrame, roads: DataFrame, ofKind: string, more: Record<string, Column>): DataFrame {
  const ways = edges
    .join(roads, ['edge_id'])
    .withColumns({ vertices: verticesOf(col('wkt'), forward) })
    .groupBy('osm_way_id', { own_edge: when(osm_way_id.isNull(), edge_id) })
    .agg({
      objects: countAll('object_ids'),
      trips: countAll('trip_ids'),
      name: fn.max(col('name')),
      edges: fn.sort_array(fn.collect_list(struct({ edge_id, line: lineOf(col('vertices')) }))),
      vertex: fn.min_by(middleOf(col('vertices')), edge_id),
      ...more,
    });
  const ofEdges = (field: string): Column =>
    fn.transform(
      col('edges'),
      lambda((edge) => edge.get(field)),
    );
  return issueRows(ways, ofKind, shapeOf(ofEdges('line'), col('vertex')), {
    ...cols('name', ...Object.keys(more)),
    edge_ids: ofEdges('edge_id'),
    osm_way_ids: fn.array_compact(fn.array(osm_way_id)),
  });
}

export function forbiddenTurns(breaches: DataFrame, roads: DataFrame, restrictions: DataFrame): DataFrame {
  const turn = ['from_edge', 'from_forward', 'to_edge', 'to_forward'];
  const turns = breaches
    .where(kind.eq('forbidden_turn'))
    .withColumns({ to_edge: edge_id, to_forward: forward })
    .groupBy(...turn)
    .agg({ objects: fn.size(fn.collect_set(object_id)), trips: fn.size(fn.collect_set(trip_id)) });
  // A restriction via a way is broken on leaving the last of its edges.
  const lastOr = (via: string, first: string): Column => fn.coalesce(fn.try_element_at(col(via), -1), col(first));
  const signs = restrictions
    .withColumns({ from_edge: lastOr('via', 'from_edge'), from_forward: lastOr('via_forward', 'from_forward') })
    .groupBy(...turn)
    .agg({ sign: fn.min(struct({ is_via: col('via').isNotNull(), ...cols('osm_id', 'kind') })) });
  const [from, to] = ['from', 'to'].map((end) => verticesOf(col(`${end}_wkt`), col(`${end}_forward`)));
  return issueRows(
    withBothRoads(turns.join(signs, turn, 'left'), roads),
    'forbidden_turn',
    shapeOf(fn.array(lineOf(from), lineOf(to)), fn.get(to, 0)),
    { ...BOTH_ROADS, rule: col('sign.kind'), osm_id: col('sign.osm_id') },
  );
}
