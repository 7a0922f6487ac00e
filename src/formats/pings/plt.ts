import { resolve } from 'node:path';
import type { Mapping } from '../records/recognise.ts';
import type { Source } from '../source.ts';
import { delimitedTable } from '../table/delimited.ts';
import type { Table } from '../table/table.ts';
import { openText } from '../text.ts';

const COLUMNS = ['lat', 'lon', 'zero', 'altitude', 'days', 'date', 'time'];
const HEADER_LINES = 6;

/** Opens a trajectory of Microsoft's Geolife data set, whose times are UTC. */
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
  return {
    table: { ...table, utc: true, fixedColumns: true, describe: () => 'Geolife PLT; times in UTC' },
    mapping: new Map(Object.entries({ lat: [0], lon: [1], ts: [5, 6] })),
  };
}

/** Geolife keeps each person's files in `Data/<person>/Trajectory/`. */
export const geolifePerson = (source: Source): string | undefined =>
  /([^\\/]+)[\\/]Trajectory[\\/][^\\/]+$/i.exec(resolve(source.name))?.[1];
