// How to tell that stored roads are those of a file, and that nobody has changed them since.
import { createHash } from 'node:crypto';
import { createReadStream, existsSync, statSync } from 'node:fs';
import { col, countRows, type DataFrame, fn, Gauge } from '../../src/connect/index.ts';
import type { Source } from '../../src/formats/source.ts';
import type { JobContext } from '../../src/job/context.ts';
import { buildDigest } from '../../src/package-files.ts';
import { definitionOf } from '../../src/tables/definitions.ts';

export const ROAD_TABLES = ['road_edges', 'turn_restrictions'] as const;
type RoadTable = (typeof ROAD_TABLES)[number];
const SHAPEFILE_PARTS = ['dbf', 'prj', 'cpg'];

/** What the two tables record. */
export interface RoadFacts {
  /** The digest of its rows as they were written. */
  rows?: string;
  /** In `road_edges`, the digest of the files, the options and the code that gave them. */
  source?: string;
}

export async function digestSources(sources: Source[], options: object): Promise<string> {
  const digest = createHash('sha256').update(JSON.stringify([buildDigest(), options]));
  for (const source of sources) {
    const parts = source.extension === 'shp' ? SHAPEFILE_PARTS.map((extension) => source.sibling(extension)) : [];
    for (const file of [source, ...(await Promise.all(parts))]) {
      digest.update(JSON.stringify([file?.stem, file?.part]));
      for await (const bytes of file ? packedBytes(file) : []) digest.update(bytes);
    }
  }
  return digest.digest('hex').slice(0, 32);
}

/** A compressed file need not be unpacked to be recognised. */
function packedBytes(source: Source): AsyncIterable<Buffer> {
  const isFile = existsSync(source.name) && statSync(source.name).isFile();
  return isFile ? createReadStream(source.name) : source.bytes();
}

/** Gives a digest of a table's rows, in whatever order they are. It has 52 bits, which a number holds. */
export function rowsGauge(table: RoadTable): Gauge<'count' | 'hash'> {
  const columns = definitionOf(table).columns.map(({ name }) => col(name));
  return new Gauge({ count: countRows(), hash: fn.bit_xor(fn.shiftright(fn.xxhash64(...columns), 12)) });
}

export function digestOf({ count, hash }: Record<'count' | 'hash', number | null>): string {
  return `${count}_${hash ?? 0}`;
}

const measured = new WeakMap<object, Promise<string>>();

/** Of the rows as they are now: SQL may have changed them without changing what the tables record. */
export async function digestRoads(context: JobContext): Promise<string> {
  const { tables } = context;
  if (ROAD_TABLES.every((table) => table in tables.written)) return recordedDigest(context);
  const measure = async (): Promise<string> => {
    const plans: DataFrame[] = [];
    for (const [place, table] of ROAD_TABLES.entries()) {
      plans.push((await tables.readQuietly(table)).groupBy().agg(rowsGauge(table).aggregates).withColumns({ place }));
    }
    const rows = await context.collect<Record<'count' | 'hash' | 'place', number>>(plans[0].union(plans[1]));
    return rows
      .sort((a, b) => a.place - b.place)
      .map(digestOf)
      .join();
  };
  const version = (await tables.info('road_edges')) ?? {};
  if (!measured.has(version)) measured.set(version, measure());
  return measured.get(version)!;
}

async function recordedDigest({ tables }: JobContext): Promise<string> {
  const infos = await Promise.all(ROAD_TABLES.map((table) => tables.info<RoadFacts>(table)));
  return infos.map((info) => info?.facts.rows).join();
}

/** True when importing the source with this digest would give the rows that are stored. */
export async function areRoadsStored(context: JobContext, source: string): Promise<boolean> {
  const { tables } = context;
  if (!tables.has('turn_restrictions') || (await tables.info<RoadFacts>('road_edges'))?.facts.source !== source)
    return false;
  return (await digestRoads(context)) === (await recordedDigest(context));
}
