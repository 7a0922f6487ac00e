import { InputError } from '../../errors.ts';
import type { Feature } from '../features/feature.ts';
import { readFeatures } from '../features/read-features.ts';
import { detectFormat } from '../format.ts';
import { isJsonLines, type JsonItem, readJsonItems } from '../json.ts';
import type { Source } from '../source.ts';
import { openText } from '../text.ts';
import { openDelimited } from './delimited.ts';
import type { IsKnownName } from './dialect.ts';
import { objectTable } from './objects.ts';
import type { Table } from './table.ts';

const FEATURE_FORMATS = { geojson: 'GeoJSON', kml: 'KML', shapefile: 'shapefile' };
const FEATURES_PER_BATCH = 256;

/** Opens a file of any format as a table. Features have their properties as columns, and a `geometry` as JSON. */
export async function openTable(source: Source, isKnown: IsKnownName, encoding?: string): Promise<Table> {
  if (source.table) return source.table;
  const format = await detectFormat(source, encoding);
  switch (format) {
    case 'delimited':
      return openDelimited(source, isKnown, encoding);
    case 'parquet':
      // Its decompressors take a tenth of a second to load.
      return (await import('./parquet.ts')).openParquet(source);
    case 'json': {
      const text = await openText(source, encoding);
      const describe = (): string => `${isJsonLines(source, text) ? 'JSON Lines' : 'JSON'}, ${text.encoding}`;
      return objectTable(source.name, describe, (tally) => readJsonItems(source, text, tally));
    }
    case 'gpx':
    case 'plt':
      throw new InputError(`${source.name} is not a table.`);
    default: {
      const table = await objectTable(
        source.name,
        () => FEATURE_FORMATS[format],
        (tally) => featureItems(readFeatures(source, tally, encoding)),
      );
      return { ...table, ofFeatures: true };
    }
  }
}

async function* featureItems(features: AsyncIterable<Feature>): AsyncGenerator<JsonItem[]> {
  const items: JsonItem[] = [];
  for await (const { id, properties, geometry, line } of features) {
    items.push({ value: { ...(id === undefined ? {} : { 'feature id': id }), ...properties, geometry }, line });
    if (items.length === FEATURES_PER_BATCH) yield items.splice(0);
  }
  yield items;
}
