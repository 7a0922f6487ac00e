import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { type DataFrame, Interrupted } from '../../src/connect/index.ts';
import { InputError } from '../../src/errors.ts';
import { tableNames } from '../../src/tables/definitions.ts';
import type { Tables } from '../../src/tables/tables.ts';
import { exportPlan } from '../output/export/export-plan.ts';
import type { JobContext } from '../../src/job/context.ts';
import { AnswerGatherer } from '../output/report/from-answers.ts';
import { writeReport } from '../output/report/index.ts';
import { reportParameters } from '../output/report/parameters.ts';
import { writeMatchedFiles } from './answers/write-files.ts';
import { fetchAnswers } from './fetch-answers.ts';

/** The routes take the most memory, so they come last: by then the report has usually ended. */
const FILES = [
  { table: 'matched_edges', extension: 'csv', orderBy: ['trip_id', 'seq'] },
  { table: 'matched_points', extension: 'csv', orderBy: ['trip_id', 'seq'] },
  { table: 'matched_trips', extension: 'geojson', orderBy: ['trip_id'] },
];

/** What a match reads and writes. */
const OF_MATCH = [
  ...['pings', 'road_edges', 'turn_restrictions', 'trips', 'trip_points', 'job_runs'],
  ...FILES.map(({ table }) => table),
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
export async function writeResults(context: JobContext, out: string, answers?: DataFrame): Promise<void> {
  const { tables } = context;
  // Where SQL has changed trip_points, its trips no longer fit their rows in `trips`.
  if (answers && !context.explain && tables.written.matched_points === (await tables.info('trip_points'))!.rows) {
    return writeAnswers(context, out, answers);
  }
  await context.sideBySide(
    () => context.step('write files', () => exportTables(context, out)),
    (beside) => tryReport(beside, out),
  );
}

async function writeAnswers(context: JobContext, out: string, answers: DataFrame): Promise<void> {
  const gatherer = new AnswerGatherer(reportParameters.parse({}).trips);
  try {
    const { files } = await context.step('write files', () =>
      writeMatchedFiles(out, fetchAnswers(context, answers), (answer) => gatherer.add(answer)),
    );
    for (const file of files) context.wroteFile(file);
    await tryReport(context, out, gatherer);
  } finally {
    gatherer.close();
  }
}

async function exportTables(context: JobContext, out: string): Promise<void> {
  for (const { table, extension, orderBy } of FILES) {
    await exportPlan(context, await context.tables.read(table), join(out, `${table}.${extension}`), { orderBy });
  }
}

/** Hours of matching are worth more than their picture: a failure here must not discard the staged tables. */
async function tryReport(context: JobContext, out: string, answered?: AnswerGatherer): Promise<void> {
  const parameters = reportParameters.parse({ out: join(out, 'report.html') });
  const leftOut = await tablesOfOtherData(context.tables);
  if (leftOut.length > 0) {
    const which =
      leftOut.length > 3 ? `${leftOut.slice(0, 2).join(', ')} and ${leftOut.length - 2} more` : leftOut.join(', ');
    context.note(`The report leaves out tables that are stale or the demo’s: ${which}.`);
  }
  await writeReport(context, parameters, { answered, leftOut }).catch((error: Error) => {
    if (error instanceof Interrupted) throw error;
    context.note(`The report was not written. ${error.message} Try again with: tragitto report`);
  });
}

/** Beside this match's routes, they would pass for results of the same pings. */
async function tablesOfOtherData(tables: Tables): Promise<string[]> {
  const others = tableNames().filter((name) => tables.has(name) && !OF_MATCH.includes(name));
  const isOfOtherData = async (name: string): Promise<boolean> =>
    (await tables.info(name))?.job === 'demo' || Boolean(await tables.changedSource(name));
  // The report tells of a table that cannot be read.
  const verdicts = await Promise.all(others.map((name) => isOfOtherData(name).catch(() => false)));
  return others.filter((_, i) => verdicts[i]);
}
