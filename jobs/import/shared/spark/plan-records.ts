import {
  col,
  type Column,
  countRows,
  type DataFrame,
  fn,
  lit,
  type Named,
  when,
} from '../../../../src/connect/index.ts';
import { missingReason, NO_FIX, OUT_OF_RANGE, unreadableReason } from '../../../../src/formats/records/convert.ts';
import type { Fields } from '../../../../src/formats/records/fields.ts';
import { positionSlots, type Slot } from '../../../../src/formats/records/layout.ts';
import { TOO_WIDE } from '../../../../src/formats/table/delimited.ts';
import type { Tally } from '../../../../src/formats/tally.ts';
import type { JobContext } from '../../../../src/job/context.ts';
import { columnTypes } from '../column-types.ts';
import type { FrameTable } from './frame-table.ts';
import { planSlot } from './values.ts';

/** Rows that are not data, and so are not counted. */
const HEADER = 'header';
const BLANK = 'blank';

/**
 * The plan that converts rows as the Converter does, after counting those that it drops into `tally`.
 * Undefined, with nothing counted, where a plan cannot read them or the files do not share one header.
 */
export async function planRecords(
  context: JobContext,
  rows: FrameTable,
  fields: Fields,
  slots: Slot[],
  tally: Tally,
): Promise<DataFrame | undefined> {
  const { text } = rows;
  const prepared: Named = { file: fn.input_file_name() };
  const values: Named = Object.fromEntries(
    Object.entries(columnTypes(fields)).map(([name, type]) => [name, lit(null).cast(type)]),
  );
  const faults: [Column, string][] = [];
  let utcOffsetS: Column | undefined;
  if (text) {
    const own = rows.columns.filter((_, index) => !rows.table.inherited?.has(index));
    const isBlank = fn.trim(fn.concat_ws('', ...own.map(({ value }) => value))).eq('');
    prepared.misshapen = when(text.isHeader, HEADER, text.isTooWide, TOO_WIDE, isBlank, BLANK);
  }
  for (const slot of slots) {
    const plan = planSlot(slot, rows, context.timeZone);
    if (!plan) return undefined;
    const { name, field } = slot;
    const [cell, missing] = [`cell_${name}`, `missing_${name}`];
    Object.assign(prepared, { [cell]: plan.prepared, [missing]: plan.isMissing });
    values[name] = plan.value(col(cell), cell);
    if (plan.zone) prepared.zone = plan.zone;
    utcOffsetS ??= plan.utcOffsetS?.(col(cell), col(name));
    // A row without any position is a missed fix, whatever else it lacks.
    if (field.type === 'longitude' && field.required)
      faults.unshift([col('missing_lat').and(col(missing)), missingReason('lat')]);
    if (field.required) faults.push([col(name).isNull().and(col(missing)), missingReason(name)]);
    if (field.required || slot.time) faults.push([col(name).isNull().and(col(missing).not()), unreadableReason(name)]);
  }
  const [lat, lon] = positionSlots(slots)?.map(({ name }) => col(name)) ?? [];
  if (lat) faults.push([lat.eq(0).and(lon.eq(0)), NO_FIX], [fn.abs(lat).gt(90).or(fn.abs(lon).gt(180)), OUT_OF_RANGE]);

  const reason = fn.coalesce(
    text ? col('misshapen') : lit(null).cast('string'),
    ...faults.map(([test, why]) => when(test, why)),
  );
  const judged = rows.frame.select(prepared).withColumns(values).withColumns({ reason });
  const counts = await context.collect<{ reason: string | null; count: number; file: string }>(
    judged.groupBy('reason').agg({ count: countRows(), file: fn.min(col('file')) }),
  );
  const headers = counts.find((row) => row.reason === HEADER)?.count ?? 0;
  if (!context.explain && headers < (text?.headers ?? 0)) return undefined;
  for (const { reason: why, count, file } of counts) {
    if (why === null) tally.kept += count;
    else if (why !== HEADER && why !== BLANK) tally.dropMany(why, count, file ? [file] : []);
  }

  const ownOffset = 'utc_offset_s' in fields ? [col('utc_offset_s')] : [];
  return judged
    .where(col('reason').isNull())
    .withColumns({ utc_offset_s: fn.coalesce(...ownOffset, utcOffsetS ?? lit(null)).cast('int') })
    .select(...new Set([...Object.keys(fields), 'utc_offset_s']));
}
