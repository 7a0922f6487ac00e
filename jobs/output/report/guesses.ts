import { col, cols, type Column, fn } from '../../../src/connect/index.ts';
import { GUESSED_EDGE } from '../../../src/report/doubts.ts';
import type { Guess } from '../../../src/report/payload.ts';
import { rounded, type Source } from './source.ts';

const { length_m, to_m, part_m, guessed } = cols('length_m', 'to_m', 'part_m', 'guessed');

/** The guessed stretches of the chosen trips, by trip. Guessed passages in a row make one stretch. */
export async function gatherGuesses(source: Source, isChosen: Column): Promise<(id: string) => Guess[]> {
  const partitionBy = ['trip_id', 'part'];
  const soFar = (column: Column): Column => column.over({ partitionBy, orderBy: ['seq'], rows: [-Infinity, 0] });
  const rows = await source.rows<Guess & { trip_id: string }>(
    'guessed stretches',
    source.has('matched_edges') &&
      source
        .table('matched_edges')
        .where(isChosen)
        .withColumns({ guessed: col('confidence').lt(GUESSED_EDGE) })
        .withColumns({
          to_m: soFar(fn.sum(length_m)),
          stretch: soFar(fn.count_if(guessed.not())),
          part_m: fn.sum(length_m).over({ partitionBy }),
        })
        .where(guessed.and(part_m.gt(0)))
        .groupBy(...partitionBy, 'stretch')
        .agg({ from: fn.min(to_m.minus(length_m).dividedBy(part_m)), to: fn.max(to_m.dividedBy(part_m)) }),
  );
  const byTrip = new Map<string, Guess[]>();
  for (const { trip_id, part, from, to } of rows.sort((a, b) => a.part - b.part || a.from - b.from)) {
    if (!byTrip.has(trip_id)) byTrip.set(trip_id, []);
    byTrip.get(trip_id)!.push({ part, from: rounded(from, 6), to: rounded(to, 6) });
  }
  return (id) => byTrip.get(id) ?? [];
}
