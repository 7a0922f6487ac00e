// A part of the map, as rows that come with a group.
import { parseWktLine } from '../../src/geo/wkt.ts';
import { type Closure, type RoadEdge, type TurnRestriction, viaOf } from '../../src/network/road.ts';
import type { Received } from '../../src/pipe/udf.ts';

export const ROAD_CELLS = {
  edge_id: 'string',
  source: 'string',
  target: 'string',
  oneway: 'boolean',
  osm_way_id: 'bigint',
  highway: 'string',
  speed_kmh: 'double',
  closure: 'string',
  tunnel: 'boolean',
  wkt: 'ascii',
} as const;
/** `via` and `via_forward` come as JSON. */
export const TURN_CELLS = {
  from_edge: 'string',
  from_forward: 'boolean',
  to_edge: 'string',
  to_forward: 'boolean',
  via: 'string',
  via_forward: 'ascii',
} as const;

export function* roadsOf(roads: Received<typeof ROAD_CELLS>): Generator<RoadEdge> {
  for (let i = 0; i < roads.length; i++) {
    yield {
      edgeId: roads.edge_id[i]!,
      source: roads.source[i]!,
      target: roads.target[i]!,
      oneway: roads.oneway[i] === 1,
      osmWayId: roads.osm_way_id[i],
      highway: roads.highway[i],
      name: null,
      speedKmh: roads.speed_kmh[i],
      closure: roads.closure[i] as Closure | null,
      tunnel: roads.tunnel[i] === 1,
      line: parseWktLine(roads.wkt[i]!),
    };
  }
}

export function* restrictionsOf(turns: Received<typeof TURN_CELLS>): Generator<TurnRestriction> {
  for (let i = 0; i < turns.length; i++) {
    yield {
      fromEdge: turns.from_edge[i]!,
      fromForward: turns.from_forward[i] === 1,
      toEdge: turns.to_edge[i]!,
      toForward: turns.to_forward[i] === 1,
      via: viaOf(JSON.parse(turns.via[i] ?? 'null'), JSON.parse(turns.via_forward[i] ?? 'null')),
    };
  }
}
