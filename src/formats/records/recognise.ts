import { InputError } from '../../errors.ts';
import type { IsKnownName } from '../table/dialect.ts';
import type { Table } from '../table/table.ts';
import type { Field, Fields } from './fields.ts';

/** `--column` as given: from our name to theirs, to a position from 1, to `date+time`, or to `none`. */
export type ColumnChoices = Readonly<Record<string, string>>;

/** For each field that was found, its column; for a time, perhaps the date's and the time of day's. */
export type Mapping = Map<string, number[]>;

type Header = Pick<Table, 'name' | 'columns' | 'sample'>;

const CLOCK = /^\s*\d\d?[:.]\d\d([:.]\d\d([.,]\d+)?)?\s*([ap]\.?m\.?)?\s*(Z|UTC|[-+]\d\d:?\d\d)?\s*$/i;

function wordsOf(name: string): string[] {
  const spaced = name
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2');
  return spaced.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
}

const keys = new Map<string, string>();

/** A name without letter case, accents and punctuation. */
export const nameKey = (name: string): string => wordsOf(name).join('');

function listedKey(name: string): string {
  if (!keys.has(name)) keys.set(name, nameKey(name));
  return keys.get(name) as string;
}

/** The unit of `field` that a column's name ends in. */
export function unitOf(column: string, field: Field): string | undefined {
  const words = wordsOf(column);
  const endings = [words.slice(-2).join(''), words.at(-1) ?? ''];
  return words.length > 1 ? endings.find((ending) => Object.hasOwn(field.units ?? {}, ending)) : undefined;
}

