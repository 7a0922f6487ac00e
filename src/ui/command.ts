import { z } from 'zod';
import { fetchParameters } from '../../jobs/download/parameters.ts';
import { reportParameters } from '../../jobs/output/report/parameters.ts';
import { defineServer } from '../http/command.ts';
import { commonOptions } from '../job/common-options.ts';
import { text, wholeNumber } from '../job/parameters.ts';

const parameters = z.object({
  port: wholeNumber(0, 65_535).optional().describe('The port on 127.0.0.1; any free one by default'),
  folder: text().optional().describe('Where uploads and results are kept; ~/.local/share/tragitto/ui by default'),
  warehouse: commonOptions.shape.warehouse,
  osmIndex: fetchParameters.shape.osmIndex,
  tileUrl: reportParameters.shape.tileUrl,
});

export default defineServer({
  command: 'ui',
  describe: 'Serve a page on this machine that runs any job from a form',
  parameters,
  examples: ['tragitto ui', 'tragitto ui --port 8080 --folder ~/trips'],
  start: async (given) => (await import('./server.ts')).startUi(given),
});
