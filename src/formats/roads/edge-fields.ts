import { type Fields, names } from '../records/fields.ts';
import { parseBoolean } from '../records/numbers.ts';

/** The columns of an edge list, as pgRouting, OSMnx, FMM, Geofabrik and ArcGIS name them. */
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
  osm_way_id: { type: 'number', names: names('osm id, way id') },
  highway: { type: 'text', names: names('fclass, road class, road type'), weakNames: names('class, category') },
  name: { type: 'text', names: names('street, street name, road name, nome, nom, nombre, straße, osm name') },
  speed_kmh: {
    type: 'number',
    names: names('speed, maxspeed, speed limit, kmh, kph'),
    units: { kmh: 1, kph: 1, mph: 1.609344, ms: 3.6, mps: 3.6 },
  },
  wkt: {
    type: 'text',
    required: true,
    names: names('geometry, geom, the geom, wkt geom, geometry wkt, geom wkt, linestring, geometria, geometrie'),
    weakNames: names('shape, line, polyline, coordinates, path'),
  },
} as const satisfies Fields;

export type Direction = 'both' | 'forward' | 'backward';

/** `B`, `FT` and `TF` are Esri's. Undefined where the text is no direction. */
export function parseDirection(text: string): Direction | undefined {
  if (/^(|b|both|reversible|alternating)$/i.test(text)) return 'both';
  if (/^(ft|forward)$/i.test(text)) return 'forward';
  if (/^(-1(\.0)?|tf|reverse|backward)$/i.test(text)) return 'backward';
  return (['both', 'forward'] as const)[parseBoolean(text)];
}

/** In Geofabrik's shapefiles F and T are not false and true, but one-way from the start and to the start. */
export function parseGeofabrikDirection(text: string): Direction | undefined {
  return text === 'F' ? 'forward' : text === 'T' ? 'backward' : parseDirection(text);
}
