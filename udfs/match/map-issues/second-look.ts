import type { Drive } from '../../../src/map-issues/course.ts';
import { edgesAround, type MissingRoad } from '../../../src/map-issues/missing-roads.ts';
import type { Breach } from '../../../src/map-issues/rulebook.ts';
import { takeSecondLook } from '../../../src/map-issues/second-look.ts';
import type { Profile } from '../../../src/network/road.ts';
import { keepWithinAddresses } from '../../../src/pipe/address-space.ts';
import { defineUdf, type Given, type Received } from '../../../src/pipe/udf.ts';
import { CellGrid } from '../../../src/places/cell-grid.ts';
import { POINT_CELLS } from '../matched-rows.ts';
import { restrictionsOf, ROAD_CELLS, roadsOf, TURN_CELLS } from '../road-rows.ts';

export const TILE_M = 5000;
/** A trip that lacks more pings than this in a row has been outside the tile. */
const STRAY_PINGS = 2;

const PING_CELLS = { trip_id: 'string', object_id: 'string', ...POINT_CELLS } as const;
const RULE_CELLS = {
  kind: 'ascii',
  edge_id: 'string',
  forward: 'boolean',
  from_edge: 'string',
  from_forward: 'boolean',
} as const;
const MISSING_CELLS = {
  objects: 'int',
  trips: 'int',
  from_edge: 'string',
  to_edge: 'string',
  lat: 'fixed7',
  lon: 'fixed7',
  wkt: 'lines',
} as const;

/** In the order of their trips' ids, whatever the order in which Spark sent them. */
function drivesOf(points: Received<typeof PING_CELLS>): Drive[] {
  const pieces = new Map<string, number[][]>();
  for (let row = 0; row < points.length; row++) {
    const tripId = points.trip_id[row]!;
    const own = pieces.get(tripId) ?? pieces.set(tripId, []).get(tripId)!;
    const last = own.at(-1);
    if (last && points.seq[row] - points.seq[last.at(-1)!] <= STRAY_PINGS + 1) last.push(row);
    else own.push([row]);
  }
  return [...pieces.keys()].sort().flatMap((tripId) =>
    pieces.get(tripId)!.map((rows) => {
      const pick = (column: Float64Array): number[] => rows.map((row) => column[row]);
      const trace = {
        time: pick(points.ts),
        lat: pick(points.lat),
        lon: pick(points.lon),
        accuracyM: pick(points.accuracy_m),
        speedMps: pick(points.speed_mps),
        headingDeg: pick(points.heading_deg),
      };
      return { tripId, vehicle: points.object_id[rows[0]] ?? tripId, trace };
    }),
  );
}

function ruleRows(breaches: Breach[]): Given<typeof RULE_CELLS> {
  return {
    kind: breaches.map(({ kind }) => kind),
    edge_id: breaches.map(({ to }) => to.edgeId),
    forward: breaches.map(({ to }) => to.forward),
    from_edge: breaches.map(({ from }) => from?.edgeId ?? null),
    from_forward: breaches.map(({ from }) => from?.forward ?? false),
  };
}

function missingRows(roads: MissingRoad[]): Given<typeof MISSING_CELLS> {
  const count = (id: 'vehicle' | 'tripId'): number[] =>
    roads.map(({ crossings }) => new Set(crossings.map(({ course }) => course.drive[id])).size);
  return {
    objects: count('vehicle'),
    trips: count('tripId'),
    from_edge: roads.map(({ typical }) => edgesAround(typical).left),
    to_edge: roads.map(({ typical }) => edgesAround(typical).entered),
    lat: roads.map(({ lat }) => lat),
    lon: roads.map(({ lon }) => lon),
    wkt: roads.map(({ typical: { course, first, last } }) => {
      const { lat, lon } = course.drive.trace;
      return [Array.from({ length: last - first + 1 }, (_, i) => [lon[first + i], lat[first + i]] as const)];
    }),
  };
}

/** Judges the map of one tile. What it finds in the margin is left to the tile that holds the place. */
export default defineUdf({
  name: 'second-look',
  inputs: { points: PING_CELLS, roads: ROAD_CELLS, turns: TURN_CELLS },
  orderBy: { points: 'seq' },
  outputs: {
    breaches: { trip_id: 'string', object_id: 'string', ...RULE_CELLS },
    excused: RULE_CELLS,
    missing: MISSING_CELLS,
  },
  start: (settings: { profile: Profile; noiseM?: number }) => (group, tile) => {
    if (group.roads.length === 0) return {};
    keepWithinAddresses();
    const roads = [...roadsOf(group.roads)];
    const restrictions = [...restrictionsOf(group.turns)];
    const found = takeSecondLook({ ...settings, roads, restrictions, drives: drivesOf(group.points) });

    const grid = new CellGrid(TILE_M);
    const isOwn = (lat: number, lon: number): boolean => grid.cellAt(lat, lon) === Number(tile);
    const ownEdges = new Set(roads.filter(({ line }) => isOwn(line[1], line[0])).map(({ edgeId }) => edgeId));
    const breaches = found.breaches.filter(({ to }) => ownEdges.has(to.edgeId));
    return {
      breaches: {
        trip_id: breaches.map(({ drive }) => drive.tripId),
        object_id: breaches.map(({ drive }) => drive.vehicle),
        ...ruleRows(breaches),
      },
      excused: ruleRows(found.excused.filter(({ to }) => ownEdges.has(to.edgeId))),
      missing: missingRows(found.missingRoads.filter(({ lat, lon }) => isOwn(lat, lon))),
    };
  },
});
