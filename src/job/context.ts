import type { z } from 'zod';
import {
  type Batch,
  type Column,
  type ColumnOrName,
  type ColumnTypes,
  col,
  countRows,
  type DataFrame,
  fromBatch,
  schemaOf,
  type Session,
} from '../connect/index.ts';
import type { RowSets, Udf } from '../pipe/udf.ts';
import { applyUdf, type UdfCall, type UdfHost, type UdfResult } from '../spark/apply-udf.ts';
import type { Spark } from '../spark/open-spark.ts';
import type { Tables } from '../tables/tables.ts';
import type { Rows } from '../tables/write-folder.ts';
import type { CommonOptions } from './common-options.ts';
import { RunContext } from './run-context.ts';
import type { Listener, Summary } from './summary.ts';
import { together } from './together.ts';
import { inParts } from './upload.ts';

/** What a job does: all that another job needs in order to run it as a part of its own. */
export interface Work<Schema extends z.ZodObject, Details extends object> {
  /** Every parameter has a `.describe()`. `maxGap` becomes `--max-gap`. */
  parameters: Schema;
  /** Refuses bad input, such as a missing file, before Spark is started. */
  check?(parameters: z.output<Schema>): void | Promise<void>;
  /** What it returns joins the summary, so it must be plain JSON. */
  run(context: JobContext, parameters: z.output<Schema>): Promise<Details>;
}

/** What a job works with. With `explain`, every method here shows plans and neither runs nor writes them. */
export class JobContext extends RunContext {
  readonly session: Session;

  constructor(
    readonly spark: Spark,
    readonly tables: Tables,
    /** `givenZone` is that of --time-zone, or else of the database's days. */
    readonly options: CommonOptions & { givenZone?: string },
    parameters: object,
    summary: Summary,
    listener: Listener,
    signal?: AbortSignal,
  ) {
    super(options, parameters, summary, listener, signal);
    this.session = spark.session;
  }

  /** The zone that the user gave, or else the one that an earlier job left. */
  zoneOr(inherited: string | undefined): string {
    return this.options.givenZone ?? inherited ?? this.timeZone;
  }

  /** Runs another job as a part of this one: they share the summary, and their tables are switched in together. */
  async run<Schema extends z.ZodObject, Details extends object>(
    job: Work<Schema, Details>,
    parameters: z.input<Schema>,
  ): Promise<Details> {
    const parsed = job.parameters.parse(parameters);
    await job.check?.(parsed);
    return job.run(this, parsed);
  }

  /** Runs two independent parts of a job at once. Each times its own steps; `main` shows its progress and gives the result. */
  async sideBySide<T>(main: () => Promise<T>, other: (context: JobContext) => Promise<unknown>): Promise<T> {
    const lines: string[] = []; // Said after those of `main`, whichever ends first.
    const [result] = await together(main(), other(this.branch({ lines }, { onNote: this.listener.onNote })));
    this.say(...lines);
    return result;
  }

  /** A context that times its own steps, and has these parts of the summary for itself. */
  branch(own: Partial<Summary>, listener: Listener = {}): JobContext {
    const { spark, tables, options, parameters, summary } = this;
    return new JobContext(spark, tables, options, parameters, { ...summary, ...own }, listener, this.signal);
  }

  /** The rows of a small result; none when explaining. */
  async collect<Row>(plan: DataFrame): Promise<Row[]> {
    return this.explain ? [] : plan.collect<Row>();
  }

  /** Numeric aggregates over all rows, with 0 for null. */
  async measure<Name extends string>(plan: DataFrame, aggregates: Record<Name, Column>): Promise<Record<Name, number>> {
    const [row] = await this.collect<Record<string, number | null>>(plan.groupBy().agg(aggregates));
    return Object.fromEntries(Object.keys(aggregates).map((name) => [name, row?.[name] ?? 0])) as Record<Name, number>;
  }

  /** The number of rows, or another aggregate, for each value of a column but null. */
  async countBy(plan: DataFrame, by: ColumnOrName, count: Column = countRows()): Promise<Record<string, number>> {
    const counts = plan.groupBy({ value: typeof by === 'string' ? col(by) : by }).agg({ count });
    const rows = await this.collect<{ value: string | null; count: number }>(counts);
    const sorted = rows.filter((row) => row.value !== null).sort((a, b) => b.count - a.count);
    return Object.fromEntries(sorted.map((row) => [row.value, row.count]));
  }

  /** Rows of this process, in bounded memory, as plans that can each be written once. Explaining reads none. */
  send<T extends ColumnTypes>(types: T, batches: AsyncIterable<Batch<T>> | Iterable<Batch<T>>): Rows {
    return inParts(this.session, types, this.explain ? [] : batches, (rows) => this.listener.onProgress?.(rows));
  }

  /** Sends rows into scratch files, for a plan to read. */
  async upload<T extends ColumnTypes>(
    types: T,
    batches: AsyncIterable<Batch<T>> | Iterable<Batch<T>>,
  ): Promise<DataFrame> {
    if (this.explain) return fromBatch(this.session, types, {});
    return this.tables.materialize(this.send(types, batches), 'upload', { schema: schemaOf(types) });
  }

  /** Runs a UDF on each group of rows, on the executors, and gives its outputs. */
  applyUdf<Parameters, Inputs extends RowSets, Outputs extends RowSets>(
    udf: Udf<Parameters, Inputs, Outputs>,
    call: UdfCall<Parameters, Inputs>,
  ): Promise<UdfResult<Outputs>> {
    const materialize: UdfHost['materialize'] = (...given) => this.tables.materialize(...given);
    return applyUdf({ spark: this.spark, explain: this.explain, materialize }, udf, call);
  }
}
