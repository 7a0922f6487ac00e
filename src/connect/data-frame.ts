import type { ExtractionOptions, Table } from '@uwdata/flechette';
import { randomUUID } from 'node:crypto';
import { Column, type ColumnOrName, expressionOf, lit, type Operand, sortOrderOf } from './column.ts';
import { countRows } from './functions.ts';
import type { Command } from './generated/spark/connect/Command.ts';
import type { Expression } from './generated/spark/connect/Expression.ts';
import type { MlCommandResult__Output } from './generated/spark/connect/MlCommandResult.ts';
import type { Relation } from './generated/spark/connect/Relation.ts';

export type Row = Record<string, unknown>;
/** New columns by name. As everywhere in an expression, a string is a value. */
export type Named = Record<string, Operand>;
export type Selection = ColumnOrName | Named;

const JOIN_TYPES = {
  inner: 'JOIN_TYPE_INNER',
  left: 'JOIN_TYPE_LEFT_OUTER',
  full: 'JOIN_TYPE_FULL_OUTER',
  semi: 'JOIN_TYPE_LEFT_SEMI',
  anti: 'JOIN_TYPE_LEFT_ANTI',
} as const;

export interface CommandResult {
  ml?: MlCommandResult__Output;
  /** The values of the plan's `observe`, with 0 for null. Spark 3.5 sends none, and a later one may not. */
  observed?: Record<string, number>;
}

/** What runs plans: the session. */
export interface Runner {
  /** @internal */
  batches(root: Relation, options?: ExtractionOptions): AsyncGenerator<Table>;
  command(command: Command): Promise<CommandResult>;
  explain(root: Relation): Promise<string>;
}

/** An immutable plan. Nothing runs until one of the asynchronous methods is called. */
export class DataFrame {
  constructor(
    private readonly runner: Runner,
    readonly relation: Relation,
  ) {}

  /** `select('trip_id', { km: col('length_m').dividedBy(1000) })` */
  select(...columns: Selection[]): DataFrame {
    return this.next({ project: { input: this.relation, expressions: columns.flatMap(expressionsOf) } });
  }

  /** Adds columns, or replaces those of the same name. They cannot refer to each other. */
  withColumns(columns: Named): DataFrame {
    const aliases = Object.entries(columns).map(([name, value]) => ({ expr: lit(value).expression, name: [name] }));
    return this.next({ withColumns: { input: this.relation, aliases } });
  }

  drop(...columnNames: string[]): DataFrame {
    return this.next({ drop: { input: this.relation, columnNames } });
  }

  where(condition: Column): DataFrame {
    return this.next({ filter: { input: this.relation, condition: condition.expression } });
  }

  /** Joins on the columns that both sides name alike, or on a condition. */
  join(other: DataFrame, on: string[] | Column, how: keyof typeof JOIN_TYPES = 'inner'): DataFrame {
    const match = Array.isArray(on) ? { usingColumns: on } : { joinCondition: on.expression };
    return this.next({ join: { left: this.relation, right: other.relation, joinType: JOIN_TYPES[how], ...match } });
  }

  /** `groupBy('trip_id').agg({ points: countRows() })`; with no key, one row. */
  groupBy(...keys: Selection[]): { agg(columns: Named): DataFrame } {
    return {
      agg: (columns) =>
        this.next({
          aggregate: {
            input: this.relation,
            groupType: 'GROUP_TYPE_GROUPBY',
            groupingExpressions: keys.flatMap(expressionsOf),
            aggregateExpressions: expressionsOf(columns),
          },
        }),
    };
  }

  /** One row for each value of the named columns, or of all of them. */
  distinct(...columnNames: string[]): DataFrame {
    return this.next({
      deduplicate: { input: this.relation, columnNames, allColumnsAsKeys: columnNames.length === 0 },
    });
  }

  /** All rows of both; columns are paired by name. */
  union(other: DataFrame): DataFrame {
    const inputs = { leftInput: this.relation, rightInput: other.relation };
    return this.next({ setOp: { ...inputs, setOpType: 'SET_OP_TYPE_UNION', isAll: true, byName: true } });
  }

