import type { Batch, ColumnType, ColumnTypes, DataFrame } from '../../src/connect/index.ts';
import { findSources } from '../../src/formats/find-sources.ts';
import { TABLE_EXTENSIONS } from '../../src/formats/format.ts';
import type { Field, Fields } from '../../src/formats/records/fields.ts';
import { readRecords } from '../../src/formats/records/read-records.ts';
import type { JobContext } from '../framework/context.ts';
import type { ReadingParameters } from './parameters.ts';
import { reported } from './report.ts';

const COLUMN_TYPES: Partial<Record<Field['type'], ColumnType>> = { text: 'string', time: 'timestamp' };

export const columnTypes = (fields: Fields): ColumnTypes =>
  Object.fromEntries(Object.entries(fields).map(([name, { type }]) => [name, COLUMN_TYPES[type] ?? 'double']));

/**
 * Reads `fields` from files, cluster URIs and tables, and reports how, with the rows dropped under `noun`.
 * The result has a column for each field, a boolean being 1 or 0, and `utc_offset_s` for the first time among them.
 */
export function importRecords(
  context: JobContext,
  noun: string,
  fields: Fields,
  { source, ...parameters }: ReadingParameters,
): Promise<DataFrame> {
  const options = { ...parameters, timeZone: context.timeZone };
  return reported(context, { noun, source }, async (log) => {
    const sources = await findSources(source, TABLE_EXTENSIONS);
    async function* batches(): AsyncGenerator<Batch<ColumnTypes>> {
      for await (const { columns, utcOffsetS } of readRecords(sources, fields, options, log)) {
        yield { utc_offset_s: utcOffsetS, ...columns };
      }
    }
    return context.upload({ utc_offset_s: 'int', ...columnTypes(fields) }, batches());
  });
}