/** How well a column's name fits a field: the lower the better, and Infinity for not at all. */
function rank(column: string, ourName: string, field: Field): number {
  const bare = column.replace(/[([（].*/, '');
  const leaf = bare.slice(bare.lastIndexOf('.') + 1);
  const unit = unitOf(column, field);
  const spellings = (name: string): string[] => {
    const key = nameKey(name);
    return unit && key.endsWith(unit) ? [key, key.slice(0, -unit.length)] : [key];
  };
  const [whole, last] = [[nameKey(column), ...spellings(bare)], spellings(leaf)];
  const usual = [ourName, ...(field.names ?? [])].map(listedKey);
  if (usual.some((key) => whole.includes(key))) return 0;
  if (usual.some((key) => last.includes(key))) return 1;
  const weak = (field.weakNames ?? []).map(listedKey);
  const weakRank = weak.findIndex((key) => whole.includes(key) || (key !== 'id' && last.includes(key)));
  if (weakRank >= 0) return 2 + weakRank;
  const words = wordsOf(column);
  return field.words?.some((word) => words.includes(listedKey(word))) ? 2 + weak.length : Infinity;
}

/** Tells a header from a title: whether a cell names one of the fields, in full. */
export function knownNames(fields: Fields, choices: ColumnChoices = {}): IsKnownName {
  const chosen = Object.values(choices).flatMap((choice) => (/^\d+$/.test(choice) ? [] : choice.split('+')));
  const known = new Set(
    Object.entries(fields)
      .flatMap(([name, field]) => [name, ...(field.names ?? []), ...(field.weakNames ?? []), ...chosen])
      .map(listedKey),
  );
  return (cell) => !/^\s*[-+]?\d|:\s*$/.test(cell) && known.has(nameKey(cell.replace(/[([（].*/, '')));
}

/** Finds each field's column. Two that fit equally well, or none for a required field, are an error. */
export function recogniseColumns(table: Header, fields: Fields, choices: ColumnChoices = {}): Mapping {
  const mapping: Mapping = new Map();
  for (const [name, choice] of Object.entries(choices)) {
    if (!Object.hasOwn(fields, name)) {
      throw new InputError(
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
  if (missing.length > 0) throw missingColumns(table, missing);
  return mapping;
}

export function missingColumns(table: Header, missing: string[]): InputError {
  const headerless = table.columns.every((column, index) => column === `${index + 1}`);
  const flags = missing.map((name) => `--column ${name}=${headerless ? 'POSITION' : 'NAME'}`).join(' ');
  const has = headerless ? `It has no header, and ${table.columns.length} columns, from 1` : listColumns(table);
  return new InputError(`${table.name} has no column for ${missing.join(', ')}. ${has}. Add ${flags}.`);
}

function pick(table: Header, name: string, field: Field, fitting: number[], ranks: number[]): number[] {
  const values = (column: number): string[] => table.sample.map((row) => `${row[column] ?? ''}`.trim());
  const mostly = (column: number, test: (value: string) => boolean): boolean => {
    const filled = values(column).filter((value) => value !== '');
    return filled.filter(test).length > filled.length / 2;
  };
  const best = (columns: number[]): number[] => {
    const top = Math.min(...columns.map((column) => ranks[column]));
    let tied = columns.filter((column) => ranks[column] === top);
    const filled = tied.filter((column) => values(column).some((value) => value !== ''));
    if (filled.length > 0) tied = filled;
    if (tied.every((column) => values(column).join('\n') === values(tied[0]).join('\n'))) return tied.slice(0, 1);
    const [first, second] = tied.map((column) => table.columns[column]);
    const choice = first === second ? tied[0] + 1 : /^[\w.]+$/.test(first) ? first : `"${first}"`;
    throw new InputError(
      `${table.name}: both "${first}" and "${second}" could be ${name}. Choose one, as in --column ${name}=${choice}.`,
    );
  };
  if (field.type !== 'time') return best(fitting);

  // "Data" may be a payload, and "time" a time of day.
  const timely = fitting.filter((column) => mostly(column, (value) => /\d/.test(value) && !/^[{[]/.test(value)));
  if (timely.length === 0) return best(fitting);
  const clocks = timely.filter((column) => mostly(column, (value) => CLOCK.test(value) && !isDottedDate(value)));
  const dated = timely.filter((column) => !clocks.includes(column));
  const dates = dated.filter((column) => mostly(column, isDateAlone));
  const instants = dated.filter((column) => !dates.includes(column));
  const exact = (columns: number[]): boolean => columns.some((column) => ranks[column] <= 1);
  if (dates.length > 0 && clocks.length > 0 && !exact(instants)) return [...best(dates), ...best(clocks)];
  return best(instants.length > 0 ? instants : dates.length > 0 ? dates : clocks);
}

const isDottedDate = (value: string): boolean => /^\d\d?\.\d\d\.\d\d$/.test(value);

const isDateAlone = (value: string): boolean =>
  /^(19|20)\d{6}$|[T ]00:00:00$/.test(value) ||
  (!/\d:\d|\dT\d/.test(value) && !/^-?\d+([.,]\d+)?(e\+?\d+)?$/i.test(value));

function chosenColumns(table: Header, name: string, choice: string): number[] {
  const find = (wanted: string): number => {
    const exact = table.columns.indexOf(wanted);
    if (exact >= 0) return exact;
    if (/^\d+$/.test(wanted)) return Number(wanted) <= table.columns.length ? Number(wanted) - 1 : -1;
    return table.columns.findIndex((column) => nameKey(column) === nameKey(wanted.replace(/^properties\./, '')));
  };
  const columns = table.columns.includes(choice) ? [find(choice)] : choice.split('+').map(find);
  if (!columns.includes(-1)) return columns;
  const counting = /^\d+$/.test(choice) ? ' Positions count from 1.' : '';
  throw new InputError(`${table.name} has no column "${choice}" (--column ${name}). ${listColumns(table)}.${counting}`);
}

function listColumns({ columns }: Header): string {
  const shown = columns.slice(0, 30).map((column) => column.slice(0, 40).replace(/\p{C}/gu, '?'));
  return `Its columns are ${shown.join(', ')}${columns.length > shown.length ? ', …' : ''}`;
}