  orderBy(...columns: ColumnOrName[]): DataFrame {
    return this.next({ sort: { input: this.relation, order: columns.map(sortOrderOf), isGlobal: true } });
  }

  sortWithinPartitions(...columns: ColumnOrName[]): DataFrame {
    return this.next({ sort: { input: this.relation, order: columns.map(sortOrderOf), isGlobal: false } });
  }

  /** Puts equal keys in one partition. Without a count, Spark chooses it and merges small partitions. */
  repartition(keys: ColumnOrName[], numPartitions?: number): DataFrame {
    const input = this.relation;
    return keys.length === 0
      ? this.next({ repartition: { input, numPartitions, shuffle: true } })
      : this.next({ repartitionByExpression: { input, partitionExprs: keys.map(expressionOf), numPartitions } });
  }

  coalesce(numPartitions: number): DataFrame {
    return this.next({ repartition: { input: this.relation, numPartitions, shuffle: false } });
  }

  limit(limit: number): DataFrame {
    return this.next({ limit: { input: this.relation, limit } });
  }

  /** Lets a join's condition say `col('alias.name')`. */
  as(alias: string): DataFrame {
    return this.next({ subqueryAlias: { input: this.relation, alias } });
  }

  hint(name: 'broadcast' | 'merge' | 'shuffle_hash' | 'rebalance'): DataFrame {
    return this.next({ hint: { input: this.relation, name } });
  }

  /**
   * The same rows, with numeric aggregates taken as they pass. Put it last before `addTo`: in an earlier stage, a task
   * that is run again would count twice.
   */
  observe(aggregates: Named): DataFrame {
    const name = `observed_${randomUUID()}`;
    return this.next({ collectMetrics: { input: this.relation, name, metrics: expressionsOf(aggregates) } });
  }

  /**
   * Streams the result. There is always one batch at least, so an empty result has a schema too.
   * @internal The Arrow library's declarations fail a strict check, so ours must not lead to them.
   */
  batches(options?: ExtractionOptions): AsyncGenerator<Table> {
    return this.runner.batches(this.relation, options);
  }

  /** The whole result, for small ones. Timestamps are `Date`s and arrays are plain or typed arrays. */
  async collect<R = Row>(): Promise<R[]> {
    const batches: R[][] = [];
    for await (const batch of this.batches({ useDate: true })) batches.push(batch.toArray() as R[]);
    return batches.flat();
  }

  async count(): Promise<number> {
    const [{ rows }] = await this.groupBy().agg({ rows: countRows() }).collect<{ rows: number }>();
    return rows;
  }

  explain(): Promise<string> {
    return this.runner.explain(this.relation);
  }

  /** Adds Parquet files to a folder; with a column, in a subfolder `column=value` for each value. */
  async addTo(path: string, ...partitioningColumns: string[]): Promise<CommandResult['observed']> {
    const target = { source: 'parquet', path, mode: 'SAVE_MODE_APPEND', partitioningColumns } as const;
    return (await this.runner.command({ writeOperation: { input: this.relation, ...target } })).observed;
  }

  /** Writes a new folder of files, where the server can reach. */
  async save(format: string, path: string, options: Record<string, string> = {}): Promise<void> {
    const mode = 'SAVE_MODE_ERROR_IF_EXISTS';
    await this.runner.command({ writeOperation: { input: this.relation, source: format, path, options, mode } });
  }

  /** Names the plan for the SQL of this session. */
  async createView(name: string): Promise<void> {
    await this.runner.command({ createDataframeView: { input: this.relation, name, replace: true } });
  }

  private next(relation: Relation): DataFrame {
    return new DataFrame(this.runner, relation);
  }
}

function expressionsOf(selection: Selection): Expression[] {
  if (typeof selection === 'string' || selection instanceof Column) return [expressionOf(selection)];
  return Object.entries(selection).map(([name, value]) => lit(value).as(name).expression);
}
