import { col, cols, type DataFrame, fn, fromRows, lit, when } from '../../../src/connect/index.ts';
import { formatCount } from '../../../src/job/wording.ts';
import { unpackLine } from '../../../src/report/packed-line.ts';
import type { BaseMap, Trips } from '../../../src/report/payload.ts';
import type { PageLimits } from './limits.ts';
import { packWithin, type Shape } from './shapes.ts';
import { sayCut, type Source } from './source.ts';

export const MAIN_ROADS = ['motorway', 'trunk', 'primary', 'secondary', 'motorway_link', 'trunk_link'];
export const LANES = ['service', 'track', 'path', 'footway', 'cycleway', 'steps', 'pedestrian', 'bridleway'];
/** A road counts as near a trip when it starts in a cell of this grid that holds a ping, or in the next one. */
const CELLS_A_DEGREE = 250;
const { highway, wkt } = cols('highway', 'wkt');

type Road = { wkt: Shape; name: string | null; rank: number; osm: boolean };

export async function gatherBaseMap(source: Source, trips: Promise<Trips | undefined>): Promise<BaseMap> {
  const [roads, zones, osmPois] = await Promise.all([
    gatherRoads(source, trips),
    gatherZones(source),
    source.rows(
      'source of POIs',
      source.has('pois', 'staypoint_pois') &&
        source
          .table('pois')
          .where(fn.rlike(col('poi_id'), '^(node|way|relation)/'))
          .select('poi_id')
          .limit(1),
    ),
  ]);
  return {
    roads: roads.roads,
    zones: zones.zones,
    fromOpenStreetMap: roads.fromOpenStreetMap || osmPois.length > 0,
    leftOut: [...roads.leftOut, ...zones.leftOut],
  };
}

async function gatherRoads(source: Source, trips: Promise<Trips | undefined>): Promise<Omit<BaseMap, 'zones'>> {
  const { limits } = source;
  let plan =
    source.has('road_edges') &&
    source.table('road_edges').select('wkt', 'name', 'length_m', {
      rank: when(col('closure').isNotNull(), 2, highway.isIn(MAIN_ROADS), 0, highway.isIn(LANES), 2, 1),
      osm: col('osm_way_id').isNotNull(),
    });
  const all = source.count('road_edges');
  let shown: Trips | undefined;
  if (plan && (all ?? Infinity) > limits.roads) {
    shown = await trips;
    plan = markNear(source, plan, shown).orderBy(col('near').desc(), 'rank', col('length_m').desc());
    plan = plan.limit(limits.roads);
  }
  const rows = await source.rows<Road>('roads', plan && plan.select('wkt', 'name', 'rank', 'osm'));
  return drawRoads(rows, all, shown, limits);
}

/** Some of `all` the roads, or all of them. `shown` are the trips that they were chosen by. */
export function drawRoads(
  rows: Road[],
  all: number | null,
  shown: Trips | undefined,
  limits: PageLimits,
): Omit<BaseMap, 'zones'> {
  const which = shown ? 'those near the listed trips, then the main ones' : 'the main ones';
  const wkts = rows.map((row) => row.wkt);
  const { shapes, toleranceM } = packWithin(wkts, limits.roadVertices);
  return {
    roads: {
      lines: shapes.map(([line]) => line ?? []),
      names: rows.map((row) => row.name),
      ranks: rows.map((row) => row.rank),
    },
    fromOpenStreetMap: rows.some((row) => row.osm),
    leftOut: [...sayCut(rows.length, all, 'roads are drawn', which), ...saySimplified('Roads', toleranceM)],
  };
}

export const cellAt = (lon: number, lat: number): [x: number, y: number] => [
  Math.floor(lon * CELLS_A_DEGREE),
  Math.floor(lat * CELLS_A_DEGREE),
];

/** By `x y`. `near` is 2 for a cell with a ping of these trips, and 1 beside such a cell. */
export function cellsNear(shown: Trips | undefined): Map<string, { x: number; y: number; near: number }> {
  const cells = new Map<string, { x: number; y: number; near: number }>();
  const lines = shown?.trips.flatMap((trip) => [trip.pings.line, ...trip.route]) ?? [];
  for (const [lat, lon] of lines.flatMap(unpackLine)) {
    const [x, y] = cellAt(lon, lat);
    cells.set(`${x} ${y}`, { x, y, near: 2 });
  }
  for (const centre of Array.from(cells.values())) {
    for (const x of [centre.x - 1, centre.x, centre.x + 1]) {
      for (const y of [centre.y - 1, centre.y, centre.y + 1]) {
        if (!cells.has(`${x} ${y}`)) cells.set(`${x} ${y}`, { x, y, near: 1 });
      }
    }
  }
  return cells;
}

/** Adds `near`, which is null for a road far from these trips. */
function markNear(source: Source, roads: DataFrame, shown: Trips | undefined): DataFrame {
  const cells = cellsNear(shown);
  if (cells.size === 0) return roads.withColumns({ near: lit(0) });
  const near = fromRows(source.context.session, { x: 'bigint', y: 'bigint', near: 'int' }, [...cells.values()]);
  const [x, y] = [1, 2].map((group) =>
    fn.floor(
      fn
        .regexp_extract(wkt, String.raw`\(([^ ]+) ([^ ,)]+)`, group)
        .cast('double')
        .times(CELLS_A_DEGREE),
    ),
  );
  return roads.withColumns({ x, y }).join(near.hint('broadcast'), ['x', 'y'], 'left');
}

async function gatherZones(source: Source): Promise<Pick<BaseMap, 'zones' | 'leftOut'>> {
  const { limits } = source;
  const all = source.count('zones');
  let plan = source.has('zones') && source.table('zones');
  if (plan && (all ?? Infinity) > limits.zones) {
    plan = withUses(source, plan).orderBy(col('uses').desc(), 'layer', 'zone').limit(limits.zones);
  }
  type Row = { layer: string; zone: string; lat: number; lon: number; wkt: string };
  const rows = await source.rows<Row>('zones', plan && plan.select('layer', 'zone', 'lat', 'lon', 'wkt'));
  const wkts = rows.map((row) => row.wkt);
  const { shapes, toleranceM } = packWithin(wkts, limits.zoneVertices);
  return {
    zones: rows.map(({ layer, zone, lat, lon }, i) => ({ layer, name: zone, lat, lon, rings: shapes[i] })),
    leftOut: [
      ...sayCut(rows.length, all, 'zones are drawn', 'those with the most staypoints and patterns'),
      ...saySimplified('Zones', toleranceM),
    ],
  };
}

function withUses(source: Source, zones: DataFrame): DataFrame {
  const mentions = [zones.select('layer', 'zone')];
  if (source.has('staypoint_zones')) mentions.push(source.table('staypoint_zones').select('layer', 'zone'));
  if (source.has('region_sets')) {
    mentions.push(source.table('region_sets').select('layer', fn.explode(col('regions')).as('zone')));
  }
  const uses = mentions.reduce((all, some) => all.union(some)).groupBy('layer', 'zone');
  return zones.join(uses.agg({ uses: fn.count(1) }), ['layer', 'zone']);
}

function saySimplified(what: string, toleranceM: number): string[] {
  return toleranceM < 2 ? [] : [`${what} are simplified by up to ${formatCount(toleranceM)} m.`];
}
