import { InputError } from '../errors.ts';
import { bearingDeg, distanceM } from '../geo/distance.ts';
import { arcOf, reverseOf } from './arc.ts';
import { packLists, withRoom } from './arrays.ts';
import { buildGrid } from './fill-grid.ts';
import { UNITS_PER_DEGREE, pack, type NetworkArrays } from './layout.ts';
import { Network } from './network.ts';
import { numberEdges, zCurve } from './order.ts';
import { PROFILES, type Profile, type RoadEdge, type TurnRestriction } from './road.ts';
import { compileRules, flagsOf } from './rules.ts';

/** Junction ids are numbered in a Map, which V8 limits to 2^24 entries. */
const MAX_JUNCTIONS = 16_000_000;
/** The spatial index grows with the length of the lines, which a few wrong vertices can make enormous. */
const MAX_KM = { inAll: 1_000_000, moreAnEdge: 2 };
/** An arc's direction is taken over this length, past the kinks with which roads are drawn into a junction. */
const BEARING_REACH_M = 10;

// The numbers kept for each added edge.
const [SOURCE, TARGET, FLAGS, WAY, SPEED, LINE_START, LINE_END, FIELDS] = [0, 1, 2, 3, 4, 5, 6, 7];

type Geometry = Pick<NetworkArrays, 'lengthM' | 'arcBearing' | `vertex${'Start' | 'Lon' | 'Lat' | 'OffsetM' | 'Edge'}`>;

/** Collects edges and turn restrictions, in any order, and compiles them. The order never shows in the result. */
export class NetworkBuilder {
  private readonly profile: Profile;
  private readonly ids: string[] = [];
  private readonly junctions = new Map<string, number>();
  private readonly restrictions: TurnRestriction[] = [];
  private fields = new Float64Array(64 * FIELDS);
  private coordinates = new Int32Array(256);
  private coordinateCount = 0;

  constructor(profile: Profile) {
    if (!PROFILES.includes(profile)) throw new InputError(`The profile must be one of ${PROFILES.join(', ')}.`);
    this.profile = profile;
  }

  addEdge(edge: RoadEdge): void {
    const { line } = edge;
    if (line.length < 4 || line.length % 2 !== 0) {
      throw new InputError(`Edge ${edge.edgeId} needs a line of at least two vertices, as lon, lat, lon, lat…`);
    }
    const start = this.coordinateCount;
    this.coordinates = withRoom(this.coordinates, start + line.length);
    for (let i = 0; i < line.length; i++) {
      if (!(Math.abs(line[i]) <= (i % 2 === 0 ? 180 : 90))) {
        throw new InputError(`Edge ${edge.edgeId} has a vertex that is not a WGS 84 longitude and latitude.`);
      }
      this.coordinates[start + i] = Math.round(line[i] * UNITS_PER_DEGREE);
    }
    const at = this.ids.length * FIELDS;
    const fields = (this.fields = withRoom(this.fields, at + FIELDS));
    fields[at + SOURCE] = this.junction(edge.source);
    fields[at + TARGET] = this.junction(edge.target);
    fields[at + FLAGS] = flagsOf(edge);
    fields[at + WAY] = edge.osmWayId ?? NaN;
    fields[at + SPEED] = edge.speedKmh != null && edge.speedKmh > 0 ? edge.speedKmh : 0;
    fields[at + LINE_START] = start;
    fields[at + LINE_END] = this.coordinateCount = start + line.length;
    this.ids.push(String(edge.edgeId));
  }

  /** A restriction on an edge that is never added has no effect: a tile holds only some of the edges. */
  addRestriction(restriction: TurnRestriction): void {
    this.restrictions.push({ ...restriction });
  }

  build(): Network {
    const { order, edgesById } = numberEdges(this.ids, (added) => {
      const start = this.fields[added * FIELDS + LINE_START];
      return zCurve(this.coordinates[start], this.coordinates[start + 1]);
    });
    const ids = Array.from(order, (added) => this.ids[added]);
    const field = (which: number): Float64Array => {
      const column = new Float64Array(order.length);
      for (let edge = 0; edge < order.length; edge++) column[edge] = this.fields[order[edge] * FIELDS + which];
      return column;
    };
    const geometry = layOutLines(this.coordinates, field(LINE_START), field(LINE_END));
    checkLength(geometry.lengthM);
    const grid = buildGrid(geometry);
    const arrays = {
      ...encodeIds(ids),
      edgesById,
      ...geometry,
      ...connect(field(SOURCE), field(TARGET), this.junctions.size),
      ...compileRules(ids, field(FLAGS), this.restrictions),
      osmWayId: field(WAY),
      speedKmh: new Float32Array(field(SPEED)),
      bucketStart: grid.start,
      bucketSegments: grid.items,
    };
    return Network.fromBytes(pack(this.profile, arrays));
  }

