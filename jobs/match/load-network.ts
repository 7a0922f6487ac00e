import { col, type DataFrame, fn } from '../../src/connect/index.ts';
import { parseWktLine } from '../../src/geo/wkt.ts';
import { NetworkBuilder } from '../../src/network/builder.ts';
import type { Network } from '../../src/network/network.ts';
import { type Profile, viaOf } from '../../src/network/road.ts';
import type { JobContext } from '../../src/job/context.ts';

/** The profile that the roads were imported with. */
export async function roadProfile({ tables }: JobContext): Promise<Profile> {
  return (await tables.info<{ profile?: Profile }>('road_edges'))?.facts.profile ?? 'car';
}

/** Streams the road tables, or a sample of them, into one flat buffer in this process. Empty when explaining. */
export async function loadNetwork(context: JobContext, mostEdges?: number): Promise<Network> {
  const builder = new NetworkBuilder(await roadProfile(context));
  const all = await context.tables.read('road_edges');
  const oneIn = Math.ceil((await context.tables.info('road_edges'))!.rows / (mostEdges ?? Infinity));
  const edges = oneIn > 1 ? all.where(fn.pmod(fn.xxhash64(col('edge_id')), oneIn).eq(0)) : all;
  const restrictions = await context.tables.read('turn_restrictions');
  if (context.explain) return builder.build();
  const edgeColumns = 'edge_id source target oneway osm_way_id highway speed_kmh closure tunnel wkt';
  for await (const rows of rowsOf(edges, edgeColumns)) {
    for (const [edgeId, source, target, oneway, osmWayId, highway, speedKmh, closure, tunnel, wkt] of rows) {
      const line = parseWktLine(wkt);
      builder.addEdge({
        edgeId,
        source,
        target,
        oneway,
        osmWayId,
        highway,
        name: null,
        speedKmh,
        closure,
        tunnel,
        line,
      });
    }
  }
  for await (const rows of rowsOf(restrictions, 'from_edge from_forward to_edge to_forward via via_forward')) {
    for (const [fromEdge, fromForward, toEdge, toForward, via, viaForward] of rows) {
      builder.addRestriction({ fromEdge, fromForward, toEdge, toForward, via: viaOf(via, viaForward) });
    }
  }
  return builder.build();
}

/** Rows as arrays, whose types the table's DDL vouches for. */
async function* rowsOf(table: DataFrame, columns: string): AsyncGenerator<never[][]> {
  for await (const batch of table.select(...columns.split(' ')).batches()) {
    const values = batch.children.map((column) => column.toArray() as unknown as ArrayLike<never>);
    yield Array.from({ length: batch.numRows }, (_, row) => values.map((column) => column[row]));
  }
}
