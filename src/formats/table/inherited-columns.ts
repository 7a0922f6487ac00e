import { partitionsOf } from '../partitions.ts';
import type { Source } from '../source.ts';
import type { Cell, Table } from './table.ts';

/** Adds the columns of the `name=value` folders that a file lies in, unless it has them too. */
export function withPartitions(table: Table, source: Source): Table {
  const own = table.columns.map((column) => column.toLowerCase());
  const partitions = partitionsOf(source.name).filter(([column]) => !own.includes(column.toLowerCase()));
  if (partitions.length === 0) return table;
  const width = own.length;
  const extend = (row: Cell[]): Cell[] => {
    while (row.length < width) row.push('');
    partitions.forEach(([, value], index) => (row[width + index] = value));
    return row;
  };
  return {
    ...table,
    columns: [...table.columns, ...partitions.map(([column]) => column)],
    inherited: new Set([...(table.inherited ?? []), ...partitions.map((_, index) => width + index)]),
    sample: table.sample.map(extend),
    async *batches(tally, needed) {
      const ownNeeded = needed?.filter((column) => column < width);
      for await (const { rows, lines } of table.batches(tally, ownNeeded)) yield { rows: rows.map(extend), lines };
    },
  };
}
