import { InputError, ReadingError } from '../../errors.ts';
import { positionsOf } from '../features/feature.ts';
import { parseGeometry } from '../features/geometry-text.ts';
import type { IsKnownName } from '../table/dialect.ts';
import type { Table } from '../table/table.ts';
import { listedKey, nameKey, rank } from './column-names.ts';
import type { Field, Fields } from './fields.ts';
import { clockColumns, isDateAlone, mostly, oneOfEqualTimes, sampleOf, sortTimeColumns } from './time-columns.ts';

export { nameKey, unitOf } from './column-names.ts';

/** `--column` as given: from our name to theirs, to a position from 1, to `date+time`, or to `none`. */
export type ColumnChoices = Readonly<Record<string, string>>;

/** For each field that was found, its column; several where a time or a coordinate is written in parts. */
export type Mapping = Map<string, number[]>;

type Header = Pick<Table, 'name' | 'columns' | 'sample' | 'geometry' | 'inherited' | 'clocks'>;

/** Tells a header from a title: whether a cell names one of the fields, in full. */
export function knownNames(fields: Fields, choices: ColumnChoices = {}): IsKnownName {
  const chosen = Object.values(choices).flatMap((choice) => (/^\d+$/.test(choice) ? [] : choice.split('+')));
  const known = new Set(
    Object.entries(fields)
      .flatMap(([name, field]) => [name, ...(field.names ?? []), ...(field.weakNames ?? []), ...chosen])
      .map(listedKey),
  );
  return (cell) =>
    !/^\s*[-+]?\d|:\s*$|\(\s*-?[\d.]+[ ,]+-?\d/.test(cell) && known.has(nameKey(cell.replace(/[([（].*/, '')));
}

/** Finds each field's column. Two that fit equally well, or none for a required field, are an error. */
export function recogniseColumns(table: Header, fields: Fields, choices: ColumnChoices = {}): Mapping {
  const mapping: Mapping = new Map();
  for (const [name, choice] of Object.entries(choices)) {
    // Any importer of times may be told to pass over a column of zones.
    if (name === 'utc_offset_s' && choice === 'none') continue;
    if (!Object.hasOwn(fields, name)) {
      throw new ReadingError(
        `--column ${name}=… names no column of ours. Choose from ${Object.keys(fields).join(', ')}.`,
      );
    }
    if (choice !== 'none' && choice !== '') mapping.set(name, chosenColumns(table, name, choice));
  }

  const taken = new Set([...mapping.values()].flat());
  const open = Object.entries(fields)
    .filter(([name]) => !Object.hasOwn(choices, name))
    .map(([name, field]) => ({ name, field, ranks: table.columns.map((column) => rank(column, name, field)) }));
  // A column goes to the field that it fits best.
  for (const { name, field, ranks } of open.sort((a, b) => Math.min(...a.ranks) - Math.min(...b.ranks) || 0)) {
    const fitting = [...ranks.keys()].filter((column) => ranks[column] < Infinity && !taken.has(column));
    const columns = pick(table, name, field, fitting, ranks);
    if (columns.length > 0) mapping.set(name, columns);
    for (const column of columns) taken.add(column);
  }

  const missing = Object.keys(fields).filter((name) => fields[name].required === true && !mapping.has(name));
  if (missing.length > 0) throw missingColumns(table, missing, fields);
  return mapping;
}

export function missingColumns(table: Header, missing: string[], fields: Fields = {}): InputError {
  const own = table.columns.filter((_, index) => !table.inherited?.has(index));
  const headerless = own.every((column, index) => column === `${index + 1}`);
  let flags = missing.map((name) => `--column ${name}=${headerless ? 'POSITION' : 'NAME'}`).join(' ');
  const shapes = table.columns.find((_, index) => parseGeometry(`${table.sample[0]?.[index] ?? ''}`));
  if (shapes !== undefined && missing.join() === 'lat,lon') {
    const [lat, lon] = [quoteColumn(`${shapes}.lat`), quoteColumn(`${shapes}.lon`)];
    flags = `--column lat=${lat} --column lon=${lon} or, if its numbers come in the other order, --column lat=${lon} --column lon=${lat}`;
  }
  if (headerless && missing.includes('lat') && fields.object_id)
    flags += '; and --column object_id=POSITION if it has several objects';
  const has = headerless ? `It has no header, and ${own.length} columns, from 1` : listColumns(table);
  return new ReadingError(`${table.name} has no column for ${missing.join(', ')}. ${has}. Add ${flags}.`);
}

function pick(table: Header, name: string, field: Field, fitting: number[], ranks: number[]): number[] {
  const isOwn = (column: number): boolean => !table.inherited?.has(column);
  const best = (columns: number[]): number[] => {
    const top = Math.min(...columns.map((column) => ranks[column]));
    let tied = columns.filter((column) => ranks[column] === top);
    const filled = tied.filter((column) => sampleOf(table, column).some((value) => value !== ''));
    if (filled.length > 0) tied = filled;
    if (tied.some(isOwn)) tied = tied.filter(isOwn);
    if (table.geometry && tied.includes(table.geometry.column)) return [table.geometry.column];
    if (tied.length > 1 && holdOneGeometry(table, tied)) return tied.slice(0, 1);
    if (new Set(tied.map((column) => sampleOf(table, column).join('\n'))).size <= 1) return tied.slice(0, 1);
    const equal = field.type === 'time' ? oneOfEqualTimes(table, tied) : undefined;
    if (equal !== undefined) return [equal];
    const [first, second] = tied.map((column) => table.columns[column]);
    if (field.type === 'time' && mostly(table, tied[0], isDateAlone) && !mostly(table, tied[1], isDateAlone)) {
      const both = `--column ${name}=${quoteColumn(`${first}+${second}`)}`;
      throw new ReadingError(
        `${table.name}: if "${second}" is the time of day on the date in "${first}", add ${both}.`,
      );
    }
    const choice = first === second ? tied[0] + 1 : quoteColumn(first);
    throw new ReadingError(
      `${table.name}: both "${first}" and "${second}" could be ${name}. Choose one, as in --column ${name}=${choice}.`,
    );
  };
  if (field.type === 'latitude' || field.type === 'longitude') {
    return withHemisphere(table, best(fitting.some(isOwn) ? fitting.filter(isOwn) : fitting));
  }
  if (field.type !== 'time') return best(fitting);

  // A row's own time is better than that of its document or its folder, whatever their names.
  const own = sortTimeColumns(table, fitting.filter(isOwn));
  const isWhole = own.instants.length > 0 || own.dates.length > 0;
  const { instants, dates, clocks } = isWhole ? own : sortTimeColumns(table, fitting);
  if (dates.length > 0 && instants.length + clocks.length === 0) clocks.push(...clockColumns(table));
  const hasNamedInstant = instants.some((column) => ranks[column] <= 1);
  if (dates.length > 0 && clocks.length > 0 && !hasNamedInstant) return [...best(dates), ...best(clocks)];
  const parts = TIME_PARTS.map((part) => table.columns.findIndex((column) => nameKey(column) === part));
  if (!hasNamedInstant && !parts.slice(0, 5).includes(-1)) return parts.filter((column) => column >= 0);
  return best([instants, dates, clocks].find((columns) => columns.length > 0) ?? fitting);
}

/** As WKT beside WKB. */
function holdOneGeometry({ sample }: Header, columns: number[]): boolean {
  const positions = columns.map((column) => positionsOf(parseGeometry(`${sample[0]?.[column] ?? ''}`)).join(' '));
  return positions[0] !== '' && new Set(positions).size === 1;
}

const TIME_PARTS = ['year', 'month', 'day', 'hour', 'minute', 'second'];

export const quoteColumn = (name: string): string => (/^[\w.+]+$/.test(name) ? name : `"${name}"`);

/** Loggers write N or S, and E or W, in the next column. */
function withHemisphere(table: Header, columns: number[]): number[] {
  const next = columns.length > 0 ? sampleOf(table, columns[0] + 1).join() : '';
  return /^([NS,]+|[EW,]+)$/.test(next) &&
    /\w/.test(next) &&
    /n\W?s|e\W?w|hemi|^\d+$/i.test(table.columns[columns[0] + 1])
    ? [columns[0], columns[0] + 1]
    : columns;
}

function chosenColumns(table: Header, name: string, choice: string): number[] {
  const find = (wanted: string): number => {
    const exact = table.columns.indexOf(wanted);
    if (exact >= 0) return exact;
    if (/^\d+$/.test(wanted)) return Number(wanted) <= table.columns.length ? Number(wanted) - 1 : -1;
    // A path may start above the records, as in `properties.name` and `data.stations.name`.
    const tails = wanted.split('.').map((_, from, parts) => nameKey(parts.slice(from).join('.')));
    const keys = table.columns.map(nameKey);
    const isAbove = (from: number): boolean => from === 0 || table.inherited !== undefined;
    return keys.indexOf(
      tails.find((tail, from) => isAbove(from) && keys.includes(tail)) ?? nameKey(wanted.replace(/^properties\./, '')),
    );
  };
  const columns = table.columns.includes(choice) ? [find(choice)] : choice.split('+').map(find);
  if (!columns.includes(-1)) return columns;
  const counting = /^\d+$/.test(choice) ? ' Positions count from 1.' : '';
  throw new ReadingError(
    `${table.name} has no column "${choice}" (--column ${name}). ${listColumns(table)}.${counting}`,
  );
}

function listColumns({ columns }: Header): string {
  const shown = columns.slice(0, 30).map((column) => column.slice(0, 40).replace(/\p{C}/gu, '?'));
  return `Its columns are ${shown.join(', ')}${columns.length > shown.length ? ', …' : ''}`;
}
