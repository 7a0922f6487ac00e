// What the Converter does to a cell, as Spark expressions, for the ways of writing that bulk data has.
import { col, type Column, fn, lit, tryCast, when } from '../../../../src/connect/index.ts';
import { FORMULA_GUARD } from '../../../../src/formats/records/convert.ts';
import { cellOf, type Slot } from '../../../../src/formats/records/layout.ts';
import {
  GROUPED_COUNT,
  isNothing,
  NOTHING,
  parseDegrees,
  parseMeasure,
} from '../../../../src/formats/records/numbers.ts';
import type { Cell } from '../../../../src/formats/table/table.ts';
import { clockParser } from '../../../../src/formats/time/clock-text.ts';
import { EARLIEST_S, LATEST_S } from '../../../../src/formats/time/time-reader.ts';
import { zoneIn } from '../../../../src/formats/time/zone-column.ts';
import { type FrameColumn, type FrameTable, wallClock } from './frame-table.ts';

/** How a slot is computed: `prepared` is stored under the name that the others were given. */
export interface SlotPlan {
  prepared: Column;
  value(prepared: Column, name: string): Column;
  isMissing: Column;
  /** The cell of a time's zone column, which is stored as `zone`. */
  zone?: Column;
  utcOffsetS?(prepared: Column, value: Column): Column;
}

const NUMBER = /^\s*[-+]?\d*[.,]?\d+([eE][-+]?\d+)?\s*$/;
const ZONE = String.raw`\s*(Z|UTC|[-+]\d\d:?\d\d|[-+]\d\d)`;
const CLOCK = String.raw`([T ]\d\d?:\d\d(:\d\d(\.\d+)?(${ZONE})?)?)?$`;
const ISO = new RegExp(String.raw`^\d{4}-\d\d?-\d\d?${CLOCK}`);
const DAY_AND_MONTH = String.raw`^(\d\d?)[-/.](\d\d?)[-/.](\d{4})`;

/** Undefined where the sample shows a way of writing that only the Converter reads. */
export function planSlot(slot: Slot, rows: FrameTable, sessionZone: string): SlotPlan | undefined {
  const plan = planValue(slot, rows, sessionZone);
  const own = slot.time?.zoneColumn;
  if (!plan || !own) return plan;
  const cells = [...new Set(rows.table.sample.map((row) => `${row[own.column]}`.trim()))].filter(
    (cell) => !isNothing(cell),
  );
  const names = cells.filter((cell) => typeof zoneIn(cell, own.factor) === 'object');
  const isPlain = (cell: string): boolean =>
    names.includes(cell) || zoneIn(cell, own.factor) === Number(cell) * own.factor + 0;
  if (own.setsTimes || !cells.every(isPlain)) return undefined;
  // Spark fails at a name that is no zone.
  const isZone = col('zone').isIn([
    ...new Set([...names, ...(names.length > 0 ? Intl.supportedValuesOf('timeZone') : ['UTC'])]),
  ]);
  return {
    ...plan,
    zone: fn.trim(rows.columns[own.column].value.cast('string')),
    utcOffsetS: (prepared, time) =>
      fn.coalesce(
        when(isZone, offsetS(fn.from_utc_timestamp(time, col('zone')), time)),
        when(
          fn.abs(tryCast('zone', 'DOUBLE').times(own.factor)).le(14 * 3600),
          tryCast('zone', 'DOUBLE').times(own.factor),
        ),
        plan.utcOffsetS?.(prepared, time) ?? lit(null),
      ),
  };
}

