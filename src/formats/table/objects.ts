import { isObject, type JsonItem } from '../json.ts';
import { limitError, LIMITS } from '../limits.ts';
import { Tally } from '../tally.ts';
import { type Cell, firstItems, type Table } from './table.ts';

/** A table of nested objects. Its columns are the dotted paths that the first objects have, then those around them. */
export async function objectTable(
  name: string,
  describe: () => string,
  read: (tally: Tally) => AsyncIterable<JsonItem[]>,
): Promise<Table> {
  const first = await firstItems(read(new Tally()), (items) => items);
  const paths = new Map<string, string[]>();
  const collect = (value: Record<string, unknown>, parents: string[], isAround: boolean): void => {
    for (const [key, member] of Object.entries(value)) {
      const path = [...parents, key];
      if (isNested(member)) collect(member, path, isAround);
      else if (!isAround || !Array.isArray(member)) paths.set(path.join('.'), path);
      if (paths.size > LIMITS.columns) throw limitError(name, 'the number of fields', LIMITS.columns);
    }
  };
  for (const { value } of first) collect(value, [], false);
  const ownCount = paths.size;
  for (const around of new Set(first.map((item) => item.around))) collect(around ?? {}, [], true);

  const allPaths = [...paths.values()];
  const toRow = ({ value, around }: JsonItem, needed: readonly number[]): Cell[] => {
    const row = Array<Cell>(allPaths.length).fill('');
    for (const column of needed) row[column] = toCell(reach(column < ownCount ? value : around, allPaths[column]));
    return row;
  };
  const everyColumn = [...allPaths.keys()];
  return {
    name,
    columns: [...paths.keys()],
    sample: first.map((item) => toRow(item, everyColumn)),
    inherited: new Set(everyColumn.slice(ownCount)),
    describe,
    async *batches(tally, needed = everyColumn) {
      for await (const items of read(tally)) {
        yield { rows: items.map((item) => toRow(item, needed)), lines: items.map(({ line }) => line) };
      }
    },
  };
}

/** A GeoJSON geometry stays one cell. */
export const isNested = (value: unknown): value is Record<string, unknown> =>
  isObject(value) && !(typeof value.type === 'string' && ('coordinates' in value || 'geometries' in value));

export function reach(value: unknown, path: readonly string[]): unknown {
  for (const key of path) value = isObject(value) ? value[key] : undefined;
  return value;
}

export function toCell(value: unknown): Cell {
  if (typeof value === 'string' || typeof value === 'number') return value;
  if (value === null || value === undefined) return '';
  if (typeof value !== 'object') return String(value);
  // GBFS gives a name in each language.
  if (Array.isArray(value) && typeof value[0]?.text === 'string' && 'language' in value[0]) return value[0].text;
  if (ArrayBuffer.isView(value)) return Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString('hex');
  return JSON.stringify(value, (_, member) => (typeof member === 'bigint' ? Number(member) : member));
}
