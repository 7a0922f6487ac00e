import { InputError } from '../../../src/errors.ts';
import { limitError } from '../../../src/formats/limits.ts';
import { csvCell } from '../../../src/formats/write/csv.ts';
import { writeWholeFile } from '../../../src/formats/write/whole-file.ts';
import { exportFormat } from '../../../src/formats/write/write-table.ts';
import type { JobContext } from '../../../src/job/context.ts';

/** Stands for a null zone. */
export const OUTSIDE = '(outside)';
export const MATRIX_VALUES = ['people', 'median_duration_s'] as const;
const MAX_ZONES = 10_000;

type Zone = string | null;

export function checkMatrix(table: string, file: string): void {
  if (table !== 'commutes') throw new InputError('--matrix is for the table commutes.');
  if (exportFormat(file) !== 'csv') throw new InputError(`Cannot write ${file}: a matrix is a .csv file.`);
}

/**
 * Writes `commutes` with a row for each home zone and a column for each work zone, the same zones in the same order,
 * and gives the number of pairs. A cell is empty, never 0, since a pair that is missing may be hidden.
 */
export async function exportMatrix(
  context: JobContext,
  file: string,
  values: (typeof MATRIX_VALUES)[number] = 'people',
): Promise<number> {
  const plan = (await context.tables.read('commutes')).select('home_zone', 'work_zone', values);
  const pairs = await context.collect<Record<'home_zone' | 'work_zone', Zone> & Record<typeof values, number | null>>(
    plan,
  );
  const named = new Set(pairs.flatMap((pair) => [pair.home_zone, pair.work_zone]));
  if (named.size > MAX_ZONES) {
    throw limitError(file, 'the number of zones', MAX_ZONES, 'Take larger zones, or leave out --matrix.');
  }
  const { compare } = new Intl.Collator('en', { numeric: true });
  const zones = [...named].sort((a, b) => (a === null ? 1 : b === null ? -1 : compare(a, b)));
  const rows = new Map(zones.map((zone) => [zone, new Map<Zone, number | null>()]));
  for (const pair of pairs) rows.get(pair.home_zone)!.set(pair.work_zone, pair[values]);

  const nameOf = (zone: Zone): string => csvCell(zone ?? OUTSIDE);
  function* lines(): Generator<string> {
    yield `${['home_zone', ...zones.map(nameOf)].join()}\n`;
    for (const [home, cells] of rows) yield `${[nameOf(home), ...zones.map((work) => cells.get(work) ?? '')].join()}\n`;
  }
  await writeWholeFile(file, lines());
  return pairs.length;
}
