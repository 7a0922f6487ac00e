import { InputError } from '../../errors.ts';
import { detectFormat } from '../format.ts';
import { GEOMETRY } from '../records/fields.ts';
import { knownNames } from '../records/recognise.ts';
import type { Source } from '../source.ts';
import { geometryReader } from '../table/geometry-cells.ts';
import { openTable } from '../table/open-table.ts';
import type { Tally } from '../tally.ts';
import type { Feature } from './feature.ts';
import { FEATURE_FORMATS, type FileOptions, isFeatureFormat } from './feature-formats.ts';
import { parseGeometry } from './geometry-text.ts';

/** Streams, in WGS 84, the features of GeoJSON, KML or a shapefile, or the rows of any table that has a geometry. */
export async function* readFeatures(source: Source, tally: Tally, options: FileOptions = {}): AsyncGenerator<Feature> {
  const format = await detectFormat(source, options.encoding);
  if (isFeatureFormat(format)) return yield* FEATURE_FORMATS[format].read(source, tally, options);

  const table = await openTable(source, knownNames({ geometry: GEOMETRY }), options);
  const geometries = [...table.columns.keys()].filter((index) =>
    table.sample.slice(0, 20).some((row) => parseGeometry(`${row[index] ?? ''}`)),
  );
  // A table of areas often has their centres too.
  const size = (index: number): number => table.sample.reduce((sum, row) => sum + `${row[index]}`.length, 0);
  const column = table.geometry?.column ?? geometries.sort((a, b) => size(b) - size(a))[0];
  if (column === undefined) {
    throw new InputError(`${source.name} has no geometry: no column holds WKT, WKB or GeoJSON.`);
  }
  const read = await geometryReader(table, column, options.crs);
  const others = [...table.columns.entries()].filter(([index]) => index !== column && !geometries.includes(index));
  for await (const { rows, lines } of table.batches(tally)) {
    for (const [at, row] of rows.entries()) {
      const { 'feature id': id, ...properties } = Object.fromEntries(
        others.map(([index, name]) => [name.replace(/^properties\./, ''), row[index]]),
      );
      yield { id, properties, geometry: read(row[column]), line: lines[at] };
    }
  }
}
