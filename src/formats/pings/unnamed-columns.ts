// Pings may lack times and ids, so columns that hold them under other names must not be passed over in silence.
import { InputError } from '../../errors.ts';
import { nameKey, wordsOf } from '../records/column-names.ts';
import { parseNumber } from '../records/numbers.ts';
import type { Mapping } from '../records/recognise.ts';
import { clockColumns, mostly } from '../records/time-columns.ts';
import type { Table } from '../table/table.ts';
import { clockParser } from '../time/clock-text.ts';
import { unitsPerSecond } from '../time/time-format.ts';

type Header = Omit<Table, 'batches'>;

function unused(table: Header, mapping: Mapping): number[] {
  const taken = [...mapping.values()].flat();
  return [...table.columns.keys()].filter((column) => !taken.includes(column));
}

/** Maps `ts` to the one column that holds dates, and asks about one that may hold Unix times. */
export function findUnnamedTime(table: Header, mapping: Mapping): void {
  const where = (test: (value: string) => boolean): number[] =>
    unused(table, mapping).filter((column) => !table.inherited?.has(column) && mostly(table, column, test));
  const parsers = [clockParser('day-first'), clockParser('month-first')];
  const dated = where((value) => /\D\d+\D/.test(value) && parsers.some((parse) => parse(value)));
  const clocks = clockColumns(table);
  const unix = where((value) => Math.abs(parseNumber(value) / unitsPerSecond(parseNumber(value)) - 1.5e9) < 0.7e9);
  const candidates = [...dated, ...unix];
  if (dated.length === 1 && clocks.length <= 1) mapping.set('ts', [...dated, ...clocks]);
  else if (unix.length === 1 && table.clocks?.has(unix[0])) mapping.set('ts', unix);
  else if (candidates.length > 0) {
    const name = table.columns[candidates[0]];
    throw new InputError(
      `${table.name}: column "${name}" may hold the times. Add --column "ts=${name}", or --column ts=none for pings without times.`,
    );
  }
}

/** Notes on the unused columns that would change how the pings are read. */
export function unusedColumnNotes(table: Header, mapping: Mapping): string[] {
  const names = unused(table, mapping).map((column) => table.columns[column]);
  const id = names.find((name) => nameKey(name) !== 'id' && wordsOf(name).some((word) => /^(id|nr|name)$/.test(word)));
  return id && !mapping.has('object_id') ? [`if "${id}" names the objects, add --column "object_id=${id}"`] : [];
}
