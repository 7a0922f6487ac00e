import { POINT_STATUSES, type Assumptions, type MatchedEdge, type MatchedPoint } from './match-rows.ts';
import { summarise } from './summarise.ts';
import * as column from './table.ts';
import { MATCHED } from './trail.ts';

/** The ids of the edges that a match refers to by number. */
export interface EdgeNames {
  edgeId(edge: number): string;
  osmWayId(edge: number): number | null;
}

type Columns<Name extends string> = Readonly<Record<Name, Float64Array>>;

const orNull = (value: number): number | null => (Number.isNaN(value) ? null : value);

/** The points and passages of a match, as views into the array that `table.ts` describes. */
export class MatchColumns {
  readonly points: Columns<'status' | 'routeIndex' | 'offsetM' | 'lat' | 'lon' | 'distanceM' | 'confidence' | 'noiseM'>;
  readonly edges: Columns<'part' | 'edge' | 'flags' | 'enteredAt' | 'leftAt' | 'fromM' | 'lengthM' | 'confidence'>;
  readonly names: EdgeNames;

  constructor(table: Float64Array, names: EdgeNames) {
    const view = (start: number, length: number): Float64Array => table.subarray(start, start + length);
    const ofPoints = (field: number): Float64Array => view(column.pointColumn(table, field), table[column.POINTS]);
    const ofEdges = (field: number): Float64Array => view(column.edgeColumn(table, field), table[column.EDGES]);
    this.names = names;
    this.points = {
      status: ofPoints(column.STATUS),
      routeIndex: ofPoints(column.ROUTE_INDEX),
      offsetM: ofPoints(column.OFFSET_M),
      lat: ofPoints(column.LAT),
      lon: ofPoints(column.LON),
      distanceM: ofPoints(column.DISTANCE_M),
      confidence: ofPoints(column.POINT_CONFIDENCE),
      noiseM: ofPoints(column.NOISE_M),
    };
    this.edges = {
      part: ofEdges(column.PART),
      edge: ofEdges(column.EDGE),
      flags: ofEdges(column.FLAGS),
      enteredAt: ofEdges(column.ENTERED_AT),
      leftAt: ofEdges(column.LEFT_AT),
      fromM: ofEdges(column.FROM_M),
      lengthM: ofEdges(column.LENGTH_M),
      confidence: ofEdges(column.EDGE_CONFIDENCE),
    };
  }

  pointRows(): MatchedPoint[] {
    const { points, edges, names } = this;
    const rows: MatchedPoint[] = [];
    for (let ping = 0; ping < points.status.length; ping++) {
      if (points.status[ping] !== MATCHED) {
        rows.push({ status: POINT_STATUSES[points.status[ping] as 1 | 2 | 3], ...NO_PLACE });
        continue;
      }
      const routeIndex = points.routeIndex[ping] | 0;
      rows.push({
        status: 'matched',
        edgeId: names.edgeId(edges.edge[routeIndex] | 0),
        forward: (edges.flags[routeIndex] & column.FORWARD) !== 0,
        offsetM: points.offsetM[ping],
        lat: points.lat[ping],
        lon: points.lon[ping],
        distanceM: points.distanceM[ping],
        confidence: points.confidence[ping],
        routeIndex,
      });
    }
    return rows;
  }

  edgeRows(): MatchedEdge[] {
    const { edges, names } = this;
    const rows: MatchedEdge[] = [];
    for (let i = 0; i < edges.edge.length; i++) {
      const edge = edges.edge[i] | 0;
      const flags = edges.flags[i];
      rows.push({
        part: edges.part[i] | 0,
        edgeId: names.edgeId(edge),
        forward: (flags & column.FORWARD) !== 0,
        osmWayId: names.osmWayId(edge),
        enteredAt: orNull(edges.enteredAt[i]),
        leftAt: orNull(edges.leftAt[i]),
        fromM: edges.fromM[i],
        lengthM: edges.lengthM[i],
        whole: (flags & column.WHOLE) !== 0,
        wrongWay: (flags & column.WRONG_WAY) !== 0,
        forbiddenTurn: (flags & column.FORBIDDEN_TURN) !== 0,
        closedRoad: (flags & column.CLOSED_ROAD) !== 0,
        confidence: edges.confidence[i],
      });
    }
    return rows;
  }
}

const NO_PLACE = {
  edgeId: null,
  forward: null,
  offsetM: null,
  lat: null,
  lon: null,
  distanceM: null,
  confidence: null,
  routeIndex: null,
};

/** The reverse of `pointRows` and `edgeRows`: the table of these rows, in which each passage has an edge of its own. */
export function tableOf(
  points: MatchedPoint[],
  edges: MatchedEdge[],
  { noiseM, clockTrusted, blindShare, unseenM }: Assumptions,
): { table: Float64Array; names: EdgeNames } {
  const table = new Float64Array(column.tableLength(points.length, edges.length)).fill(NaN);
  table[column.POINTS] = points.length;
  table[column.EDGES] = edges.length;
  table[column.CLOCK_TRUSTED] = +clockTrusted;
  table[column.BLIND_SHARE] = blindShare;
  table[column.UNSEEN_M] = unseenM;
  const names: EdgeNames = { edgeId: (i) => edges[i].edgeId, osmWayId: (i) => edges[i].osmWayId };
  const columns = new MatchColumns(table, names);
  for (const name of ['routeIndex', 'offsetM', 'lat', 'lon', 'distanceM', 'confidence'] as const) {
    columns.points[name].set(points.map((point) => point[name] ?? NaN));
  }
  for (const name of ['part', 'enteredAt', 'leftAt', 'fromM', 'lengthM', 'confidence'] as const) {
    columns.edges[name].set(edges.map((edge) => edge[name] ?? NaN));
  }
  columns.points.status.set(points.map(({ status }) => POINT_STATUSES.indexOf(status)));
  columns.edges.edge.set(edges.map((_, i) => i));
  columns.edges.flags.set(edges.map(flagsOf));
  columns.points.noiseM.set(noiseM);
  summarise(table);
  return { table, names };
}

function flagsOf(edge: MatchedEdge): number {
  return (
    +edge.forward * column.FORWARD +
    +edge.whole * column.WHOLE +
    +edge.wrongWay * column.WRONG_WAY +
    +edge.forbiddenTurn * column.FORBIDDEN_TURN +
    +edge.closedRoad * column.CLOSED_ROAD
  );
}
