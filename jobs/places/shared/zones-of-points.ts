import { col, type Column, type DataFrame, fn, when } from '../../../src/connect/index.ts';
import { InputError } from '../../../src/errors.ts';
import { limitError } from '../../../src/formats/limits.ts';
import { formatWktArea } from '../../../src/geo/area.ts';
import type { Area } from '../../../src/geo/polygon-index.ts';
import zonesUdf, { type Zone } from '../../../udfs/places/zones.ts';
import type { JobContext } from '../../../src/job/context.ts';
import { printable } from '../../../src/job/wording.ts';
import { toSteps } from '../../../src/columns/cells.ts';

const POSITION = ['lat_steps', 'lon_steps'];
/** Stands for a missing coordinate, and lies off the globe. */
const NOWHERE_STEPS = 2_000_000_000;
const GROUPS = 4096;
const MAX_WKT_CHARS = 400_000_000;

/** The layer that the user named, or else the only one. Refuses with the choices. */
export async function chooseLayer(context: JobContext, wanted?: string): Promise<string> {
  if (!context.tables.has('zones')) {
    throw new InputError('There are no zones yet. Give --grid h3:8, or add some with: tragitto import zones FILE');
  }
  const zones = await context.tables.read('zones');
  if (context.explain) return wanted ?? 'the only layer';
  const layers = Object.keys(await context.countBy(zones, 'layer')).sort();
  if (wanted === undefined ? layers.length === 1 : layers.includes(wanted)) return wanted ?? layers[0];
  const problem = wanted === undefined ? 'Choose the zones with --layer' : `There is no layer ${wanted}`;
  throw new InputError(printable(`${problem}. The layers are: ${layers.join(', ')}.`));
}

/** The zones of one layer, or of all. */
export async function loadZones(context: JobContext, layer?: string): Promise<Zone[]> {
  const zones = (await context.tables.read('zones')).select('layer', 'zone', 'wkt');
  return context.collect<Zone>(layer === undefined ? zones : zones.where(col('layer').eq(layer)));
}

/**
 * Adds `layer` and `zone` to rows that have `lat` and `lon`: a row for each zone that holds the point, and one
 * with a null zone for each layer that has none. `points` is read three times, so materialize a costly plan first.
 */
export async function withZones(context: JobContext, points: DataFrame, zones: Zone[]): Promise<DataFrame> {
  if (zones.reduce((sum, { wkt }) => sum + wkt.length, 0) > MAX_WKT_CHARS) {
    throw limitError('zones', 'the length of all outlines', MAX_WKT_CHARS, 'Simplify the polygons, or drop a layer.');
  }
  const files = { zones: Buffer.from(JSON.stringify(zones)) };
  return byPosition(points, (positions) =>
    context.applyUdf(zonesUdf, { key: 'bucket', inputs: { points: positions }, parameters: {}, files }),
  );
}

/** Joins to points what a UDF finds for their distinct positions, which it takes by `bucket`. */
export async function byPosition(
  points: DataFrame,
  find: (positions: DataFrame) => Promise<{ hits: DataFrame }>,
): Promise<DataFrame> {
  const steps = (name: string): Column => when(col(name).between(-180, 180), toSteps(col(name)), NOWHERE_STEPS);
  const placed = points.withColumns({ lat_steps: steps('lat'), lon_steps: steps('lon') });
  const positions = placed
    .select(...POSITION)
    .distinct()
    .withColumns({ bucket: fn.pmod(fn.hash(...POSITION.map(col)), GROUPS) });
  const { hits } = await find(positions);
  return placed.join(hits.drop('bucket'), POSITION, 'left').drop(...POSITION);
}

/** Adds the boolean `inside` to rows that have `lat` and `lon`. `points` is read three times. */
export async function withInside(context: JobContext, points: DataFrame, boundary: Area): Promise<DataFrame> {
  const zoned = await withZones(context, points, [{ layer: 'boundary', zone: 'inside', wkt: formatWktArea(boundary) }]);
  return zoned.withColumns({ inside: col('zone').isNotNull() }).drop('layer', 'zone');
}
