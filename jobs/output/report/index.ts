import { statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { writeWholeFile } from '../../../src/formats/write/whole-file.ts';
import { defineJob } from '../../../src/job/job.ts';
import { gather } from './gather.ts';
import { readBundle, renderPage } from './html.ts';
import { reportParameters } from './parameters.ts';
import { Source } from './source.ts';

/** `--out results/` means the report in that folder, as it does for `match`. */
function fileOf(out: string): string {
  const isFolder = /[\\/]$/.test(out) || statSync(out, { throwIfNoEntry: false })?.isDirectory();
  return resolve(isFolder ? join(out, 'report.html') : out);
}

export default defineJob({
  command: 'report',
  describe: 'Write the tables as one web page with maps and charts, which works offline',
  parameters: reportParameters,
  examples: ['tragitto report --out report.html', 'tragitto report --trip 20000589-12 --trip 20000596-3'],
  recorded: false,
  readsOnly: true,

  run: (context, parameters) =>
    context.step('write report', async () => {
      const payload = await gather(await Source.open(context), parameters);
      const views = Object.entries(payload).flatMap(([name, section]) => (section && name !== 'base' ? [name] : []));
      const report = fileOf(parameters.out);
      if (!context.explain) {
        await writeWholeFile(report, [await renderPage(payload, await readBundle())]);
        context.wroteFile(report);
      }
      context.say(`The report has these views: ${views.join(', ')}.`);
      return { report, views };
    }),
});
