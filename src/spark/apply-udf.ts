import { createHash, randomUUID } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import {
  col,
  type Column,
  countDistinct,
  countRows,
  type DataFrame,
  fn,
  Gauge,
  quoteText,
  when,
} from '../connect/index.ts';
import { TragittoError } from '../errors.ts';
import { packageFile } from '../package-files.ts';
import { type AnyUdf, CELL_SEPARATOR, END_MARK, type Manifest, type RowSets, type Udf } from '../pipe/udf.ts';
import type { Spark } from './open-spark.ts';
import { decodeCell, encodeCell } from './pipe-columns.ts';

export interface UdfCall<Parameters, Inputs extends RowSets> {
  /** The column that all inputs are grouped by. It comes back as text in every output. */
  key: string;
  /** Each is read twice, to be counted and to be piped: materialize one that is costly or not repeatable. */
  inputs: { [Name in keyof Inputs]: DataFrame };
  parameters: Parameters;
  /** Shipped once; the UDF asks for them by name. */
  files?: Record<string, Uint8Array>;
  /** How many processes to run in all. By default Spark chooses by size. */
  partitions?: number;
  /** Groups share a process when this expression of `col('key')`, which is text, hashes alike. Default: the key. */
  partitionBy?: Column;
  /** The one input is stored with each group's rows together, which saves the shuffle. If they are not, it runs again with one. */
  together?: boolean;
  /** What the inputs should hold. Answers that agree with it are not checked by further queries. */
  expected?: { rows: number; groups: number };
}

/** The rows of each output, and the `answers` that they are unpacked from: each `line` of the pipe, and its `key`. */
export type UdfResult<Outputs extends RowSets> = { [Name in keyof Outputs | 'answers']: DataFrame };

const rowsIn = when(col('rows_in').ne(''), col('rows_in').cast('bigint'));
const ANSWERED = {
  rows: fn.sum(rowsIn),
  answers: fn.count(rowsIn),
  torn: countRows().minus(fn.count_if(col('mark').eq(END_MARK))),
};

/** How the caller runs the plans. */
export interface UdfHost {
  spark: Spark;
  explain: boolean;
  materialize(plan: DataFrame, label: string, options: { schema: string; gauge: Gauge }): Promise<DataFrame>;
}

/** Runs a UDF once for each group, on the executors, and gives its outputs after checking that none is lost. */
export async function applyUdf<Parameters, Inputs extends RowSets, Outputs extends RowSets>(
  host: UdfHost,
  udf: Udf<Parameters, Inputs, Outputs>,
  call: UdfCall<Parameters, Inputs>,
): Promise<UdfResult<Outputs>> {
  const { session } = host.spark;
  const view = `udf_${udf.name.replace(/\W/g, '_')}_${randomUUID().slice(0, 8)}`;
  await inputLines(udf, call).createView(view);

  const outputs = Object.entries(udf.outputs).map(([name, types], set) => ({
    name,
    count: `n${set}`,
    cells: Object.entries(types).map(([column, type], i) => ({ column, type, field: `c${set}_${i}` })),
  }));
  const fields = [
    'key',
    'rows_in',
    ...outputs.flatMap(({ count, cells }) => [count, ...cells.map((c) => c.field)]),
    'mark',
  ];
  const command = host.explain ? `node ${udf.name}` : await ship(host.spark, udf.name, call);
  const delimited = String.raw`ROW FORMAT DELIMITED FIELDS TERMINATED BY '\t'`;
  const schema = fields.map((field) => `${field} STRING`).join(', ');
  const piped = session.sql(
    `SELECT TRANSFORM(line) ${delimited} USING ${quoteText(command)} AS (${schema}) ${delimited} FROM ${view}`,
  );
  const gauge = new Gauge(ANSWERED);
  const lines = await host.materialize(piped, `UDF ${udf.name}`, { schema, gauge });
  const fault = host.explain ? undefined : await checkWhole(udf.name, lines, gauge.values, call);
  if (fault && call.together) return applyUdf(host, udf, { ...call, together: false });
  if (fault) throw new TragittoError(`${fault} No table was changed; run the command again.`);

  const unpacked = outputs.map(({ name, count, cells }) => {
    // Kept this plain: with arithmetic on each cell, the JVM gives up compiling the loop that Spark generates.
    const arrays = Object.fromEntries(cells.map(({ field }) => [field, fn.split(col(field), CELL_SEPARATOR)]));
    const values = cells.map(({ column, type, field }) => [column, decodeCell(col(field).get(col('row')), type)]);
    const rows = lines
      .where(col(count).ne('0'))
      .select({ key: decodeCell(col('key'), 'string'), last: col(count).cast('int').minus(1), ...arrays })
      .select('*', fn.explode_outer(fn.sequence(0, col('last'))).as('row'))
      .select({ [call.key]: col('key'), ...Object.fromEntries(values) });
    return [name, rows];
  });
  const line = fn.concat_ws('\t', ...fields.map((field) => fn.coalesce(col(field), '')));
  return { ...Object.fromEntries(unpacked), answers: lines.select({ key: decodeCell(col('key'), 'string'), line }) };
}

