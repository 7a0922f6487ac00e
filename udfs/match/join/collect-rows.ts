import type { CellTypes, Given } from '../../../src/pipe/udf.ts';

/** Gathers the rows of several trips into the columns of one answer. */
export class RowCollector<T extends CellTypes> {
  private readonly columns: [string, unknown[]][];

  constructor(types: T) {
    this.columns = Object.keys(types).map((name) => [name, []]);
  }

  /** `same` holds the columns that have one value for all these rows. */
  add(rows: Record<string, ArrayLike<unknown>> | undefined, same: { [Name in keyof T]?: string | number }): void {
    if (!rows) return;
    const { length } = Object.values(rows)[0];
    for (const [name, column] of this.columns) {
      const [value, values] = [same[name], rows[name]];
      for (let row = 0; row < length; row++) column.push(value ?? values[row]);
    }
  }

  get rows(): Given<T> {
    return Object.fromEntries(this.columns) as unknown as Given<T>;
  }
}
