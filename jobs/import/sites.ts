import { z } from 'zod';
import { col, cols, countRows, fn, struct, when } from '../../src/connect/index.ts';
import { SITE_FIELDS } from '../../src/formats/readings/fields.ts';
import { defineJob } from '../../src/job/job.ts';
import { importRecords } from './shared/import-records.ts';
import { checkReading, readingParameters } from './shared/parameters.ts';
import { MAX_SLOTS } from '../mining/rules/states.ts';

export default defineJob({
  command: 'import sites',
  describe: 'Read the ids, names and positions of bike stations, car parks or other sites',
  parameters: z.object(readingParameters),
  positionals: ['source'],
  examples: ['tragitto import sites stations.csv'],
  check: checkReading,
  async run(context, parameters) {
    const rows = await importRecords(context, 'sites', SITE_FIELDS, parameters);
    await context.step('store sites', async () => {
      const { lat, lon, name, capacity } = cols('lat', 'lon', 'name', 'capacity');
      // Of the rows of one id, one is kept whole, and always the same.
      const site = fn.max(struct({ name, lat, lon, capacity: when(capacity.between(0, MAX_SLOTS), capacity) }));
      const sites = rows.groupBy('site_id').agg({ site, rows: countRows() });
      await context.tables.replace('sites', sites.select('site_id', 'site.*'));
      const { repeats } = await context.measure(sites, { repeats: fn.sum(col('rows').minus(1)) });
      context.countDropped('sites', { 'repeated site_id': repeats });
    });
    return {};
  },
});
