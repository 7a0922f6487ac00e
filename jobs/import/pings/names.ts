import { col, cols, type DataFrame, fn, fromBatch } from '../../../src/connect/index.ts';
import { objectLabels } from '../../../src/formats/pings/labels.ts';
import {
  type Evidence,
  lastingLabels,
  type NamedFiles,
  possibleLabels,
} from '../../../src/formats/pings/lasting-labels.ts';
import type { PingOptions } from '../../../src/formats/pings/open-pings.ts';
import { type PingColumns, readPings } from '../../../src/formats/pings/read-pings.ts';
import { ReadLog } from '../../../src/formats/records/read-log.ts';
import type { Source } from '../../../src/formats/source.ts';
import { InputError } from '../../../src/errors.ts';
import type { JobContext } from '../../../src/job/context.ts';
import { printable } from '../../../src/job/wording.ts';

export interface StoredPings {
  pings: DataFrame;
  namedFiles: NamedFiles;
}

const PROBE_COLUMNS = {
  probe: 'int',
  object_id: 'string',
  fromS: 'double',
  toS: 'double',
  y: 'double',
  x: 'double',
  atS: 'double',
} as const;
const MAX_NOTES = 3;

export async function storedPings({ tables }: JobContext): Promise<StoredPings | undefined> {
  const pings = await tables.readToExtend('pings');
  return pings && { pings, namedFiles: ((await tables.info('pings'))?.facts.namedFiles ?? '') as NamedFiles };
}

/** The name of each file's object, for files without ids. Those that are in `stored` already keep theirs. */
export async function nameObjects(
  context: JobContext,
  sources: Source[],
  options: PingOptions,
  stored?: StoredPings,
): Promise<Map<Source, string>> {
  const usual = objectLabels(sources);
  if (!stored || context.explain) return usual;
  /** Null where they have ids of their own, and undefined where they cannot be had. */
  const firstPings = async (source: Source): Promise<PingColumns | null | undefined> => {
    const label = usual.get(source) as string;
    try {
      for await (const { columns } of readPings([source], options, new ReadLog(), usual)) {
        return columns.object_id[0] === label ? columns : null;
      }
    } catch (error) {
      // The reading proper says what is wrong, or learns from the other files what this one does not tell.
      if (!(error instanceof InputError)) throw error;
    }
    return undefined;
  };
  let hasNamed = false;
  for (const source of sources) hasNamed ||= (await firstPings(source)) !== null;
  if (!hasNamed) return usual;

  const stems = [...new Set(sources.map((source) => possibleLabels(source)[0]))];
  const namesakes = stored.pings.where(fn.split_part(col('object_id'), '/', -1).isIn(stems));
  const objects = new Set(Object.keys(await context.countBy(namesakes, col('object_id'))));
  const probes: { source: Source; label: string; pings: PingColumns }[] = [];
  for (const source of sources) {
    const labels = possibleLabels(source).filter((label) => objects.has(label));
    const pings = labels.length > 0 ? await firstPings(source) : undefined;
    const first = pings && {
      ...pings,
      ts: pings.ts.slice(0, 100),
      lat: pings.lat.slice(0, 1),
      lon: pings.lon.slice(0, 1),
    };
    if (first) probes.push(...labels.map((label) => ({ source, label, pings: first })));
  }
  const found = await lookUp(context, namesakes, probes);
  const evidence = new Map(probes.map(({ source, label }, probe) => [`${source.name}\n${label}`, found.get(probe)]));
  const labels = lastingLabels(usual, { objects, namedFiles: stored.namedFiles }, (source, label) =>
    evidence.get(`${source.name}\n${label}`),
  );

  const renamed = probes.filter(({ source }) => !objects.has(labels.get(source) as string));
  for (const { source, label } of renamed.slice(0, MAX_NOTES)) {
    const [own, other] = [labels.get(source) as string, label].map((name) => printable(name));
    context.note(`The object of ${source.name} is named ${own}, since ${other} in the table came from another file.`);
  }
  return labels;
}

/** By the number of each probe, what the table has of it. */
async function lookUp(
  context: JobContext,
  stored: DataFrame,
  probes: { label: string; pings: Pick<PingColumns, 'ts' | 'lat' | 'lon'> }[],
): Promise<Map<number, Evidence>> {
  if (probes.length === 0) return new Map();
  const numbers = (of: (pings: (typeof probes)[0]['pings']) => number): Float64Array =>
    Float64Array.from(probes, ({ pings }) => of(pings));
  const asked = fromBatch(context.session, PROBE_COLUMNS, {
    probe: Float64Array.from(probes.keys()),
    object_id: probes.map(({ label }) => label),
    fromS: numbers(({ ts }) => Math.min(...ts)),
    toS: numbers(({ ts }) => Math.max(...ts)),
    atS: numbers(({ ts }) => ts[0]),
    y: numbers(({ lat }) => lat[0]),
    x: numbers(({ lon }) => lon[0]),
  });
  const { ts, lat, lon, fromS, toS, atS, x, y } = cols('ts', 'lat', 'lon', 'fromS', 'toS', 'atS', 'x', 'y');
  const timeS = fn.unix_micros(ts).dividedBy(1e6);
  const isThen = fn.coalesce(fn.abs(timeS.minus(atS)).lt(1e-3), ts.isNull().and(atS.isNull()));
  const rows = await context.collect<{ probe: number; same: number; busy: number }>(
    stored
      .join(asked, ['object_id'])
      .groupBy('probe')
      .agg({ same: fn.count_if(isThen.and(lat.eq(y)).and(lon.eq(x))), busy: fn.count_if(timeS.between(fromS, toS)) }),
  );
  return new Map(rows.map(({ probe, same, busy }) => [probe, { hasSamePing: same > 0, isBusy: busy > 0 }]));
}
