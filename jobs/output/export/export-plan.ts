import { type Field, Type } from '@uwdata/flechette';
import { col, type Column, type ColumnOrName, type DataFrame, fn, lit, quoteName } from '../../../src/connect/index.ts';
import { InputError } from '../../../src/errors.ts';
import { hasGeometry } from '../../../src/formats/write/features.ts';
import { trackOrder } from '../../../src/formats/write/gpx.ts';
import { type Batches, EXTRACTION } from '../../../src/formats/write/values.ts';
import { exportFormat, needsGeometry, writeTable } from '../../../src/formats/write/write-table.ts';
import type { JobContext } from '../../../src/job/context.ts';

/** Spark's driver holds a query's whole result while it sends it, so a large export is asked for in pages. */
const PAGE_BYTES = 384 * 2 ** 20;
const SAMPLES_A_PAGE = 100;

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

  async function* batches(): Batches {
    const first = fields.find(({ name }) => order[0] === name || order[0] === quoteName(name));
    for (const page of await pagesOf(plan, fields, first, options.pageBytes ?? PAGE_BYTES)) {
      yield* sorted(page).batches(EXTRACTION);
    }
  }
  const rows = await writeTable(file, batches());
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

/** Cuts a plan into ranges of `key`, in order. Rows are sampled by their size, so each sample stands for equal bytes. */
async function pagesOf(
  plan: DataFrame,
  fields: Field[],
  key: Field | undefined,
  pageBytes: number,
): Promise<DataFrame[]> {
  if (!key || ![Type.Utf8, Type.Int].some((typeId) => typeId === key.type.typeId)) return [plan];
  const column = col(quoteName(key.name));
  const rowBytes = fields
    .filter(({ type }) => type.typeId === Type.Utf8)
    .reduce((sum, { name }) => sum.plus(fn.coalesce(fn.octet_length(col(quoteName(name))), 0)), lit(7 * fields.length));
  const sampled = plan
    .where(
      fn
        .rand(1)
        .times(pageBytes / SAMPLES_A_PAGE)
        .lt(rowBytes),
    )
    .where(column.isNotNull());
  const keys: (string | number | bigint)[] = [];
  for await (const batch of sampled
    .select(column)
    .repartition([], 1)
    .sortWithinPartitions(column)
    .batches(EXTRACTION)) {
    keys.push(...(batch.getChildAt(0) as Iterable<string>));
  }

  const pages = Math.ceil(keys.length / SAMPLES_A_PAGE);
  const bounds = Array.from(
    { length: Math.max(0, pages - 1) },
    (_, i) => keys[Math.floor(((i + 1) * keys.length) / pages)],
  );
  if (bounds.length === 0) return [plan];
  const between = (i: number): Column =>
    i + 1 < bounds.length ? column.ge(bounds[i]).and(column.lt(bounds[i + 1])) : column.ge(bounds[i]);
  return [column.isNull().or(column.lt(bounds[0])), ...bounds.map((_, i) => between(i))].map((range) =>
    plan.where(range),
  );
}
