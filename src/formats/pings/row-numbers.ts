import { nameKey } from '../records/column-names.ts';
import type { ColumnChoices, Mapping } from '../records/recognise.ts';
import type { Table } from '../table/table.ts';

/**
 * A column named `id` is as often the row's key as the object's. Where it never repeats while the time moves on, this
 * takes it out of `mapping`, and returns a note that says so.
 */
export function dropRowNumbers(table: Omit<Table, 'batches'>, mapping: Mapping, choices: ColumnChoices): string[] {
  const [column] = mapping.get('object_id') ?? [];
  const header = table.columns[column] ?? '';
  // Esri's OBJECTID is a row number too.
  if (choices.object_id || !(nameKey(header) === 'id' || header === 'OBJECTID')) return [];
  const distinct = (columns: number[]): number =>
    new Set(table.sample.map((row) => columns.map((index) => row[index]).join())).size;
  const rows = table.sample.length;
  const ids = table.sample.map((row) => `${row[column]}`);
  const counting = rows >= 4 && ids.every((id, index) => id === `${Number(ids[0]) + index}`);
  const timeColumns = mapping.get('ts');
  if (!counting && (rows < 30 || distinct([column]) < 0.95 * rows)) return [];
  if (timeColumns && distinct(timeColumns) <= rows / 4) return [];
  mapping.delete('object_id');
  return [`"${header}" differs in every row, so it is not taken as the object (--column object_id=${header} would)`];
}
