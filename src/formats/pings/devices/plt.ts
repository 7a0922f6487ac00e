import { resolve } from 'node:path';
import { InputError } from '../../../errors.ts';
import { parseNumber } from '../../records/numbers.ts';
import type { Mapping } from '../../records/recognise.ts';
import type { Source } from '../../source.ts';
import { delimitedTable } from '../../table/delimited.ts';
import type { Cell, Table } from '../../table/table.ts';
import { openText } from '../../text.ts';
import { excelSeconds } from '../../time/time-reader.ts';

const COLUMNS = ['lat', 'lon', 'zero', 'altitude', 'days', 'date', 'time'];
const HEADER_LINES = 6;

/** Opens a trajectory of Microsoft's Geolife data set, or a track of OziExplorer, whose layout that took. Times are UTC. */
export async function openPlt(source: Source, encoding?: string): Promise<{ table: Table; mapping: Mapping }> {
  const text = await openText(source, encoding);
  const firstRow = text.head.split('\n').findIndex((line) => /^\s*-?\d+\.\d+,/.test(line));
  const firstLine = 1 + (firstRow < 0 ? HEADER_LINES : firstRow);
  const table = await delimitedTable(source.name, text, {
    separator: ',',
    columns: COLUMNS,
    firstLine,
    hasHeader: true,
  });
  if (text.head.startsWith('OziExplorer')) return oziTrack(table, text.head.split('\n')[1] ?? '');
  return {
    table: { ...table, utc: true, fixedColumns: true, inWgs84: true, describe: () => 'Geolife PLT; times in UTC' },
    mapping: new Map(Object.entries({ lat: [0], lon: [1], ts: [5, 6] })),
  };
}

/** Its times are days since 1899, or 0 for none. The date and time beside them are in the user's own style. */
function oziTrack(table: Table, datum: string): { table: Table; mapping: Mapping } {
  if (!/^WGS ?84/i.test(datum)) {
    throw new InputError(
      `${table.name} is not in the datum WGS 84. Convert it with: gpsbabel -i ozi -f FILE -o gpx -F out.gpx`,
    );
  }
  const days = COLUMNS.indexOf('days');
  const timed = (row: Cell[]): Cell[] => [
    ...row.slice(0, days),
    parseNumber(row[days]) > 0 ? excelSeconds(parseNumber(row[days])) : '',
  ];
  const sample = table.sample.map(timed);
  const hasTimes = sample.some((row) => row[days] !== '');
  return {
    table: {
      ...table,
      sample,
      clocks: new Map([[days, 'utc']]),
      fixedColumns: true,
      inWgs84: true,
      describe: () => `OziExplorer PLT; ${hasTimes ? 'times in UTC' : 'no times'}`,
      async *batches(tally) {
        for await (const { rows, lines } of table.batches(tally)) yield { rows: rows.map(timed), lines };
      },
    },
    mapping: new Map(Object.entries({ lat: [0], lon: [1], ...(hasTimes ? { ts: [days] } : {}) })),
  };
}

/** Geolife keeps each person's files in `Data/<person>/Trajectory/`. */
export const geolifePerson = (source: Source): string | undefined =>
  /([^\\/]+)[\\/]Trajectory[\\/][^\\/]+$/i.exec(resolve(source.name))?.[1];
