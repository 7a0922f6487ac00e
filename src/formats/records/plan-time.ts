import { InputError } from '../../errors.ts';
import type { Cell, Table } from '../table/table.ts';
import { isHhmmss } from '../time/bare-clocks.ts';
import { clockParser, unknownWord } from '../time/clock-text.ts';
import type { DateOrder } from '../time/dates.ts';
import { patternParser } from '../time/pattern.ts';
import {
  DateOrderEvidence,
  describeTimeFormat,
  inferTimeFormat,
  statedTimeFormat,
  type TimeFormat,
} from '../time/time-format.ts';
import type { ZoneColumn } from '../time/zone-column.ts';
import { wordsOf } from './column-names.ts';
import { isNothing } from './numbers.ts';
import { quoteColumn } from './recognise.ts';

export interface TimePlan {
  format: TimeFormat;
  zone: string;
  zoneColumn?: ZoneColumn;
}

type Header = Omit<Table, 'batches'>;

/** Decides how the times in `columns`, whose first cells are `sample`, are written, and says so. */
export async function planTime(
  {
    table,
    columns,
    sample,
    zoneColumn,
  }: { table: Header; columns: number[]; sample: Cell[]; zoneColumn?: Omit<ZoneColumn, 'setsTimes'> },
  options: { timeFormat?: string; timeZone?: string },
  search: (evidence: DateOrderEvidence) => Promise<DateOrder | undefined>,
): Promise<{ time: TimePlan; manner: string }> {
  const header = columns.map((column) => table.columns[column]).join('+');
  const place = `Column "${header}" of ${table.name}`;
  const cells = sample.filter((cell) => !isNothing(cell)).map((cell) => `${cell}`.trim());
  const clock = columns.length === 1 ? table.clocks?.get(columns[0]) : undefined;
  let format: TimeFormat;
  if (clock) format = { kind: 'typed', clock };
  else if (options.timeFormat) format = statedTimeFormat(options.timeFormat);
  else {
    refuseShortDates(place, table, columns, cells);
    format = inferTimeFormat(place, sample);
    if (format.kind === 'text') refuseUnknownWords(place, cells);
  }

  if (format.kind === 'text' && !format.order) {
    const evidence = new DateOrderEvidence();
    for (const cell of sample) evidence.add(cell);
    if (evidence.sawUnordered) format.order = evidence.order(place) ?? (await search(evidence));
    if (evidence.example && !format.order) throw evidence.undecided(place);
  }

  const ownZone = table.utc ? 'UTC' : zoneInName(header);
  const zone = ownZone ?? options.timeZone ?? 'UTC';
  const parse = clockParser('day-first');
  const hasZone = (cell: string): boolean =>
    /:\d\d(\.\d+)? ?(Z|UTC|[-+]\d\d(:?\d\d)?)$|[a-z]\/[A-Z]/.test(cell) || Number.isFinite(parse(cell)?.offsetS);
  const isLocal = format.kind !== 'unix' && clock !== 'utc' && !cells.every(hasZone);
  const setsTimes = isLocal && ownZone === undefined && zone === 'UTC';
  const zoneName = zoneColumn && `"${table.columns[zoneColumn.column]}"`;
  const where = zoneName && setsTimes ? ` in the zone of ${zoneName}` : isLocal ? ` in ${zone}` : '';
  return {
    time: { format, zone, zoneColumn: zoneColumn && { ...zoneColumn, setsTimes } },
    manner: `${describeTimeFormat(format, sample)}${where}${zoneName && !setsTimes ? `, local clock from ${zoneName}` : ''}`,
  };
}

/** The zone of a column such as "time_utc" or "Time (GMT+2)". IANA's fixed zones have their signs reversed. */
function zoneInName(header: string): string | undefined {
  const spaced = header.replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2').replace(/(UTC|GMT)(?=\p{Lu}\p{Ll})/u, '$1 ');
  const [found, sign, hours] =
    /(?:\b|_)(?:utc|gmt)(?: ?([-+])(\d\d?)(?::?00)?)?(?![a-z\d:]| ?[-+]\d)/i.exec(spaced) ?? [];
  if (!found) return undefined;
  return Number(hours) > 0 ? `Etc/GMT${sign === '+' ? '-' : '+'}${Number(hours)}` : 'UTC';
}

/** Loggers write 240314 for a day, which would pass for a Unix time, as would 240314150405. */
function refuseShortDates(place: string, table: Header, columns: number[], cells: string[]): void {
  const fitting = (time: string, texts = cells): string[] =>
    ['yyMMdd', 'ddMMyy', 'MMddyy'].map((date) => date + time).filter((pattern) => texts.every(patternParser(pattern)));
  const all = (figures: RegExp): boolean => cells.length > 0 && cells.every((cell) => figures.test(cell));
  const names = columns.map((column) => table.columns[column]);
  let patterns: string[] = [];
  let other = '';
  if (all(/^\d{12}$/) && !cells.every(clockParser(undefined))) [patterns, other] = [fitting('HHmmss'), 'unix-ms'];
  // As Unix seconds these would lie after 2039.
  else if (all(/^(2[2-9]|3[01])\d{8}$/)) [patterns, other] = [fitting('HHmm'), 'unix'];
  else if (all(/^\d{6} \d{6}$/)) patterns = fitting(' HHmmss');
  else if (all(/^\d{6} \d\d?:\d\d:\d\d$/)) patterns = fitting(' HH:mm:ss');
  else if (all(/^\d{6}$/) && wordsOf(names[0]).some((word) => /^(date|datum|data|fecha|day)$/.test(word))) {
    const isClock = (row: Cell[], column: number): boolean =>
      /^\d{1,6}$/.test(`${row[column]}`) && isHhmmss(Number(row[column]));
    const clock = table.columns.find(
      (name, column) => /time|zeit|ora|heure/i.test(name) && table.sample.every((row) => isClock(row, column)),
    );
    [patterns, other] = clock ? [fitting('').map((date) => `${date} HHmmss`), ''] : [fitting(''), 'unix'];
    if (clock) names.push(clock);
  }
  if (patterns.length === 0) return;
  const column = names.length > 1 ? `--column ts=${quoteColumn(names.join('+'))} ` : '';
  const others = [...patterns.slice(1).map((pattern) => `"${pattern}"`), ...(other ? [other] : [])];
  throw new InputError(
    `${place} seems to hold dates with years of two figures. Add ${column}--time-format "${patterns[0]}"` +
      `${others.length > 0 ? `, or else ${others.join(' or ')}` : ''}.`,
  );
}

function refuseUnknownWords(place: string, cells: string[]): void {
  const words = cells.filter((cell) => /\d:\d\d/.test(cell)).flatMap((cell) => unknownWord(cell) ?? []);
  if (words.length <= cells.length / 4) return;
  throw new InputError(
    `${place} has times with the word "${words[0]}", which is not understood. If it may be passed over, quote it in a ` +
      `pattern, as in --time-format "yyyy-MM-dd HH:mm:ss '${words[0]}'", and give the zone with --time-zone.`,
  );
}
