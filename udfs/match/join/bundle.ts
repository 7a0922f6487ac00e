import { parseWktLine } from '../../../src/geo/wkt.ts';
import { type CandidateSource, InverseDistance } from '../../../src/matching/inverse-distance/inverse-distance.ts';
import { checkTrace } from '../../../src/matching/trace.ts';
import { arcOf, edgeOf } from '../../../src/network/arc.ts';
import { NetworkBuilder } from '../../../src/network/builder.ts';
import type { Network } from '../../../src/network/network.ts';
import type { Received } from '../../../src/pipe/udf.ts';
import { matchedRows, type MatchedRows } from '../matched-rows.ts';
import { FIELD_SEPARATOR, ITEM_SEPARATOR, type JoinSetting, type LATTICE_CELLS, UNITS_PER_METRE } from './cells.ts';
import { PathRows } from './path-rows.ts';

type Rows = { [Name in keyof typeof LATTICE_CELLS]: Received<(typeof LATTICE_CELLS)[Name]> };

interface Trip extends Record<'seq' | 'ts' | 'lat' | 'lon', Float64Array> {
  id: string;
  /** For each ping, the edge, distance and offset of each neighbour, nearest first. */
  near: number[][];
}

/** The lattices of some trips, which can be decoded with any setting within the one they were joined for. */
export class Bundle {
  private readonly facts: Network;
  private readonly arcs = new Map<string, number>();
  private readonly paths: PathRows;
  private readonly trips: Trip[];

  constructor({ points, paths, edges }: Rows) {
    this.facts = shapesOf(edges);
    for (let edge = 0; edge < this.facts.edgeCount; edge++) {
      const name = Buffer.from(this.facts.edgeId(edge)).toString('hex').toUpperCase();
      this.arcs.set(`+${name}`, arcOf(edge, true)).set(`-${name}`, arcOf(edge, false));
    }
    this.paths = new PathRows(paths, this.arcs);
    this.trips = this.tripsOf(points);
  }

  *match({ alpha, tau, theta, gamma, beta }: JoinSetting): Generator<[tripId: string, rows: MatchedRows]> {
    let trip: Trip;
    const candidates: CandidateSource = (_, ping, into) => {
      const near = trip.near[ping];
      for (let at = 0; at < near.length && into.count < alpha && near[at + 1] <= tau; at += 3) {
        const candidate = into.add();
        candidate.edge = near[at];
        candidate.distanceM = near[at + 1];
        candidate.offsetM = near[at + 2];
      }
    };
    const model = new InverseDistance(
      { candidates, paths: this.paths.within(theta, gamma), network: this.facts },
      beta,
    );
    for (trip of this.trips) {
      const { ts: time, lat, lon } = trip;
      yield [trip.id, matchedRows(trip, () => model.match(checkTrace({ time, lat, lon })))];
    }
  }

  private tripsOf(points: Rows['points']): Trip[] {
    const rowsOfTrip = new Map<string, number[]>();
    points.trip_id.forEach((id, row) => (rowsOfTrip.get(id!) ?? rowsOfTrip.set(id!, []).get(id!)!).push(row));
    return [...rowsOfTrip].map(([id, rows]) => {
      const [seq, ts, lat, lon] = [points.seq, points.ts, points.lat, points.lon].map(
        (column) => new Float64Array(rows.map((row) => column[row])),
      );
      return { id, seq, ts, lat, lon, near: rows.map((row) => this.neighboursOf(points.near[row])) };
    });
  }

  private neighboursOf(text: string | null): number[] {
    const items = text?.split(ITEM_SEPARATOR) ?? [];
    const near = Array<number>(3 * items.length).fill(NaN);
    for (const item of items) {
      const [rank, name, distance, offset] = item.split(FIELD_SEPARATOR);
      const at = 3 * (Number(rank) - 1);
      near[at] = edgeOf(this.arcs.get(`+${name}`)!);
      near[at + 1] = Number(distance) / UNITS_PER_METRE;
      near[at + 2] = Number(offset) / UNITS_PER_METRE;
    }
    return near;
  }
}

/** The edges' lines, to place pings on and to draw routes with. How they connect is known to `paths` alone. */
function shapesOf(edges: Rows['edges']): Network {
  const builder = new NetworkBuilder('car');
  const unknown = { source: '', target: '', highway: null, name: null, speedKmh: null };
  for (let row = 0; row < edges.length; row++) {
    builder.addEdge({
      edgeId: Buffer.from(edges.name[row] ?? '', 'hex').toString(),
      oneway: edges.oneway[row] === 1,
      osmWayId: edges.osm_way_id[row],
      line: parseWktLine(edges.wkt[row]!),
      ...unknown,
    });
  }
  return builder.build();
}
