import type { Cell } from '../table/table.ts';

const POWERS_OF_TEN = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));
export const NOTHING = /^(|-|n\/?a|nan|null|none|nil|\\N|#.*)$/i;
const DECIMAL = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** Whether a cell is empty, or says so in the way of R, pandas, Hive or a spreadsheet. */
export const isNothing = (cell: Cell | undefined): boolean =>
  typeof cell === 'number' ? Number.isNaN(cell) : cell === undefined || NOTHING.test(cell.trim());

/** Reads a number with a decimal point or comma; NaN when it is none. */
export function parseNumber(cell: Cell | undefined): number {
  if (typeof cell !== 'string') return Number.isFinite(cell) ? (cell as number) : NaN;
  // Up to 15 digits are exact in a double, and so one division rounds as Number() does, in a third of its time.
  const first = cell.charCodeAt(0) === 0x2d ? 1 : 0;
  let digits = 0;
  let point = -1;
  for (let at = first; at < cell.length; at++) {
    const digit = cell.charCodeAt(at) - 0x30;
    if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
    else if (point < 0 && (digit === -2 || digit === -4)) point = at;
    else return parseUnusualNumber(cell);
  }
  const count = cell.length - first - (point < 0 ? 0 : 1);
  if (count === 0) return NaN;
  if (count > 15) return Number(cell.replace(',', '.'));
  const value = point < 0 ? digits : digits / POWERS_OF_TEN[cell.length - point - 1];
  return first === 1 ? -value : value;
}

function parseUnusualNumber(cell: string): number {
  if (cell.length > 100) return NaN;
  let text = cell
    .normalize('NFKC')
    .trim()
    .replace(/^'|[\0]/g, '')
    .replace(/^[−–]/, '-');
  text = text.replace(/^\((.+)\)$|^([\d.,]+)-$/, '-$1$2');
  // Thousands are grouped by the mark that is not the decimal one.
  const grouped = /^[-+]?\d{1,3}([ ,.'])\d{3}(?:\1\d{3})*(?!\1)([.,]\d+)?$/.exec(text);
  if (grouped && (grouped[2] || !/^[-+]?\d+[.,]\d+$/.test(text))) text = text.replaceAll(grouped[1], '');
  text = text.replace(',', '.');
  return DECIMAL.test(text) && Number.isFinite(Number(text)) ? Number(text) : NaN;
}

const PART = String.raw`(\d+(?:[.,]\d+)?)`;
const DEGREES = new RegExp(
  String.raw`^([NSEW-]?) ?${PART} ?(?:[°º] ?(?:${PART} ?['′’] ?(?:${PART} ?(?:["″”]|''))?)?)? ?([NSEW]?)$`,
  'i',
);

/** Reads decimal degrees, also with a degree sign or a hemisphere, or degrees, minutes and seconds. */
export function parseDegrees(cell: Cell | undefined): number {
  const plain = parseNumber(cell);
  if (!Number.isNaN(plain) || typeof cell !== 'string') return plain;
  const [, before, degrees, minutes = '0', seconds = '0', after] = DEGREES.exec(cell.trim()) ?? [];
  if (!degrees || parseNumber(minutes) >= 60 || parseNumber(seconds) > 60) return NaN;
  const value = parseNumber(degrees) + parseNumber(minutes) / 60 + parseNumber(seconds) / 3600;
  return /[SW-]/i.test(before + after) ? -value : value;
}

/** 1, 0, or NaN when the cell says neither. */
export function parseBoolean(cell: Cell | undefined): number {
  const text = `${cell}`.trim();
  if (/^(1(\.0)?|t|true|y|yes|s[iì]|ja|oui|wahr|vero|vrai)$/i.test(text)) return 1;
  return /^(0(\.0)?|f|false|n|no|nein|non|falsch|falso|faux)$/i.test(text) ? 0 : NaN;
}

/** Reads a number and brings it to our unit: by `factor`, or by the unit typed beside it, as in "12 km/h". */
export function parseMeasure(cell: Cell | undefined, factor: number, units?: Readonly<Record<string, number>>): number {
  const plain = parseNumber(cell);
  if (!Number.isNaN(plain) || !units || typeof cell !== 'string') return plain * factor;
  const [, number, unit = ''] = /^([-+\d.,]+)\s*([a-z/°]+)$/i.exec(cell.trim()) ?? [];
  return parseNumber(number) * (units[unit.replace('°', 'deg').replace('/', '').toLowerCase()] ?? NaN);
}

export const GROUPED_COUNT = /^[1-9]\d{0,2}([.,]\d{3})+$/;

/**
 * Whether 1.200 and 1,200 are thousands in a column of counts. They are not where another cell shows that the column
 * has fractions, nor where all end in .000, as fixed decimals make them.
 */
export function groupsThousands(cells: string[]): boolean {
  const marked = cells.filter((cell) => /^\d+[.,]\d+$/.test(cell));
  if (!marked.every((cell) => GROUPED_COUNT.test(cell))) return false;
  return (
    marked.length === 0 || cells.some((cell) => /^\d+$/.test(cell)) || !marked.every((cell) => /\.000$/.test(cell))
  );
}
