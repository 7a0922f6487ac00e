import { col, cols, type Column, type DataFrame, fn, lit, type Operand, when } from '../../../src/connect/index.ts';
import { definitionOf } from '../../../src/tables/definitions.ts';

type Shape = Record<'lat' | 'lon' | 'wkt', Column>;

/** From an array of lines, each the text of its vertices, and one vertex. A vertex is the text `lon lat`. */
export function shapeOf(lines: Column, vertex: Column): Shape {
  return {
    lon: fn.split_part(vertex, ' ', 1),
    lat: fn.split_part(vertex, ' ', 2),
    wkt: fn.concat('MULTILINESTRING ((', fn.array_join(lines, '), ('), '))'),
  };
}

/** The rows of one kind with the columns of `map_issues`. Those not given are null. */
export function issueRows(rows: DataFrame, kind: string, shape: Shape, given: Record<string, Operand>): DataFrame {
  const values: Record<string, Operand> = {
    kind,
    objects: col('objects'),
    trips: col('trips'),
    ...shape,
    ...given,
  };
  const columns = definitionOf('map_issues').columns.map(({ name, type }) =>
    lit(values[name] ?? null)
      .cast(type)
      .as(name),
  );
  return rows.select(...columns);
}

/** The vertices of a road's `wkt`, in the direction of travel. */
export function verticesOf(wkt: Column, forward: Column = lit(true)): Column {
  const vertices = fn.split(fn.regexp_extract(wkt, String.raw`\((.*)\)`, 1), ', *');
  return when(forward, vertices, fn.reverse(vertices));
}

export const lineOf = (vertices: Column): Column => fn.array_join(vertices, ', ');
export const middleOf = (vertices: Column): Column => fn.get(vertices, fn.size(vertices).dividedBy(2).cast('int'));

/** Joins the roads `from_edge` and `to_edge`, as `from_wkt`, `to_way` and so on. */
export function withBothRoads(rows: DataFrame, roads: DataFrame): DataFrame {
  return ['from', 'to'].reduce((joined, end) => {
    const columns = { edge: 'edge_id', way: 'osm_way_id', name: 'name', wkt: 'wkt' };
    const renamed = Object.entries(columns).map(([name, source]) => col(source).as(`${end}_${name}`));
    return joined.join(roads.select(...renamed), [`${end}_edge`]);
  }, rows);
}

export const BOTH_ROADS = {
  name: col('from_name'),
  edge_ids: fn.array(col('from_edge'), col('to_edge')),
  osm_way_ids: fn.array_distinct(fn.array_compact(fn.array(col('from_way'), col('to_way')))),
};

export function missingRoads(found: DataFrame, roads: DataFrame): DataFrame {
  return issueRows(withBothRoads(found, roads), 'missing_road', cols('lat', 'lon', 'wkt'), BOTH_ROADS);
}
