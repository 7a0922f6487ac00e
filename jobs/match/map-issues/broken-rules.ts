// The issues that the matcher has flagged passage by passage.
import { col, cols, type Column, type DataFrame, fn, lambda, struct, when } from '../../../src/connect/index.ts';
import { BOTH_ROADS, issueRows, lineOf, middleOf, verticesOf, withBothRoads } from './issue-rows.ts';

/** Less of an edge than this may be a vehicle that stops at its mouth. */
const DRIVEN_M = 30;

const { object_id, trip_id, edge_id, forward, wrong_way, osm_way_id } = cols(
  'object_id',
  'trip_id',
  'edge_id',
  'forward',
  'wrong_way',
  'osm_way_id',
);
const isDriven = col('whole').or(col('length_m').ge(DRIVEN_M));
const countAll = (sets: string): Column => fn.size(fn.array_distinct(fn.flatten(fn.collect_list(col(sets)))));

export function wrongWays(passages: DataFrame, roads: DataFrame, minShare: number): DataFrame {
  const driven = passages.where(isDriven);
  const [against, lawful] = [fn.size(col('object_ids')), fn.size(col('lawful_ids'))];
  const edges = driven
    .join(driven.where(wrong_way).select('edge_id'), ['edge_id'], 'semi')
    .groupBy('edge_id')
    .agg({
      forward: fn.max(when(wrong_way, forward)),
      object_ids: fn.collect_set(when(wrong_way, object_id)),
      trip_ids: fn.collect_set(when(wrong_way, trip_id)),
      lawful_ids: fn.collect_set(when(wrong_way.not(), object_id)),
    })
    .where(against.ge(against.plus(lawful).times(minShare)));
  return byWay(edges, roads, 'wrong_way', { lawful_objects: countAll('lawful_ids') });
}

export function closedRoads(passages: DataFrame, roads: DataFrame): DataFrame {
  const edges = passages
    .where(col('closed_road').and(isDriven))
    .groupBy('edge_id')
    .agg({
      forward: fn.count_if(forward).ge(fn.count_if(forward.not())),
      object_ids: fn.collect_set(object_id),
      trip_ids: fn.collect_set(trip_id),
    });
  return byWay(edges, roads, 'closed_road', { rule: fn.max(col('closure')) });
}

/** The edges of one OpenStreetMap way make one issue, since one edit mends them all. */
function byWay(edges: DataFrame, roads: DataFrame, kind: string, more: Record<string, Column>): DataFrame {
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
  return issueRows(
    ways,
    kind,
    { lines: ofEdges('line'), vertex: col('vertex') },
    {
      ...cols('name', ...Object.keys(more)),
      edge_ids: ofEdges('edge_id'),
      osm_way_ids: fn.array_compact(fn.array(osm_way_id)),
    },
  );
}

export function forbiddenTurns(passages: DataFrame, roads: DataFrame, restrictions: DataFrame): DataFrame {
  const turn = ['from_edge', 'from_forward', 'to_edge', 'to_forward'];
  const entries = passages
    .where(col('forbidden_turn'))
    .select('trip_id', 'object_id', { seq: col('seq').minus(1), to_edge: edge_id, to_forward: forward });
  const turns = entries
    .join(passages.select('trip_id', 'seq', { from_edge: edge_id, from_forward: forward }), ['trip_id', 'seq'])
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
    { lines: fn.array(lineOf(from), lineOf(to)), vertex: fn.get(to, 0) },
    { ...BOTH_ROADS, rule: col('sign.kind'), osm_id: col('sign.osm_id') },
  );
}
