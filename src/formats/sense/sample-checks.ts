// What the first rows of a table show of damage done before it came to us.
import { ReadingError } from '../../errors.ts';
import type { Slot } from '../records/layout.ts';
import { sampleOf } from '../records/time-columns.ts';
import type { Table } from '../table/table.ts';

/** A spreadsheet prints a long number with six figures, and keeps fifteen of a longer one. */
const SIX_FIGURES = /^\d([.,]\d{1,5})?E\+\d\d$/;
const FIFTEEN_FIGURES = /^[1-9]\d{14}000+$/;
/** Polish, Czech and Turkish letters, when their bytes are read as Windows-1252. */
const MISREAD_LETTERS =
  /\p{L}[³¹¿¾¼£¥¯±¶]\p{Ll}|(^|\s)[£¯¥]\p{Ll}{2}|\p{Ll}{2}[³¹](\s|$)|ø[íá]|[bdmnptv]ì[jklmnrst](?!\p{L}*poli)|ý[þð]|þ[çý]/u;

export function isRounded(table: Pick<Table, 'sample'>, { field, name, columns }: Slot): boolean {
  if (field.type !== 'time' && !name.endsWith('_id')) return false;
  const cells = sampleOf(table, columns[0]).filter((cell) => cell !== '');
  if (cells.some((cell) => SIX_FIGURES.test(cell))) return true;
  return field.type === 'text' && cells.length > 0 && cells.every((cell) => FIFTEEN_FIGURES.test(cell));
}

/** Stops where the values would be wrong and a flag mends them. Gives warnings about what no flag can mend. */
export function checkSample(table: Omit<Table, 'batches'>, slots: Slot[]): string[] {
  const warnings: string[] = [];
  for (const slot of slots) {
    const place = `Column "${table.columns[slot.columns[0]]}" of ${table.name}`;
    if (isRounded(table, slot)) {
      const [what, harm] = slot.time
        ? ['times', 'they may be hours off']
        : ['ids', 'different ones may have become one'];
      warnings.push(
        `${place} has ${what} that a spreadsheet rounded, so ${harm}. Import the file as it was before a spreadsheet saved it.`,
      );
    }
    const isText = slot.field.type === 'text';
    if (
      isText &&
      table.isEncodingGuessed?.() &&
      sampleOf(table, slot.columns[0]).some((cell) => MISREAD_LETTERS.test(cell))
    ) {
      throw new ReadingError(
        `${place} is neither UTF-8 nor Western European text. Name its encoding, as in --encoding windows-1250 or --encoding windows-1254.`,
      );
    }
  }
  return warnings;
}