/**
 * One line of text a row, with each group's lines together. Sorting by one number lets Spark use its radix
 * sort, so the order within a group is left to the process. Should two keys share a 64-bit hash, `checkWhole` sees it.
 */
function inputLines(udf: Pick<AnyUdf, 'inputs'>, call: UdfCall<unknown, RowSets>): DataFrame {
  const sets = Object.entries(udf.inputs).map(([name, types], set) => {
    const cells = Object.entries(types).map(([column, type]) => encodeCell(col(column), type));
    return call.inputs[name].select({
      key: col(call.key).cast('string'),
      cells: fn.concat_ws(CELL_SEPARATOR, String(set), ...cells),
    });
  });
  const rows = sets.reduce((all, set) => all.union(set));
  const grouped = call.together
    ? rows
    : rows.repartition([call.partitionBy ?? col('key')], call.partitions).sortWithinPartitions(fn.xxhash64(col('key')));
  return grouped.select({ line: fn.concat_ws(CELL_SEPARATOR, encodeCell(col('key'), 'string'), col('cells')) });
}

/** Sends the bundle and its files, and gives the shell command that runs it. */
async function ship(spark: Spark, name: string, call: UdfCall<unknown, RowSets>): Promise<string> {
  const send = async (label: string, extension: string, bytes: Uint8Array): Promise<string> => {
    const file = `${label}-${createHash('sha256').update(bytes).digest('hex').slice(0, 20)}.${extension}`;
    await spark.files.send(file, bytes);
    return file;
  };
  const bundle = await send(name, 'cjs', await readFile(packageFile('dist', 'bundles', `${name}.cjs`)));
  const manifest: Manifest = { call: randomUUID(), parameters: call.parameters, files: {} };
  for (const [label, bytes] of Object.entries(call.files ?? {}))
    manifest.files[label] = await send(label, 'bin', bytes);
  // Only the folder of this session has this manifest.
  const manifestFile = await send('call', 'json', Buffer.from(JSON.stringify(manifest)));
  const node = await spark.nodeCommand();
  return `set -- ${spark.files.folder}/${manifestFile}; exec ${node} --max-semi-space-size=16 "$(dirname "$1")/${bundle}" "$1"`;
}

/** `TRANSFORM` notices only a failed exit, so the process answers every group with the rows that it read. */
async function checkWhole(
  name: string,
  lines: DataFrame,
  { rows, answers, torn }: Record<keyof typeof ANSWERED, number>,
  { inputs, expected }: UdfCall<unknown, RowSets>,
): Promise<string | undefined> {
  if (torn === 0 && rows === expected?.rows && answers === expected.groups) return undefined;
  const [[{ groups }], ...counts] = await Promise.all([
    lines
      .groupBy()
      .agg({ groups: countDistinct(col('key')) })
      .collect<{ groups: number }>(),
    ...Object.values(inputs).map((input) => input.count()),
  ]);
  const sent = counts.reduce((sum, count) => sum + count, 0);
  if (torn === 0 && rows === sent && answers === groups) return undefined;
  return (
    `The UDF ${name} was sent ${sent} rows and answered for ${rows}, in ${answers} answers to ` +
    `${groups} groups with ${torn} broken lines.`
  );
}
