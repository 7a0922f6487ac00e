import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { type DataFrame, Interrupted } from '../../src/connect/index.ts';
import { InputError } from '../../src/errors.ts';
import { exportPlan } from '../output/export/export-plan.ts';
import type { JobContext } from '../../src/job/context.ts';
import report from '../output/report/index.ts';
import { writeMatchedFiles } from './answers/write-files.ts';
import { fetchAnswers } from './fetch-answers.ts';

/** The routes take the most memory, so they come last: by then the report has usually ended. */
const FILES = [
  { table: 'matched_edges', extension: 'csv', orderBy: ['trip_id', 'seq'] },
  { table: 'matched_points', extension: 'csv', orderBy: ['trip_id', 'seq'] },
  { table: 'matched_trips', extension: 'geojson', orderBy: ['trip_id'] },
];

/** Refuses a folder that cannot be written before the work is done, not after. */
export function checkResultsFolder(out: string): void {
  let existing = resolve(out);
  while (!existsSync(existing)) existing = dirname(existing);
  if (!statSync(existing).isDirectory()) throw new InputError(`--out ${out}: ${existing} is a file. Name a folder.`);
  try {
    accessSync(existing, constants.W_OK);
  } catch {
    throw new InputError(`--out ${out}: ${existing} cannot be written to. Name another folder.`);
  }
}

/** The files of `--out`. `answers` are the UDF's lines, where those hold all trips: they are far quicker to fetch. */
export function writeResults(context: JobContext, out: string, answers?: DataFrame): Promise<void> {
  return context.sideBySide(
    () => context.step('write files', () => writeFiles(context, out, answers)),
    (beside) => writeReport(beside, out),
  );
}

async function writeFiles(context: JobContext, out: string, answers?: DataFrame): Promise<void> {
  const { tables } = context;
  // Where SQL has changed trip_points, its trips no longer fit their rows in `trips`.
  if (answers && !context.explain && tables.written.matched_points === (await tables.info('trip_points'))!.rows) {
    const { files } = await writeMatchedFiles(out, fetchAnswers(context, answers));
    for (const file of files) context.wroteFile(file);
    return;
  }
  for (const { table, extension, orderBy } of FILES) {
    await exportPlan(context, await context.tables.read(table), join(out, `${table}.${extension}`), { orderBy });
  }
}

/** Hours of matching are worth more than their picture: a failure here must not discard the staged tables. */
async function writeReport(context: JobContext, out: string): Promise<void> {
  await context.run(report, { out: join(out, 'report.html') }).catch((error: Error) => {
    if (error instanceof Interrupted) throw error;
    context.note(`The report was not written. ${error.message} Try again with: tragitto report`);
  });
}
