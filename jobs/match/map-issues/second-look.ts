import { cellColumn } from '../../../src/columns/cells.ts';
import { col, cols, type Column, countRows, type DataFrame, fn } from '../../../src/connect/index.ts';
import { METRES_PER_DEGREE } from '../../../src/geo/distance.ts';
import type { JobContext } from '../../../src/job/context.ts';
import { formatCount } from '../../../src/job/wording.ts';
import secondLookUdf, { TILE_M } from '../../../udfs/match/map-issues/second-look.ts';
import { roadProfile } from '../load-network.ts';
import { verticesOf } from './issue-rows.ts';

/** A tile gets what lies this far around it. Its roads reach further, so that no ping finds them cut off. */
const MARGINS_M = { pings: 700, roads: 1100 };
/** A tile with more is judged by a sample of its trips. */
const MOST_PINGS = 400_000;
const PINGS_A_PROCESS = { least: 50_000, most: 1_000_000 };

const { lat, lon } = cols('lat', 'lon');

/** A row for each tile within the margin. Tiles are wider than two margins, so the corners of a square find them all. */
function byTile(places: DataFrame, marginM: number): DataFrame {
  const north = marginM / METRES_PER_DEGREE;
  const east = fn.try_divide(north, fn.cos(fn.radians(lat)));
  const corner = (up: number, right: number): Column =>
    cellColumn(lat.plus(up * north), lon.plus(east.times(right)), TILE_M);
  const corners = fn.array(corner(-1, -1), corner(-1, 1), corner(1, -1), corner(1, 1));
  return places.withColumns({ tile: fn.explode(fn.array_distinct(corners)) });
}

/** Runs src/map-issues on each tile, with the pings of `trips` and the roads around it. */
export async function secondLook(
  context: JobContext,
  trips: DataFrame,
  allRoads: DataFrame,
  restrictions: DataFrame,
): Promise<Record<'breaches' | 'excused' | 'missing', DataFrame>> {
  const { tables } = context;
  const pings = byTile((await tables.read('trip_points')).drop('object_id'), MARGINS_M.pings);
  const tiles = await tables.materialize(pings.groupBy('tile').agg({ pings: countRows() }), 'pings by tile');
  const load = await context.measure(tiles, {
    tiles: countRows(),
    sampled: fn.count_if(col('pings').gt(MOST_PINGS)),
    pings: fn.sum(fn.least(col('pings'), MOST_PINGS)),
  });
  if (load.sampled > 0) {
    context.note(
      `In ${formatCount(load.sampled)} of ${formatCount(load.tiles)} tiles the second look took a sample of the trips, ` +
        `about ${formatCount(MOST_PINGS)} pings. What it alone finds there has more vehicles than it says.`,
    );
  }
  const points = pings
    .join(tiles, ['tile'])
    .where(fn.pmod(fn.xxhash64(col('trip_id')), col('pings')).lt(MOST_PINGS))
    .join(trips, ['trip_id']);

  const degrees = (axis: number): Column => fn.split_part(col('vertex'), ' ', axis).cast('double');
  const vertices = allRoads
    .select('edge_id', { vertex: fn.explode(verticesOf(col('wkt'))) })
    .withColumns({ lon: degrees(1), lat: degrees(2) });
  const dealt = byTile(vertices, MARGINS_M.roads).select('tile', 'edge_id').join(tiles, ['tile'], 'semi').distinct();
  const roads = await tables.materialize(allRoads.join(dealt, ['edge_id']), 'roads by tile');
  const turns = restrictions
    .withColumns({ via: fn.to_json(col('via')), via_forward: fn.to_json(col('via_forward')) })
    .join(roads.select('tile', { from_edge: col('edge_id') }), ['from_edge']);

  const { noiseM } = (await tables.info<{ noiseM?: number }>('matched_edges'))?.facts ?? {};
  const cores = await context.spark.parallelism();
  const wanted = Math.max(load.pings / PINGS_A_PROCESS.most, Math.min(cores, load.pings / PINGS_A_PROCESS.least));
  return context.applyUdf(secondLookUdf, {
    key: 'tile',
    inputs: { points, roads, turns },
    parameters: { profile: await roadProfile(context), noiseM },
    partitions: Math.max(1, Math.min(load.tiles, Math.ceil(wanted))),
  });
}
