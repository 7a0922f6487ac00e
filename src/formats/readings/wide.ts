// Turns a table with a column for each site, or for each time, into one with a row for each reading.
import { isNothing, parseNumber } from '../records/numbers.ts';
import { nameKey } from '../records/recognise.ts';
import type { Cell, Table } from '../table/table.ts';
import { READING_FIELDS } from './fields.ts';

export const MEASURES = ['used', 'free', 'state'] as const;
export type Measure = (typeof MEASURES)[number];

/** The columns that hold one reading in each row. */
export interface Series {
  /** The site or the time. */
  heading: string;
  columns: Partial<Record<Measure, number>>;
}

const MEASURE_BY_KEY = new Map(
  MEASURES.flatMap((measure) => {
    const field: { names?: string[]; type: string } = READING_FIELDS[measure];
    return [measure, ...(field.names ?? [])].map((name) => [nameKey(name), measure] as const);
  }),
);

/** `Main St_free` and `free.Main St` are the free slots of Main St. The longest name of a measure wins. */
function splitHeading(name: string): { heading: string; measure: Measure } | undefined {
  const cuts = [...name.matchAll(/[\s_.:/(-]+/g)].map(({ index, 0: mark }) => [
    name.slice(0, index),
    name.slice(index + mark.length),
  ]);
  for (const [heading, rest] of [...cuts, ...cuts.toReversed().map(([before, after]) => [after, before])]) {
    const measure = MEASURE_BY_KEY.get(nameKey(rest));
    if (measure && heading !== '') return { heading, measure };
  }
  return undefined;
}

/** Groups columns by heading. Where their names tell no measure, they hold `values`, or else used slots or states. */
export function seriesOf(table: Table, columns: number[], values?: Measure): Series[] {
  const named = columns.flatMap((column) => {
    const split = splitHeading(table.columns[column]);
    return split ? [{ ...split, column }] : [];
  });
  // A site may be called "Victoria Docks" or "Penn State".
  if (values === undefined && named.length > columns.length / 2) {
    const series = new Map<string, Series>();
    for (const { heading, measure, column } of named) {
      series.set(heading, { heading, columns: { ...series.get(heading)?.columns, [measure]: column } });
    }
    return [...series.values()];
  }
  const cells = table.sample.flatMap((row) => columns.map((column) => row[column])).filter((cell) => !isNothing(cell));
  const counts = cells.filter((cell) => !Number.isNaN(parseNumber(cell)));
  const measure = values ?? (counts.length > cells.length / 2 ? 'used' : 'state');
  return columns.map((column) => ({ heading: table.columns[column], columns: { [measure]: column } }));
}

/** A row for each series in each row: the `kept` columns, the heading, then the measures. Empty cells are gaps. */
export function unpivot(table: Table, kept: number[], series: Series[]): Table {
  const spread = (row: Cell[]): Cell[][] => {
    const keys = kept.map((column) => row[column] ?? '');
    return series.flatMap(({ heading, columns }) => {
      const cells = MEASURES.map((measure) => row[columns[measure] ?? -1]).map((cell) => (isBlank(cell) ? '' : cell));
      return cells.every((cell) => cell === '') ? [] : [[...keys, heading, ...cells]];
    });
  };
  const clocks = kept.flatMap((column, i) =>
    table.clocks?.has(column) ? [[i, table.clocks.get(column)!] as const] : [],
  );
  return {
    ...table,
    columns: [...kept.map((column) => table.columns[column]), 'header', ...MEASURES],
    clocks: new Map(clocks),
    sample: table.sample.slice(0, 100).flatMap(spread),
    async *batches(tally) {
      for await (const batch of table.batches(tally)) {
        const spreads = batch.rows.map(spread);
        yield { rows: spreads.flat(), lines: spreads.flatMap((rows, i) => rows.map(() => batch.lines[i])) };
      }
    },
  };
}

/** A state may be called "none". */
const isBlank = (cell: Cell | undefined): boolean => isNothing(cell) && !/^none$/i.test(`${cell}`);
