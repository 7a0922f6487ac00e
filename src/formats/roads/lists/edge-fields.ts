import { ReadingError } from '../../../errors.ts';
import { wordsOf } from '../../records/column-names.ts';
import { type Fields, names } from '../../records/fields.ts';
import { type ColumnChoices, type Mapping, recogniseColumns } from '../../records/recognise.ts';
import type { Table } from '../../table/table.ts';

/** The columns of an edge list, as pgRouting, OSMnx, GMNS, FMM, Geofabrik and ArcGIS name them. */
export const EDGE_FIELDS = {
  edge_id: {
    type: 'text',
    names: names('link id, segment id, road id, arc id, id arco, kanten id'),
    weakNames: names('id, edge, link, gid, fid, objectid, feature id'),
  },
  source: {
    type: 'text',
    names: names('source id, source node, from node, from node id, start node, fnode, f jnctid, node from'),
    weakNames: names('u, from, src, from id, start id'),
  },
  target: {
    type: 'text',
    names: names('target id, target node, to node, to node id, end node, tnode, t jnctid, node to'),
    weakNames: names('v, to, dst, to id, end id'),
  },
  oneway: { type: 'text', names: names('is oneway, directed, senso unico, einbahn, einbahnstraße, sens unique') },
  cost: { type: 'number', weakNames: names('cost s') },
  reverse_cost: { type: 'number', weakNames: names('reverse co, rcost, rev cost, cost reverse, reverse cost s') },
  dir_flag: { type: 'number' },
  osm_way_id: { type: 'number', names: names('osm id, way id') },
  highway: {
    type: 'text',
    names: names('fclass, road class, road type'),
    weakNames: names('class, category, facility type, link type name'),
  },
  name: { type: 'text', names: names('street, street name, road name, nome, nom, nombre, straße, osm name') },
  speed_kmh: {
    type: 'number',
    names: names('speed, maxspeed, speed limit, kmh, kph'),
    weakNames: names('free speed, maxspeed forward, maxspeed f'),
    units: { kmh: 1, kph: 1, mph: 1.609344, ms: 3.6, mps: 3.6 },
  },
  closure: { type: 'text' },
  tunnel: { type: 'text', names: names('is tunnel') },
  wkt: {
    type: 'text',
    names: names('geometry, geom, the geom, wkt geom, geometry wkt, geom wkt, linestring, geometria, geometrie'),
    weakNames: names('geom way, wkb geometry, wkb, shape, line, polyline, coordinates, path'),
  },
} as const satisfies Fields;

export type EdgeField = keyof typeof EDGE_FIELDS;

/** Programs whose lists mean more, or something else, than the names of their columns say; each by those columns. */
const MAKERS = [
  ['tragitto', 'edge_id source target oneway closure'],
  ['OSMnx', 'osmid oneway'],
  ['osm2pgrouting', 'one_way reverse_cost'],
  ['osm2pgrouting', 'one_way oneway'],
  ['osm2pgrouting', 'one_way reverse_co'],
  ['GMNS', 'link_id from_node_id to_node_id'],
  ['Geofabrik', 'osm_id fclass'],
] as const;

export type Maker = (typeof MAKERS)[number][0];

export interface EdgeColumns {
  maker: Maker | undefined;
  mapping: Mapping;
}

/** Unlike `nameKey`, it tells `osm_id` from `osmid`. */
export const snakeCase = (column: string): string => wordsOf(column).join('_');

export function edgeColumns(table: Table, choices: ColumnChoices): EdgeColumns {
  const columns = table.columns.map(snakeCase);
  const has = (wanted: string): boolean => wanted.split(' ').every((column) => columns.includes(column));
  const maker = MAKERS.find(([, wanted]) => has(wanted))?.[0];
  const choosesEnds = 'source' in choices || 'target' in choices;
  const mapping = recogniseColumns(table, EDGE_FIELDS, {
    // In a graph made undirected the line runs from `from` to `to`, whichever of `u` and `v` that is.
    ...(has('u v from to') && !choosesEnds && { source: 'from', target: 'to' }),
    ...(has('speed_kph maxspeed') && { speed_kmh: 'speed_kph' }),
    // By position, since its twin `oneway` differs only in the underscore.
    ...(has('one_way oneway') && { oneway: `${columns.indexOf('one_way') + 1}` }),
    // In another's list, `no` would say that the road is open.
    ...(maker !== 'tragitto' && { closure: 'none' }),
    ...('oneway' in choices && { reverse_cost: 'none' }),
    ...(maker !== 'GMNS' && { dir_flag: 'none' }),
    ...choices,
  });
  if (!mapping.has('reverse_cost')) mapping.delete('cost');
  if (!mapping.has('wkt') && !('wkt' in choices) && table.geometry) mapping.set('wkt', [table.geometry.column]);
  if (mapping.has('source') && !mapping.has('target') && !choices.source) {
    // Alone, `source` is where the data came from.
    mapping.delete('source');
  } else if (mapping.has('source') !== mapping.has('target')) {
    throw new ReadingError(
      `${table.name} has node ids for only one end of its edges. Name both with --column source=NAME ` +
        '--column target=NAME, or join the ends by position with --column source=none --column target=none.',
    );
  }
  return { maker, mapping };
}
