import type {
  _spark_connect_Expression_Literal as LiteralMessage,
  _spark_connect_Expression_SortOrder as SortOrder,
  _spark_connect_Expression_Window_WindowFrame_FrameBoundary as FrameBoundary,
  Expression,
} from './generated/spark/connect/Expression.ts';

export type Literal = string | number | bigint | boolean | Date | null;
/** An argument of an operator or function. A string here is always a value, never a name or SQL. */
export type Operand = Column | Literal;
/** Where a DataFrame or a window asks for a column, a string is its name. */
export type ColumnOrName = Column | string;

/** A window. Frame ends are offsets from the current row; `-Infinity` and `Infinity` are unbounded. */
export interface WindowSpec {
  partitionBy: ColumnOrName[];
  orderBy?: ColumnOrName[];
  rows?: [number, number];
  range?: [number, number];
}

/** An immutable expression over the columns of a DataFrame. */
export class Column {
  constructor(readonly expression: Expression) {}

  plus(other: Operand): Column {
    return call('+', this, other);
  }
  minus(other: Operand): Column {
    return call('-', this, other);
  }
  times(other: Operand): Column {
    return call('*', this, other);
  }
  /** Null where the divisor is zero, with ANSI mode on or off. */
  dividedBy(other: Operand): Column {
    return call('try_divide', this, other);
  }
  eq(other: Operand): Column {
    return call('==', this, other);
  }
  /** Equal, or both null. */
  same(other: Operand): Column {
    return call('<=>', this, other);
  }
  ne(other: Operand): Column {
    return this.eq(other).not();
  }
  lt(other: Operand): Column {
    return call('<', this, other);
  }
  le(other: Operand): Column {
    return call('<=', this, other);
  }
  gt(other: Operand): Column {
    return call('>', this, other);
  }
  ge(other: Operand): Column {
    return call('>=', this, other);
  }
  between(low: Operand, high: Operand): Column {
    return this.ge(low).and(this.le(high));
  }
  and(other: Operand): Column {
    return call('and', this, other);
  }
  or(other: Operand): Column {
    return call('or', this, other);
  }
  not(): Column {
    return call('not', this);
  }
  isNull(): Column {
    return call('isnull', this);
  }
  isNotNull(): Column {
    return call('isnotnull', this);
  }

  isIn(values: readonly Operand[]): Column {
    return values.length === 0 ? lit(false) : call('in', this, ...values);
  }

  /** A struct's field, a map's value, or an array's element counted from 0. */
  get(key: Operand): Column {
    return new Column({ unresolvedExtractValue: { child: this.expression, extraction: lit(key).expression } });
  }

  cast(type: string): Column {
    return new Column({ cast: { expr: this.expression, typeStr: type } });
  }

  /** Names the column; a generator such as `posexplode` takes one name for each column it makes. */
  as(...names: string[]): Column {
    return new Column({ alias: { expr: this.expression, name: names } });
  }

  desc(): Column {
    return new Column({
      sortOrder: { child: this.expression, direction: 'SORT_DIRECTION_DESCENDING', nullOrdering: 'SORT_NULLS_LAST' },
    });
  }

  over({ partitionBy, orderBy = [], rows, range }: WindowSpec): Column {
    const frame = rows ?? range;
    const boundary = (offset: number): FrameBoundary => {
      if (!Number.isFinite(offset)) return { unbounded: true };
      return offset === 0 ? { currentRow: true } : { value: lit(rows ? offset : BigInt(offset)).expression };
    };
    return new Column({
      window: {
        windowFunction: this.expression,
        partitionSpec: partitionBy.map(expressionOf),
        orderSpec: orderBy.map(sortOrderOf),
        frameSpec: frame && {
          frameType: rows ? 'FRAME_TYPE_ROW' : 'FRAME_TYPE_RANGE',
          lower: boundary(frame[0]),
          upper: boundary(frame[1]),
        },
      },
    });
  }
}

/** A column by name: `lat`, `alias.lat`, `*` or `alias.*`. Pass a name from a user through `quoteName`. */
export function col(name: string): Column {
  if (name === '*') return new Column({ unresolvedStar: {} });
  if (name.endsWith('.*')) return new Column({ unresolvedStar: { unparsedTarget: name } });
  return new Column({ unresolvedAttribute: { unparsedIdentifier: name } });
}

/** Columns by name, to destructure: `const { lat, lon } = cols('lat', 'lon')`. */
export function cols<Name extends string>(...names: Name[]): Record<Name, Column> {
  return Object.fromEntries(names.map((name) => [name, col(name)])) as Record<Name, Column>;
}

export function lit(value: Operand): Column {
  return value instanceof Column ? value : new Column({ literal: literalOf(value) });
}

/** A whole number is an INT where it fits and a BIGINT beyond; a bigint is always a BIGINT. */
export function literalOf(value: Literal): LiteralMessage {
  if (value === null) return { null: { null: {} } };
  if (typeof value === 'string') return { string: value };
  if (typeof value === 'boolean') return { boolean: value };
  if (typeof value === 'bigint') return { long: String(value) };
  if (typeof value !== 'number') return { timestamp: `${BigInt(value.getTime()) * 1000n}` };
  if (value === (value | 0)) return { integer: value };
  return Number.isSafeInteger(value) ? { long: value } : { double: value };
}

/** A call of one of Spark's SQL functions or operators. */
export function call(name: string, ...args: Operand[]): Column {
  return new Column({ unresolvedFunction: { functionName: name, arguments: args.map((arg) => lit(arg).expression) } });
}

export function expressionOf(column: ColumnOrName): Expression {
  return (typeof column === 'string' ? col(column) : column).expression;
}

/** Ascending with nulls first, unless the column says `desc()`. */
export function sortOrderOf(column: ColumnOrName): SortOrder {
  const child = expressionOf(column);
  return child.sortOrder ?? { child, direction: 'SORT_DIRECTION_ASCENDING', nullOrdering: 'SORT_NULLS_FIRST' };
}
