import { fileURLToPath } from 'node:url';
import { findTables } from '../../src/formats/find-sources.ts';
import { HARMLESS_REASONS, readPings } from '../../src/formats/pings/read-pings.ts';
import { ReadLog } from '../../src/formats/records/read-log.ts';
import { checkSense } from '../../src/formats/sense/check-sense.ts';

/** Reads pings as `import pings` does, without Spark: rows as objects without their missing values. */
export async function pingsOf(inputs, options = {}) {
  const log = new ReadLog();
  const rows = [];
  for await (const { length, columns } of readPings(await findTables([inputs].flat(), log.skipped), options, log)) {
    const entries = Object.entries(columns).filter(([name]) => name !== 'in_line');
    for (let index = 0; index < length; index++) {
      const row = {};
      for (const [name, values] of entries) {
        if (values[index] !== null && !Number.isNaN(values[index])) row[name] = values[index];
      }
      rows.push(row);
    }
  }
  log.tally.requireMostlyGood('the input', { harmless: HARMLESS_REASONS });
  const warnings = [...log.warnings(), ...checkSense(log.sample)].join('\n');
  const column = (name) => rows.map((row) => row[name]);
  return { rows, column, log, warnings, dropped: log.tally.counts(), manner: log.manners().join('\n') };
}

export const unix = (iso) => Date.parse(iso) / 1000;

/** One of the small invented files in test/fixtures/files. */
export const fixture = (name) => fileURLToPath(new URL(`../fixtures/files/${name}`, import.meta.url));
