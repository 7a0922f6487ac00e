import { InputError } from '../../errors.ts';
import type { Fields } from '../records/fields.ts';
import type { Opened } from '../records/read-records.ts';
import { type ColumnChoices, type Mapping, missingColumns, nameKey, recogniseColumns } from '../records/recognise.ts';
import type { Table } from '../table/table.ts';
import { clockParser } from '../time/clock-text.ts';
import { READING_FIELDS } from './fields.ts';
import { type Measure, MEASURES, type Series, seriesOf, unpivot } from './wide.ts';

export interface ReadingsLayout {
  column?: ColumnChoices;
  layout?: 'long' | 'wide';
  /** What the cells of a wide table hold. */
  values?: Measure;
}

/** Finds the readings of a table: one a row (long), or one for each site or each time in a row (wide). */
export function recogniseReadings(table: Table, { column = {}, layout, values }: ReadingsLayout): Opened<Fields> {
  const find = (name: 'site_id' | 'ts'): number[] | undefined => {
    const field = { ...READING_FIELDS[name], required: false };
    return recogniseColumns(table, { [name]: field }, column[name] ? { [name]: column[name] } : {}).get(name);
  };
  const others = (kept: number[]): number[] => [...table.columns.keys()].filter((index) => !kept.includes(index));
  const isLong = MEASURES.some((measure) => column[measure]) || (layout ?? (values && 'wide')) === 'long';
  if (isLong) return longTable(table, column);

  const times = [...table.columns.keys()].filter((index) => isTime(table.columns[index]));
  if (times.length > table.columns.length / 2) {
    return wideTable(table, 'site_id', find('site_id') ?? others(times).slice(0, 1), seriesOf(table, times, values));
  }
  if (!layout && !values && (hasMeasures(table) || find('site_id'))) return longTable(table, column);
  const time = find('ts');
  if (!time) throw missingColumns(table, ['ts']);
  return wideTable(table, 'ts', time, seriesOf(table, others(time), values));
}

const isTime = (heading: string): boolean =>
  /\d[-/.:]\d/.test(heading) && Boolean(clockParser('day-first')(heading) ?? clockParser('month-first')(heading));

function hasMeasures({ columns }: Table): boolean {
  const { used, free } = READING_FIELDS;
  const keys = [...MEASURES, ...used.names, ...free.names].map(nameKey);
  return columns.some((name) => keys.includes(nameKey(name)));
}

function longTable(table: Table, choices: ColumnChoices): Opened<Fields> {
  const mapping = recogniseColumns(table, READING_FIELDS, choices);
  const hasCounts = mapping.has('used') || mapping.has('free');
  if (!hasCounts && !mapping.has('state')) {
    const { message } = missingColumns(table, ['used', 'free']);
    throw new InputError(`${message} For named states, add --column state=NAME instead.`);
  }
  const [state] = mapping.get('state') ?? [];
  // Beside counts, a "status" tells whether the station is open, and a "state" such as TX is in its address.
  const isOther = (): boolean =>
    nameKey(table.columns[state]) !== 'state' || table.sample.every((row) => /^[A-Z]{2}$/.test(`${row[state]}`));
  if (hasCounts && state !== undefined && !choices.state && isOther()) mapping.delete('state');
  return { table, fields: READING_FIELDS, mapping };
}

function wideTable(table: Table, rowsAre: 'site_id' | 'ts', kept: number[], series: Series[]): Opened<Fields> {
  if (series.length === 0 || kept.length === 0) throw missingColumns(table, ['site_id', 'used', 'free']);
  const mapping: Mapping = new Map([
    [rowsAre, [...kept.keys()]],
    [rowsAre === 'ts' ? 'site_id' : 'ts', [kept.length]],
  ]);
  MEASURES.forEach((measure, i) => {
    if (series.some(({ columns }) => measure in columns)) mapping.set(measure, [kept.length + 1 + i]);
  });
  const notes = [`wide, with ${series.length} ${rowsAre === 'ts' ? 'sites' : 'times'} in the header`];
  return { table: unpivot(table, kept, series), fields: READING_FIELDS, mapping, notes };
}
