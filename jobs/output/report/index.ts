import { statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { writeWholeFile } from '../../../src/formats/write/whole-file.ts';
import type { JobContext } from '../../../src/job/context.ts';
import { defineJob } from '../../../src/job/job.ts';
import type { AnswerGatherer } from './from-answers.ts';
import { gather } from './gather.ts';
import { readBundle, renderPage } from './html.ts';
import { type ReportParameters, reportParameters } from './parameters.ts';
import { Source } from './source.ts';

/** `--out results/` means the report in that folder, as it does for `match`. */
function fileOf(out: string): string {
  const isFolder = /[\\/]$/.test(out) || statSync(out, { throwIfNoEntry: false })?.isDirectory();
  return resolve(isFolder ? join(out, 'report.html') : out);
}

/** `answered` has seen all the trips of `matched_trips`, which spares most queries. `leftOut` names tables. */
export function writeReport(
  context: JobContext,
  parameters: ReportParameters,
  { answered, leftOut }: { answered?: AnswerGatherer; leftOut?: string[] } = {},
): Promise<{ report: string; views: string[] }> {
  return context.step('write report', async () => {
    const payload = await gather(await Source.open(context, leftOut), parameters, answered);
    const views = Object.entries(payload).flatMap(([name, section]) => (section && name !== 'base' ? [name] : []));
    const report = fileOf(parameters.out);
    if (!context.explain) {
      await writeWholeFile(report, [await renderPage(payload, await readBundle())]);
      context.wroteFile(report);
    }
    context.say(`The report has these views: ${views.join(', ')}.`);
    return { report, views };
  });
}

export default defineJob({
  command: 'report',
  describe: 'Write the tables as one web page with maps and charts, which works offline',
  parameters: reportParameters,
  examples: ['tragitto report --out report.html', 'tragitto report --trip 20000589-12 --trip 20000596-3'],
  recorded: false,
  readsOnly: true,

  run: (context, parameters) => writeReport(context, parameters),
});
