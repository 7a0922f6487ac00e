import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { z } from 'zod';
import { pingsCsv } from '../../src/demo/files.ts';
import { generateTown } from '../../src/demo/town.ts';
import { writeWholeFile } from '../../src/formats/write/whole-file.ts';
import { tableNames } from '../../src/tables/definitions.ts';
import type { JobContext } from '../../src/job/context.ts';
import { defineJob } from '../../src/job/job.ts';
import { text } from '../../src/job/parameters.ts';
import importPings from '../import/pings/index.ts';
import { writeResults } from '../match/results.ts';
import { drivers } from './drivers.ts';
import { stations, tourists } from './mining.ts';
import { residents } from './residents.ts';

async function runParts(context: JobContext, folder: string): Promise<object> {
  const town = generateTown();
  const parts = [drivers(town), residents(town), tourists(town), stations(town)];
  const pings = join(folder, 'pings.csv');
  await writeWholeFile(pings, pingsCsv(...parts.map((part) => part.pings ?? [])));
  await context.run(importPings, { source: pings });
  for (const part of parts) await part.prepare?.(context, folder);
  const found = {};
  const verdicts: string[] = [];
  for (const part of parts) {
    const { verdict, ...figures } = await part.run(context, folder);
    Object.assign(found, figures);
    verdicts.push(verdict);
  }
  // The jobs' own results, pages of them, are in the tables and the report.
  context.summary.lines.length = 0;
  context.say(...verdicts);
  return found;
}

export default defineJob({
  command: 'demo',
  describe: 'Generate a town, run every job on it, and compare the results with what was planted',
  parameters: z.object({
    out: text().default('tragitto-demo').describe('The folder for the results, and for the generated files in inputs/'),
  }),

  async otherDatabase(tables) {
    for (const table of tableNames().filter((name) => name !== 'job_runs')) {
      const info = await tables.info(table);
      if (info && info.job !== 'demo') return 'tragitto_demo';
    }
    return undefined;
  },

  async run(context, { out }) {
    const folder = context.explain ? await mkdtemp(join(tmpdir(), 'tragitto-demo-')) : join(out, 'inputs');
    try {
      const found = await runParts(context, folder);
      await writeResults(context, out);
      return found;
    } finally {
      if (context.explain) await rm(folder, { recursive: true });
    }
  },
});