  private junction(id: string): number {
    let junction = this.junctions.get(id);
    if (junction === undefined) {
      junction = this.junctions.size;
      if (junction === MAX_JUNCTIONS) {
        throw new InputError('One network holds at most 16 million junctions: match with --plan tiles.');
      }
      this.junctions.set(id, junction);
    }
    return junction;
  }
}

function checkLength(lengthM: Float64Array): void {
  const km = lengthM.reduce((sum, edgeM) => sum + edgeM, 0) / 1000;
  const mostKm = MAX_KM.inAll + MAX_KM.moreAnEdge * lengthM.length;
  if (km <= mostKm) return;
  throw new InputError(
    `The edges are ${Math.round(km).toLocaleString('en-US')} km long in all, past the limit of ${mostKm.toLocaleString('en-US')} for so many. Look for vertices that are swapped or at 0, 0.`,
  );
}

function encodeIds(ids: string[]): Pick<NetworkArrays, 'idStart' | 'idBytes'> {
  const idStart = new Int32Array(ids.length + 1);
  ids.forEach((id, edge) => (idStart[edge + 1] = idStart[edge] + Buffer.byteLength(id)));
  const idBytes = Buffer.alloc(idStart[ids.length]);
  ids.forEach((id, edge) => idBytes.write(id, idStart[edge]));
  return { idStart, idBytes };
}

function layOutLines(coordinates: Int32Array, lineStart: Float64Array, lineEnd: Float64Array): Geometry {
  const edges = lineStart.length;
  const vertexStart = new Int32Array(edges + 1);
  for (let edge = 0; edge < edges; edge++) {
    vertexStart[edge + 1] = vertexStart[edge] + (lineEnd[edge] - lineStart[edge]) / 2;
  }
  const [vertexLon, vertexLat, vertexEdge] = [0, 0, 0].map(() => new Int32Array(vertexStart[edges]));
  const vertexOffsetM = new Float32Array(vertexStart[edges]);
  const lengthM = new Float64Array(edges);
  const arcBearing = new Uint8Array(2 * edges);

  const between = (measure: typeof distanceM, a: number, b: number): number =>
    measure(
      vertexLat[a] / UNITS_PER_DEGREE,
      vertexLon[a] / UNITS_PER_DEGREE,
      vertexLat[b] / UNITS_PER_DEGREE,
      vertexLon[b] / UNITS_PER_DEGREE,
    );
  const bearing = (from: number, end: number): number => {
    let to = from;
    while (to !== end && Math.abs(vertexOffsetM[to] - vertexOffsetM[from]) < BEARING_REACH_M)
      to += Math.sign(end - from);
    return Math.round((between(bearingDeg, from, to) * 256) / 360);
  };

  for (let edge = 0; edge < edges; edge++) {
    const first = vertexStart[edge];
    const last = vertexStart[edge + 1] - 1;
    for (let vertex = first, at = lineStart[edge]; vertex <= last; vertex++, at += 2) {
      vertexLon[vertex] = coordinates[at];
      vertexLat[vertex] = coordinates[at + 1];
      vertexEdge[vertex] = edge;
      if (vertex > first) lengthM[edge] += between(distanceM, vertex - 1, vertex);
      vertexOffsetM[vertex] = lengthM[edge];
    }
    arcBearing[arcOf(edge, true)] = bearing(first, last);
    arcBearing[arcOf(edge, false)] = bearing(last, first);
  }
  return { lengthM, arcBearing, vertexStart, vertexLon, vertexLat, vertexOffsetM, vertexEdge };
}

function connect(
  source: Float64Array,
  target: Float64Array,
  junctions: number,
): Pick<NetworkArrays, 'arcHead' | 'leavingStart' | 'leavingArcs'> {
  // Junctions are numbered afresh in the order of the edges, which wipes out the order of arrival.
  const renumbered = new Int32Array(junctions).fill(-1);
  let count = 0;
  const number = (added: number): number => (renumbered[added] < 0 ? (renumbered[added] = count++) : renumbered[added]);
  const arcHead = new Int32Array(2 * source.length);
  for (let edge = 0; edge < source.length; edge++) {
    arcHead[arcOf(edge, false)] = number(source[edge]);
    arcHead[arcOf(edge, true)] = number(target[edge]);
  }
  const leaving = packLists(count, (add) => {
    for (let arc = 0; arc < arcHead.length; arc++) add(arcHead[reverseOf(arc)], arc);
  });
  return { arcHead, leavingStart: leaving.start, leavingArcs: leaving.items };
}
