import { type Field, Type } from '@uwdata/flechette';
import { col, type ColumnOrName, type DataFrame, fn, lit, quoteName } from '../../../src/connect/index.ts';
import { InputError } from '../../../src/errors.ts';
import { hasGeometry } from '../../../src/formats/write/features.ts';
import { trackOrder } from '../../../src/formats/write/gpx.ts';
import { exportFormat, needsGeometry, writeTable } from '../../../src/formats/write/write-table.ts';
import type { JobContext } from '../../../src/job/context.ts';
import { inPages, type Sizes } from './pages.ts';

export interface ExportOptions {
  /** By default all columns, from the left, which is the order of the key in our tables. */
  orderBy?: ColumnOrName[];
  pageBytes?: number;
}

/**
 * Streams the rows of a plan into a file on this machine, in the format of its extension, and gives their number.
 * The plan is run more than once: materialize one that is costly.
 */
export async function exportPlan(
  context: JobContext,
  plan: DataFrame,
  file: string,
  options: ExportOptions = {},
): Promise<number> {
  const format = exportFormat(file);
  const fields = await fieldsOf(plan);
  if (needsGeometry(format) && !hasGeometry(fields.map(({ name }) => name))) {
    throw new InputError(
      `Cannot write ${file}: the rows have neither wkt nor lat and lon. Export them as .csv instead.`,
    );
  }
  const ofTracks = format === 'gpx' ? trackOrder(fields.map(({ name }) => name)) : undefined;
  const order = ofTracks ?? options.orderBy ?? fields.filter(isSortable).map(({ name }) => quoteName(name));
  const sorted = (page: DataFrame): DataFrame => (order.length > 0 ? page.orderBy(...order) : page);
  if (context.explain) {
    context.summary.plans.push({ name: file, plan: await sorted(plan).explain() });
    return 0;
  }

  const first = fields.find(({ name }) => order[0] === name || order[0] === quoteName(name));
  const rows = await writeTable(
    file,
    inPages(context.session, plan, sorted, sizesOf(plan, fields, first), options.pageBytes),
  );
  context.wroteFile(file);
  return rows;
}

export async function fieldsOf(plan: DataFrame): Promise<Field[]> {
  let fields: Field[] = [];
  for await (const batch of plan.limit(0).batches()) fields = batch.schema.fields;
  return fields;
}

function isSortable({ type }: Field): boolean {
  return type.typeId !== Type.Map && (!('children' in type) || type.children.every(isSortable));
}

function sizesOf(plan: DataFrame, fields: Field[], key: Field | undefined): Sizes {
  const bytes = fields
    .filter(({ type }) => type.typeId === Type.Utf8)
    .reduce((sum, { name }) => sum.plus(fn.coalesce(fn.octet_length(col(quoteName(name))), 0)), lit(7 * fields.length));
  const isRanged = key && [Type.Utf8, Type.Int].some((typeId) => typeId === key.type.typeId);
  return { rows: plan, bytes, key: isRanged ? col(quoteName(key.name)) : undefined };
}