function planValue(slot: Slot, { table, columns }: FrameTable, sessionZone: string): SlotPlan | undefined {
  const sample = table.sample.map((row) => cellOf(row, slot.columns, table.clocks)).filter((cell) => !isNothing(cell));
  const [column, second] = slot.columns.map((index) => columns[index]);
  const { field, time } = slot;
  if (field.type === 'text') {
    const text = fn.nullif(fn.regexp_replace(fn.trim(column.value.cast('string')), FORMULA_GUARD.source, ''), '');
    const dropsPointZero = slot.dropsPointZero || (field.isKey && column.kind === 'real');
    const prepared = dropsPointZero ? fn.regexp_replace(text, String.raw`^(\d+)\.0$`, '$1') : text;
    return { prepared, value: (stored) => stored, isMissing: prepared.isNull() };
  }
  if (field.type === 'boolean' || slot.columns.length > 2 || (time && time.zone !== sessionZone)) return undefined;
  if (time?.format.kind === 'typed') return typedTime(column, time.zone);
  if (time?.format.kind === 'text') return textTime(slot, second ? [column, second] : [column], sample);

  const isOdd = (cell: Cell): boolean =>
    !NUMBER.test(`${cell}`) &&
    (time ? /\d/.test(`${cell}`) : !Number.isNaN(parseDegrees(cell) || parseMeasure(cell, 1, field.units)));
  if (sample.some(isOdd) || time?.format.kind === 'excel' || second) return undefined;
  const isText = column.kind === 'text';
  let prepared = isText ? fn.translate(column.value, ',', '.') : column.value;
  if (isText && slot.groupsThousands) {
    prepared = when(
      fn.rlike(fn.trim(column.value), GROUPED_COUNT.source),
      fn.translate(column.value, ',.', ''),
      prepared,
    );
  }
  if (slot.otherwise !== undefined && field.otherwise) {
    const [own, other] = [column, columns[slot.otherwise]].map(({ value }) => asNumber(value));
    prepared = when(own.le(field.otherwise.max), own, other.lt(field.otherwise.max), other);
  }
  const isMissing = isText ? saysNothing(column.value) : fn.nanvl(column.value.cast('double'), null).isNull();
  const finite = (name: string): Column => when(fn.abs(tryCast(name, 'DOUBLE')).lt(Infinity), tryCast(name, 'DOUBLE'));
  if (time) {
    const { perSecond } = time.format as { perSecond?: number };
    return { prepared, isMissing, value: (_, name) => unixTime(finite(name), perSecond) };
  }
  const scaled = (number: Column): Column =>
    slot.factor === 1
      ? number
      : field.type === 'number'
        ? number.times(slot.factor)
        : number.dividedBy(Math.round(1 / slot.factor));
  return { prepared, isMissing, value: (_, name) => scaled(finite(name)) };
}

const asNumber = (value: Column): Column =>
  when(fn.rlike(value.cast('string'), NUMBER.source), fn.translate(value.cast('string'), ',', '.').cast('double'));

const saysNothing = (text: Column): Column => text.isNull().or(fn.rlike(fn.trim(text), `(?i)${NOTHING.source}`));

const plausible = (time: Column): Column => when(fn.unix_seconds(time).between(EARLIEST_S, LATEST_S - 1), time);

function unixTime(number: Column, perSecond: number | undefined): Column {
  const bySize = when(number.le(0), null, number.lt(1e11), 1, number.lt(1e14), 1e3, number.lt(1e17), 1e6, 1e9);
  const seconds = number.dividedBy(perSecond ?? bySize);
  return when(seconds.between(EARLIEST_S, LATEST_S), fn.timestamp_micros(fn.floor(seconds.times(1e6).plus(0.5))));
}

const offsetS = (wall: Column, instant: Column): Column => fn.unix_seconds(wall).minus(fn.unix_seconds(instant));

function typedTime({ value, kind }: FrameColumn, zone: string): SlotPlan {
  return {
    prepared: value,
    value: (time) => plausible(time.cast('timestamp')),
    isMissing: value.isNull(),
    utcOffsetS: kind === 'local' && zone !== 'UTC' ? (_, time) => offsetS(wallClock(time), time) : undefined,
  };
}

function textTime({ time }: Slot, columns: FrameColumn[], sample: Cell[]): SlotPlan | undefined {
  const { order, pattern } = time?.format.kind === 'text' ? time.format : {};
  const reorder = order === 'day-first' ? '$3-$2-$1' : order === 'month-first' ? '$3-$1-$2' : undefined;
  const asIso = (cell: Cell): string => `${cell}`.trim().replace(new RegExp(DAY_AND_MONTH), reorder ?? '$&');
  const parse = clockParser(order);
  const fits = (cell: Cell): boolean => ISO.test(asIso(cell));
  if (
    !sample.some(fits) ||
    sample.some((cell) => !fits(cell) && (pattern || parse(`${cell}`) || NUMBER.test(`${cell}`)))
  ) {
    return undefined;
  }

  const texts = columns.map(({ value }) => fn.trim(value.cast('string')));
  const joined =
    texts.length === 1 ? texts[0] : fn.concat(fn.regexp_replace(texts[0], '[T ]00:00:00$', ''), ' ', texts[1]);
  const zoned = String.raw`(?<=:\d\d|\.\d{1,9})${ZONE}$`;
  return {
    prepared: reorder ? fn.regexp_replace(joined, DAY_AND_MONTH, reorder) : joined,
    // Spark alone would also take "2024" for a time, and "10:00" for today.
    value: (text, name) => when(fn.rlike(text, ISO.source), plausible(tryCast(name, 'TIMESTAMP'))),
    isMissing: texts.map(saysNothing).reduce((any, next) => any.or(next)),
    utcOffsetS(text, instant) {
      const written = fn.try_to_timestamp(fn.concat(fn.regexp_replace(text, zoned, ''), 'Z'));
      const ofZone = time?.zone === 'UTC' ? lit(null) : offsetS(wallClock(instant), instant);
      return when(fn.rlike(text, zoned), fn.nullif(offsetS(written, instant), 0), ofZone);
    },
  };
}
