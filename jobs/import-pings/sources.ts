import type { Batch, ColumnTypes, DataFrame } from '../../src/connect/index.ts';
import { findSources } from '../../src/formats/find-sources.ts';
import { TABLE_EXTENSIONS } from '../../src/formats/format.ts';
import type { PingOptions } from '../../src/formats/pings/open-pings.ts';
import { PING_FIELDS } from '../../src/formats/pings/ping-fields.ts';
import { readPings } from '../../src/formats/pings/read-pings.ts';
import { RepeatWatch } from '../../src/formats/pings/repeats.ts';
import type { ReadLog } from '../../src/formats/records/read-log.ts';
import type { JobContext } from '../framework/context.ts';
import { columnTypes } from '../importing/import-records.ts';

const TYPES = { ...columnTypes(PING_FIELDS), utc_offset_s: 'int', seq: 'bigint', in_line: 'int' } as const;

/** The pings of all sources, with `in_line` set on the vertices of lines and tracks. */
export async function readSources(
  context: JobContext,
  inputs: string[],
  options: PingOptions,
  log: ReadLog,
): Promise<{ rows: DataFrame; mayRepeat: boolean }> {
  const sources = await findSources(inputs, TABLE_EXTENSIONS);
  const watch = new RepeatWatch();
  async function* batches(): AsyncGenerator<Batch<ColumnTypes>> {
    for await (const { columns } of readPings(sources, options, log)) {
      watch.see(columns);
      yield columns;
    }
  }
  const rows = await context.upload<ColumnTypes>(TYPES, batches());
  return { rows, mayRepeat: watch.mayRepeat };
}
