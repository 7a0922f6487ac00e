import { findTables } from '../../src/formats/find-sources.ts';
import { READING_FIELDS } from '../../src/formats/readings/fields.ts';
import { recogniseReadings } from '../../src/formats/readings/recognise-readings.ts';
import { ReadLog } from '../../src/formats/records/read-log.ts';
import { convertSources, openRecords } from '../../src/formats/records/read-records.ts';
import { checkSense } from '../../src/formats/sense/check-sense.ts';

/** Reads sites, readings or visits as their importers do, without Spark. */
export async function recordsOf(input, fields, options = {}) {
  const log = new ReadLog();
  const recognise = fields === READING_FIELDS ? (table) => recogniseReadings(table, options) : undefined;
  const open = (source) => openRecords(source, fields, options, recognise);
  const rows = [];
  for await (const { batch } of convertSources(await findTables([input], log.skipped), open, options, log)) {
    const columns = Object.entries(batch.columns);
    rows.push(...batch.lines.map((_, row) => Object.fromEntries(columns.map(([name, values]) => [name, values[row]]))));
  }
  return { rows, warnings: [...log.warnings(), ...checkSense(log.sample)].join('\n') };
}
