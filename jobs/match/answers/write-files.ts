import { closeSync, openSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { csvCell } from '../../../src/formats/write/csv.ts';
import { fillWholeFile } from '../../../src/formats/write/whole-file.ts';
import { CsvPrinter } from './csv-printer.ts';
import { GeoJsonPrinter } from './geojson-printer.ts';
import { openAnswer, type TripAnswer } from './trip-answer.ts';

const FILES = ['matched_edges.csv', 'matched_points.csv', 'matched_trips.geojson'];
/** Small enough to be still in the processor's cache when it is written. */
const FLUSH_BYTES = 1 << 18;

export type MatchedCounts = Record<'matched_trips' | 'matched_edges' | 'matched_points', number>;

/**
 * Writes the three matched tables into a folder, with the text that `export` gives, in the order of `answers`. A batch
 * is used up before the next is asked for. If `answers` fails, even at its end, the earlier files stay. `see` is
 * shown each answer on its way.
 */
export async function writeMatchedFiles(
  out: string,
  answers: AsyncIterable<Iterable<TripAnswer>> | Iterable<Iterable<TripAnswer>>,
  see?: (answer: TripAnswer) => void,
): Promise<{ files: string[]; rows: MatchedCounts }> {
  const files = FILES.map((name) => join(out, name));
  const rows = { matched_trips: 0, matched_edges: 0, matched_points: 0 };
  const printers = [new CsvPrinter('edges'), new CsvPrinter('points'), new GeoJsonPrinter()] as const;
  const [edges, points, trips] = printers;
  await withWholeFiles(files, [], async (descriptors) => {
    const flush = (fromBytes: number): void => {
      for (const [i, printer] of printers.entries()) {
        if (printer.length >= fromBytes) writeFileSync(descriptors[i], printer.take());
      }
    };
    for await (const batch of answers) {
      for (const answer of batch) {
        see?.(answer);
        const idCell = Buffer.from(csvCell(answer.tripId));
        trips.print(answer);
        rows.matched_trips++;
        for (const line of openAnswer(answer).lines) {
          rows.matched_edges += edges.print(idCell, line);
          rows.matched_points += points.print(idCell, line);
          flush(FLUSH_BYTES);
        }
      }
    }
    trips.end();
    flush(0);
  });
  return { files, rows };
}

/** Opens each path as a whole file within the one before, so that none is renamed until all are filled. */
function withWholeFiles(
  paths: string[],
  open: number[],
  fill: (descriptors: number[]) => Promise<void>,
): Promise<void> {
  if (open.length === paths.length) return fill(open);
  return fillWholeFile(paths[open.length], async (partial) => {
    const descriptor = openSync(partial, 'r+');
    await withWholeFiles(paths, [...open, descriptor], fill).finally(() => closeSync(descriptor));
  });
}
