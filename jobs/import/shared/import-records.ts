import type { Batch, ColumnTypes, DataFrame } from '../../../src/connect/index.ts';
import type { Fields } from '../../../src/formats/records/fields.ts';
import { convertSources, type Opened, openRecords } from '../../../src/formats/records/read-records.ts';
import { knownNames } from '../../../src/formats/records/recognise.ts';
import type { Source } from '../../../src/formats/source.ts';
import type { Table } from '../../../src/formats/table/table.ts';
import type { JobContext } from '../../../src/job/context.ts';
import { columnTypes } from './column-types.ts';
import { openInputs } from './inputs.ts';
import type { ReadingParameters } from './parameters.ts';
import { reported } from './report.ts';

/**
 * Reads `fields` from files, cluster URIs and tables, and reports how, with the rows dropped under `noun`.
 * The result has a column for each field, a boolean being 1 or 0, and `utc_offset_s` for the first time among them.
 * `recognise` replaces the usual recognition of columns, and may reshape the table.
 */
export function importRecords(
  context: JobContext,
  noun: string,
  fields: Fields,
  { source: inputs, ...parameters }: ReadingParameters,
  recognise?: (table: Table) => Opened<Fields> | Promise<Opened<Fields>>,
): Promise<DataFrame> {
  const options = { ...parameters, timeZone: context.timeZone };
  const open = (source: Source): Promise<Opened<Fields>> => openRecords(source, fields, options, recognise);
  return reported(context, { noun, source: inputs }, async (log) => {
    const isKnown = knownNames(fields, options.column);
    const { sources, plans } = await openInputs(context, inputs, { isKnown, open, options, log });
    async function* batches(): AsyncGenerator<Batch<ColumnTypes>> {
      for await (const { batch } of convertSources(sources, open, options, log)) {
        yield { utc_offset_s: batch.utcOffsetS, ...batch.columns };
      }
    }
    const frames = plans.map(({ rows }) => rows);
    if (sources.length > 0)
      frames.push(await context.upload({ utc_offset_s: 'int', ...columnTypes(fields) }, batches()));
    return frames.reduce((all, next) => all.union(next));
  });
}
