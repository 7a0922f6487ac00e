import type { Column } from './column.ts';

/** Numeric aggregates, none of them `DISTINCT`, to be taken over rows as they are written. */
export class Gauge<Name extends string = string> {
  /** 0 for null, and until the rows are written. */
  readonly values: Record<Name, number>;

  constructor(readonly aggregates: Record<Name, Column>) {
    this.values = Object.fromEntries(Object.keys(aggregates).map((name) => [name, 0])) as Record<Name, number>;
  }
}
