import { InputError } from '../../errors.ts';
import type { Feature } from '../features/feature.ts';
import { FEATURE_FORMATS, type FileOptions } from '../features/feature-formats.ts';
import { detectFormat } from '../format.ts';
import type { JsonItem } from '../json.ts';
import type { Source } from '../source.ts';
import { openText } from '../text.ts';
import { openDelimited } from './delimited.ts';
import type { IsKnownName } from './dialect.ts';
import { withPartitions } from './inherited-columns.ts';
import { openJson } from './json-table.ts';
import { objectTable } from './objects.ts';
import { openRecorderLog } from './owntracks.ts';
import type { Table } from './table.ts';
import { openTimeline } from './timeline.ts';

const FEATURES_PER_BATCH = 256;

/**
 * Opens a file of any format as a table. Features have their properties as columns, and a `geometry` as JSON, in
 * WGS 84. Binary cells are hexadecimal.
 */
export async function openTable(source: Source, isKnown: IsKnownName, options: FileOptions = {}): Promise<Table> {
  return source.table ?? withPartitions(await openFile(source, isKnown, options), source);
}

async function openFile(source: Source, isKnown: IsKnownName, options: FileOptions): Promise<Table> {
  const { encoding } = options;
  const format = await detectFormat(source, encoding);
  switch (format) {
    case 'delimited':
      return openDelimited(source, isKnown, encoding);
    case 'parquet':
      // Its decompressors take a tenth of a second to load.
      return (await import('./parquet.ts')).openParquet(source);
    case 'geopackage':
      return (await import('./geopackage.ts')).openGeoPackage(source);
    case 'json':
      return openJson(source, await openText(source, encoding), isKnown);
    case 'timeline':
      return openTimeline(source, await openText(source, encoding), isKnown);
    case 'recorder':
      return openRecorderLog(source, await openText(source, encoding));
    case 'xlsx':
      return (await import('./workbook.ts')).openWorkbook(source, isKnown);
    case 'gtfs-realtime':
      return (await import('./gtfs-realtime.ts')).openGtfsRealtime(source);
    case 'gpx':
    case 'tcx':
    case 'fit':
    case 'nmea':
    case 'plt':
      throw new InputError(`${source.name} is ${format.toUpperCase()}, not a table. It is read by import pings.`);
    default: {
      const { name, read } = FEATURE_FORMATS[format];
      const table = await objectTable(
        source.name,
        () => name,
        (tally) => featureItems(read(source, tally, options)),
      );
      const column = table.columns.indexOf('geometry');
      return { ...table, ofFeatures: true, geometry: column < 0 ? undefined : { column, isConverted: true } };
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
