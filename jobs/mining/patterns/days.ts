import { col, cols, type DataFrame, fn, struct, when } from '../../../src/connect/index.ts';
import { readBoundary } from '../../../src/formats/zones/read-areas.ts';
import type { JobContext } from '../../../src/job/context.ts';
import { localSeconds } from '../../../src/columns/time.ts';
import { type Layer, withHexagons } from '../../places/shared/layers.ts';
import { loadZones, withInside, withZones } from '../../places/shared/zones-of-points.ts';

const { object_id, ts, zone, regions } = cols('object_id', 'ts', 'zone', 'regions');
const DAY = ['object_id', 'day'];

/** A row for each ping and each region that holds it. The other pings are counted. */
export async function pingsInRegions(context: JobContext, layer: Layer, within?: string): Promise<DataFrame> {
  const all = (await context.tables.read('pings')).select('object_id', 'ts', 'utc_offset_s', 'lat', 'lon');
  const pings = within ? await withInside(context, all, await readBoundary(within)) : all.withColumns({ inside: true });
  const fault = when(object_id.isNull(), 'no object', ts.isNull(), 'no time', col('inside').not(), 'outside --within');
  const sound = pings.where(fault.isNull());
  const zoned = layer.isGrid
    ? await withHexagons(context, sound, layer.name)
    : await withZones(context, sound, await loadZones(context, layer.name));
  const reasons = pings.select({ reason: fault }).union(zoned.where(zone.isNull()).select({ reason: 'in no region' }));
  context.countInput('pings', (await context.tables.info('pings'))!.rows);
  context.countDropped('pings', await context.countBy(reasons, 'reason'));
  return zoned.where(zone.isNotNull());
}

/**
 * A row for each object and local day: `items`, the regions seen, and `sequence`, the regions entered at each move.
 * Regions that overlap and are entered together make one set of the sequence, with no order among them.
 */
export function objectDays(pings: DataFrame, timeZone: string): DataFrame {
  const day = fn.floor(localSeconds(ts, col('utc_offset_s'), timeZone).dividedBy(86_400));
  const before = fn.lag(regions).over({ partitionBy: DAY, orderBy: ['ts'] });
  return pings
    .groupBy('object_id', { day }, 'ts')
    .agg({ regions: fn.collect_set(zone) })
    .withColumns({ entered: fn.coalesce(fn.array_except(regions, before), regions) })
    .where(fn.size(col('entered')).gt(0))
    .groupBy(...DAY)
    .agg({ sequence: fn.sort_array(fn.collect_list(struct({ ts, entered: col('entered') }))).get('entered') })
    .select('sequence', { items: fn.array_distinct(fn.flatten(col('sequence'))), search: 0 });
}
