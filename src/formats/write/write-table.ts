import { InputError } from '../../errors.ts';
import { nameParts } from '../source.ts';
import { csvChunks } from './csv.ts';
import { gpxChunks } from './gpx.ts';
import { geoJsonChunks, jsonLinesChunks } from './json.ts';
import { kmlChunks } from './kml.ts';
import type { Batches } from './values.ts';
import { type Chunks, writeWholeFile } from './whole-file.ts';

export type ExportFormat = 'csv' | 'jsonl' | 'geojson' | 'kml' | 'gpx' | 'parquet' | 'gpkg';

const WRITERS: Record<ExportFormat, (batches: Batches, name: string) => Chunks> = {
  csv: csvChunks,
  jsonl: jsonLinesChunks,
  geojson: geoJsonChunks,
  kml: kmlChunks,
  gpx: gpxChunks,
  async *gpkg(batches, name) {
    yield* (await import('./geopackage.ts')).geoPackageChunks(batches, name);
  },
  async *parquet(batches) {
    yield* (await import('./parquet.ts')).parquetChunks(batches);
  },
};

/** The format that a file's extension asks for. */
export function exportFormat(path: string): ExportFormat {
  const extension = nameParts(path).extension.replace('ndjson', 'jsonl').replace('geoparquet', 'parquet');
  if (!/\.(bz2|zstd?)$/i.test(path) && Object.hasOwn(WRITERS, extension)) return extension as ExportFormat;
  const known = Object.keys(WRITERS).map((format) => `.${format}`);
  throw new InputError(`Cannot tell a format from the name ${path}. End it in one of ${known.join(', ')}.`);
}

export const needsGeometry = (format: ExportFormat): boolean => ['geojson', 'kml', 'gpx'].includes(format);

/** Formats for maps, in which rows that name an edge are drawn as that edge. */
export const isForMaps = (format: ExportFormat): boolean => needsGeometry(format) || format === 'gpkg';

/** Streams a result into a file, whole or not at all, in the format of its extension. Gives the number of rows. */
export async function writeTable(path: string, batches: Batches): Promise<number> {
  let rows = 0;
  async function* counted(): Batches {
    for await (const batch of batches) {
      rows += batch.numRows;
      yield batch;
    }
  }
  await writeWholeFile(path, WRITERS[exportFormat(path)](counted(), nameParts(path).stem));
  return rows;
}
