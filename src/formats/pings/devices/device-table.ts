import type { Source } from '../../source.ts';
import { type RowBatch, sampled, type Table } from '../../table/table.ts';
import type { Tally } from '../../tally.ts';
import { VERTEX_COLUMNS } from '../tracks.ts';

/** The pings of a format that fixes their fields, as rows of `VERTEX_COLUMNS`. Times are UTC unless they say otherwise. */
export function deviceTable(
  source: Source,
  manner: string,
  batches: (tally: Tally) => AsyncIterable<RowBatch>,
): Promise<Table> {
  return sampled({
    name: source.name,
    columns: VERTEX_COLUMNS,
    utc: true,
    fixedColumns: true,
    inWgs84: true,
    describe: () => manner,
    batches,
  });
}
