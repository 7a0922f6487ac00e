// Which unused column may tell the objects apart.
import { wordsOf } from '../records/column-names.ts';
import { Converter } from '../records/convert.ts';
import { Tally } from '../tally.ts';
import { sampleOf } from '../records/time-columns.ts';
import { type Origin, type SampledRow, senseFields } from './row-sample.ts';
import { countSteps, noSteps } from './steps.ts';

const MAX_CANDIDATES = 100;

/** The likeliest such column. It is proven where the first rows jump as one object, and no longer once split by it. */
export function likelyIdColumn(origin: Origin, slackS: number): { name: string; isProven: boolean } | undefined {
  const { table, slots } = origin;
  const used = slots.flatMap(({ name, columns }) => (name === 'object_id' ? [] : columns));
  const candidates = [...table.columns.keys()]
    .filter((column) => !used.includes(column) && !slots.some(({ columns }) => columns[0] === column))
    .slice(0, MAX_CANDIDATES)
    .map((column) => ({ column, name: table.columns[column], cells: sampleOf(table, column) }))
    .filter(
      ({ cells }) =>
        cells.every((cell) => cell.length < 100 && !/^-?\d+[.,]\d*[1-9]\d*$/.test(cell)) && cells.some(Boolean),
    )
    .map((candidate) => {
      const isNamed = wordsOf(candidate.name).some((word) => /^(id|nr|no|num|number|name|code|tag|serial)$/.test(word));
      const isDay = /^(dt|ds|date|day|month|year|hour)$/i.test(candidate.name);
      const rank = isDay ? 3 : table.inherited?.has(candidate.column) ? 0 : isNamed ? 1 : 2;
      return { ...candidate, rank, distinct: new Set(candidate.cells).size };
    })
    .sort((a, b) => a.distinct - b.distinct || a.rank - b.rank);

  const rows = convertedSample(origin);
  const jumpsBy = (cells?: string[]): number => {
    const groups = new Map<string, SampledRow[]>();
    for (const { row, index } of rows)
      groups.set(cells?.[index] ?? '', [...(groups.get(cells?.[index] ?? '') ?? []), row]);
    return [...groups.values()].reduce((steps, group) => countSteps(group, slackS, steps), noSteps()).jumps;
  };
  const jumps = jumpsBy();
  const isOneInstant = new Set(rows.map(({ row }) => row.timeS)).size <= rows.length / 4 + 1;
  const proven = candidates.find(
    ({ cells, distinct }) =>
      jumps > 0 && (isOneInstant || distinct < 0.95 * cells.length) && jumpsBy(cells) <= jumps / 20,
  );
  const guess =
    proven ??
    candidates
      .filter(({ distinct, cells }) => distinct < cells.length || distinct === 1)
      .sort((a, b) => a.rank - b.rank)[0];
  return guess && { name: guess.name, isProven: proven !== undefined };
}

function convertedSample({ table, slots }: Origin): { row: SampledRow; index: number }[] {
  const fields = Object.fromEntries(slots.map(({ name, field }) => [name, field]));
  const converter = new Converter(table, fields, slots, { tally: new Tally(), remarks: new Tally() });
  const { columns, lines } = converter.convert({ rows: table.sample, lines: [...table.sample.keys()] });
  const { timeS = '', lat = '', lon = '' } = senseFields(slots);
  const at = (name: string, row: number): number => Number(columns[name]?.[row]);
  return lines.map((index, row) => ({
    index,
    row: { timeS: at(timeS, row), lat: at(lat, row), lon: at(lon, row), count: NaN },
  }));
}
