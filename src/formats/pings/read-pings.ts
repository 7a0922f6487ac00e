import { MISSED_FIXES } from '../records/convert.ts';
import type { Columns } from '../records/fields.ts';
import type { ReadLog } from '../records/read-log.ts';
import { convertSources, type Opened } from '../records/read-records.ts';
import type { Source } from '../source.ts';
import { EMPTY_LINE, REPEATED_PATH } from './geometries.ts';
import { objectLabels } from './labels.ts';
import { openPings, type PingFields, type PingOptions } from './open-pings.ts';
import { type PING_FIELDS, PLAUSIBLE, type VERTEX_FIELDS } from './ping-fields.ts';
import { MARKER, positionsDigest, REPEATED } from './tracks.ts';

/** The columns of the table `pings`, and `in_line`, which is a number for the vertices of lines and tracks. */
export type PingColumns = Columns<typeof PING_FIELDS> & { seq: Float64Array; in_line?: Float64Array };

export interface PingBatch {
  source: Source;
  length: number;
  columns: PingColumns;
}

/** Reasons to drop a row that do not suggest that the file was misread. */
export const HARMLESS_REASONS = [...MISSED_FIXES, REPEATED, MARKER, EMPTY_LINE, REPEATED_PATH];

/** Streams the pings of files in any format. Bad rows are dropped and counted in `log`; repeated rows are not. */
export async function* readPings(
  sources: readonly Source[],
  options: PingOptions,
  log: ReadLog,
  labels = objectLabels(sources),
): AsyncGenerator<PingBatch> {
  const open = (source: Source): Promise<Opened<PingFields>> =>
    openPings(source, labels.get(source) as string, sources.length > 1, options);

  let file = { source: sources[0], seq: 0, mark: '' };
  for await (const { source, batch } of convertSources(sources, open, options, log)) {
    if (source !== file.source) file = { source, seq: 0, mark: '' };
    const {
      elapsed_s: elapsedS,
      seq: ownSeq,
      ...columns
    } = batch.columns as Columns<typeof VERTEX_FIELDS> & { seq?: Float64Array };
    const { object_id: objectIds, trip_id: tripIds, ts, utc_offset_s: offsetS } = columns;
    const label = labels.get(source) as string;
    file.mark ||= positionsDigest(columns.lat.subarray(0, 100), columns.lon.subarray(0, 100)).toString('hex', 0, 3);

    for (const [name, [min, max]] of Object.entries(PLAUSIBLE)) {
      emptyOutside(columns[name as keyof typeof PLAUSIBLE], min, max);
    }
    const seq = new Float64Array(batch.length);
    for (let row = 0; row < batch.length; row++) {
      seq[row] = ownSeq ? Math.trunc(ownSeq[row]) : file.seq++;
      objectIds[row] ??= label;
      if (elapsedS?.[row] > 0) ts[row] += elapsedS[row];
      // Without times no gap can end a trip, so all that a file has of an object is one trip.
      if (Number.isNaN(ts[row])) tripIds[row] ??= `${objectIds[row]}-${file.mark}`;
      if (Number.isNaN(offsetS[row])) offsetS[row] = batch.utcOffsetS[row];
    }
    yield { source, length: batch.length, columns: { ...columns, seq, in_line: elapsedS?.map(Math.sign) } };
  }
}

function emptyOutside(values: Float64Array, min: number, max: number): void {
  for (let row = 0; row < values.length; row++) if (values[row] < min || values[row] > max) values[row] = NaN;
}
