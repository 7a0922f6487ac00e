import { isObject, type JsonItem } from '../json.ts';
import { limitError, LIMITS } from '../limits.ts';
import { Tally } from '../tally.ts';
import { type Cell, firstItems, type Table } from './table.ts';

/** A table of nested objects. Its columns are the dotted paths that the first objects have. */
export async function objectTable(
  name: string,
  describe: () => string,
  read: (tally: Tally) => AsyncIterable<JsonItem[]>,
): Promise<Table> {
  const first = await firstItems(read(new Tally()), (items) => items);
  const paths = new Map<string, string[]>();
  const collect = (value: Record<string, unknown>, parents: string[]): void => {
    for (const [key, member] of Object.entries(value)) {
      const path = [...parents, key];
      if (isNested(member)) collect(member, path);
      else paths.set(path.join('.'), path);
      if (paths.size > LIMITS.columns) throw limitError(name, 'the number of fields', LIMITS.columns);
    }
  };
  for (const { value } of first) collect(value, []);

  const allPaths = [...paths.values()];
  const toRow = (value: unknown, needed: readonly number[]): Cell[] => {
    const row = Array<Cell>(allPaths.length).fill('');
    for (const column of needed) row[column] = toCell(reach(value, allPaths[column]));
    return row;
  };
  const everyColumn = [...allPaths.keys()];
  return {
    name,
    columns: [...paths.keys()],
    sample: first.map(({ value }) => toRow(value, everyColumn)),
    describe,
    async *batches(tally, needed = everyColumn) {
      for await (const items of read(tally)) {
        yield { rows: items.map(({ value }) => toRow(value, needed)), lines: items.map(({ line }) => line) };
      }
    },
  };
}

/** A GeoJSON geometry stays one cell. */
const isNested = (value: unknown): value is Record<string, unknown> =>
  isObject(value) && !(typeof value.type === 'string' && ('coordinates' in value || 'geometries' in value));

export function reach(value: unknown, path: readonly string[]): unknown {
  for (const key of path) value = isObject(value) ? value[key] : undefined;
  return value;
}

export function toCell(value: unknown): Cell {
  if (typeof value === 'string' || typeof value === 'number') return value;
  if (value === null || value === undefined) return '';
  if (typeof value !== 'object') return String(value);
  return JSON.stringify(value, (_, member) => (typeof member === 'bigint' ? Number(member) : member));
}
