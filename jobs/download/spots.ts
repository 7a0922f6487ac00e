// Where the pings are, in few enough numbers to choose a region by.
import { col, countRows, fn } from '../../src/connect/index.ts';
import { findTables } from '../../src/formats/find-sources.ts';
import type { PingOptions } from '../../src/formats/pings/open-pings.ts';
import { readPings } from '../../src/formats/pings/read-pings.ts';
import type { ReadLog } from '../../src/formats/records/read-log.ts';
import { wrapDegrees } from '../../src/geo/distance.ts';
import { Footprint, type Spot, SPOTS_A_DEGREE } from '../../src/geo/footprint.ts';
import type { JobContext } from '../../src/job/context.ts';
import type { RunContext } from '../../src/job/run-context.ts';

const BOX_STEPS = 40;

export async function spotsOfFiles(
  context: RunContext,
  source: string[],
  options: PingOptions,
  log: ReadLog,
): Promise<Spot[]> {
  const footprint = new Footprint();
  let read = 0;
  for await (const { columns, length } of readPings(await findTables(source, log.skipped), options, log)) {
    context.throwIfInterrupted();
    for (let row = 0; row < length; row++) footprint.add(columns.lat[row], columns.lon[row]);
    context.progress((read += length));
  }
  return footprint.spots();
}

export async function spotsOfTable(context: JobContext, table: string): Promise<Spot[]> {
  const [lat, lon] = [col('lat'), col('lon')];
  const spots = (await context.tables.read(table))
    .groupBy({ row: fn.floor(lat.times(SPOTS_A_DEGREE)), column: fn.floor(lon.times(SPOTS_A_DEGREE)) })
    .agg({ lat: fn.avg(lat), lon: fn.avg(lon), count: countRows() });
  return context.collect<Spot>(spots.select('lat', 'lon', 'count'));
}

/** A lattice over the box. One whose west is east of its east crosses the 180th meridian. */
export function spotsOfBox([west, south, east, north]: number[]): Spot[] {
  const width = east - west + (east < west ? 360 : 0);
  const shares = Array.from({ length: BOX_STEPS + 1 }, (_, step) => step / BOX_STEPS);
  return shares.flatMap((up) =>
    shares.map((across) => ({ lat: south + up * (north - south), lon: wrapDegrees(west + across * width), count: 1 })),
  );
}
