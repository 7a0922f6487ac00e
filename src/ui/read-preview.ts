// The start of the pings, read just as `match` will read them.
import importPings, { pingOptions } from '../../jobs/import/pings/index.ts';
import { isReadBySpark } from '../../jobs/import/shared/parameters.ts';
import { InputError } from '../errors.ts';
import { findTables } from '../formats/find-sources.ts';
import { isPingColumn, openPings, type PingFields, type PingOptions } from '../formats/pings/open-pings.ts';
import { HARMLESS_REASONS } from '../formats/pings/read-pings.ts';
import { ReadLog } from '../formats/records/read-log.ts';
import { convertSources, type Opened } from '../formats/records/read-records.ts';
import { checkSense } from '../formats/sense/check-sense.ts';
import type { Source } from '../formats/source.ts';
import { openTable } from '../formats/table/open-table.ts';
import type { Table } from '../formats/table/table.ts';
import { commonOptions } from '../job/common-options.ts';
import { parseOptions } from '../job/parse-options.ts';
import type { Preview } from './protocol.ts';

const MOST = { pings: 5000, files: 20, rows: 5, columns: 200, characters: 60 };

/** `given` has the flags of `import pings`. */
export async function readPreview(given: Record<string, unknown>): Promise<Preview> {
  const pings = { lat: [], lon: [], objects: [], isAll: true, timeZone: 'UTC' };
  const preview: Preview = { notes: [], warnings: [], columns: [], rows: [], taken: {}, pings };
  const log = new ReadLog();
  try {
    const flags = parseOptions(importPings.parameters, given, 'match');
    pings.timeZone = parseOptions(commonOptions.pick({ timeZone: true }), given, 'match').timeZone;
    const options = pingOptions(flags, pings.timeZone);
    if (flags.source.some(isReadBySpark))
      return { ...preview, notes: ['Spark reads a table or a URI, so its rows cannot be shown before the run.'] };
    await importPings.check?.(flags);
    const sources = await findTables(flags.source, log.skipped);
    await showRows(preview, sources[0], options);
    await showPings(preview, sources, options, log);
    log.tally.requireMostlyGood(sources[0].name, { harmless: HARMLESS_REASONS, advice: 'It may have been misread.' });
    preview.warnings = [
      ...log.warnings(),
      ...checkSense(log.sample),
      ...log.tally.describe().map((line) => `Dropped ${line}`),
    ];
  } catch (error) {
    if (!(error instanceof InputError || (error instanceof Error && 'syscall' in error))) throw error;
    preview.error = error.message;
  }
  preview.notes = log.manners();
  return preview;
}

/** The files of devices have no columns, and what is wrong with others is told when they are read as pings. */
async function showRows(preview: Preview, source: Source, options: PingOptions): Promise<void> {
  const table = await openTable(source, isPingColumn(options.column), options).catch(() => undefined);
  if (!table) return;
  const short = (text: string): string => (text.length > MOST.characters ? `${text.slice(0, MOST.characters)}…` : text);
  preview.columns = table.columns.slice(0, MOST.columns);
  preview.rows = table.sample.slice(0, MOST.rows).map((row) => preview.columns.map((_, i) => short(`${row[i] ?? ''}`)));
}

async function showPings(preview: Preview, sources: Source[], options: PingOptions, log: ReadLog): Promise<void> {
  const { pings } = preview;
  const some = sources.slice(0, MOST.files);
  pings.isAll = some.length === sources.length;
  const rowsAFile = Math.ceil(MOST.pings / some.length);

  async function open(source: Source): Promise<Opened<PingFields>> {
    const opened = await openPings(source, source.stem, sources.length > 1, options);
    const { table, mapping } = opened;
    if (source === some[0] && !table.fixedColumns) {
      for (const [name, columns] of mapping) preview.taken[name] = columns.map((at) => table.columns[at]).join('+');
    }
    const batches: Table['batches'] = async function* (tally, needed) {
      // The search for the order of day and month has a tally of its own, and may read to the end.
      let left = tally === log.tally ? rowsAFile : Infinity;
      for await (const { rows, lines } of table.batches(tally, needed)) {
        yield { rows: rows.slice(0, left), lines: lines.slice(0, left) };
        if ((left -= rows.length) < 0) return void (pings.isAll = false);
      }
    };
    return { ...opened, table: { ...table, batches } };
  }

  const objects = new Map<string, number>();
  for await (const { source, batch } of convertSources(some, open, options, log)) {
    const { lat, lon, ts, object_id: ids } = batch.columns;
    for (let row = 0; row < batch.length; row++) {
      const object = ids[row] ?? source.name;
      pings.objects.push(objects.get(object) ?? objects.set(object, objects.size).size - 1);
      pings.lat.push(lat[row]);
      pings.lon.push(lon[row]);
      if (Number.isNaN(ts[row])) continue;
      pings.firstAt = Math.min(pings.firstAt ?? Infinity, 1000 * ts[row]);
      pings.lastAt = Math.max(pings.lastAt ?? -Infinity, 1000 * ts[row]);
    }
  }
}
