import { z } from 'zod';
import { type Batch, col } from '../../src/connect/index.ts';
import { InputError } from '../../src/errors.ts';
import { describeSkipped } from '../../src/formats/data-files.ts';
import { findAreaSources } from '../../src/formats/zones/read-areas.ts';
import { defaultLayer, readZones, type ZoneFile } from '../../src/formats/zones/read-zones.ts';
import { formatWktArea } from '../../src/geo/area.ts';
import { zoneCentre } from '../../src/geo/zone-centre.ts';
import type { Area } from '../../src/geo/polygon-index.ts';
import type { JobContext } from '../../src/job/context.ts';
import { defineJob } from '../../src/job/job.ts';
import { text } from '../../src/job/parameters.ts';
import { formatCount, printable } from '../../src/job/wording.ts';
import { readingParameters } from './shared/parameters.ts';

const COLUMNS = { layer: 'string', zone: 'string', lat: 'double', lon: 'double', wkt: 'string' } as const;

export default defineJob({
  command: 'import zones',
  describe: 'Import named polygons as a layer of zones, and keep the other layers',
  parameters: z.object({
    source: text().describe(
      'GeoJSON, KML, a shapefile, a GeoPackage, GeoParquet or CSV with WKT; or a folder or archive of them',
    ),
    layer: text().optional().describe("The layer to add or replace; the file's name by default"),
    nameField: text().optional().describe('The field that names each zone; guessed by default'),
    encoding: text().optional().describe('The encoding of the text, where the file does not say'),
    crs: readingParameters.crs,
    replaceAll: z.boolean().default(false).describe('Remove the other layers'),
  }),
  positionals: ['source'],
  examples: ['tragitto import zones districts.shp --layer district --name-field NAME'],
  async check({ source }) {
    await findAreaSources(source);
  },
  async run(context, { source, layer, replaceAll, ...options }) {
    const layers = new Map<string, Map<string, Area>>();
    await context.step('read zones', async () => {
      let features = 0;
      const skipped: string[] = [];
      const files = await findAreaSources(source, skipped);
      for (const note of describeSkipped(skipped)) context.note(note);
      for (const file of files) {
        const read = await readZones(file, options);
        describe(context, file.name, read);
        features += read.tally.kept + read.tally.dropped;
        const name = layer ?? defaultLayer(file);
        const zones = layers.get(name) ?? new Map<string, Area>();
        for (const [zone, area] of read.zones) {
          if (zones.has(zone)) {
            throw new InputError(
              `${file.name} repeats the zone ${printable(zone)} of the layer ${name}. Import each file with a --layer of its own.`,
            );
          }
          zones.set(zone, area);
        }
        layers.set(name, zones);
      }
      context.countInput('features', features);
    });

    await context.step('write zones', async () => {
      let rows = await context.upload(COLUMNS, batches(layers));
      const earlier = replaceAll ? undefined : await context.tables.readToExtend('zones');
      const isReplaced = col('layer').isIn([...layers.keys()]);
      if (earlier) rows = rows.union(earlier.where(isReplaced.not()));
      await context.tables.replace('zones', rows);
    });
    for (const [name, zones] of layers)
      context.say(`Zones in the layer ${printable(name)}: ${formatCount(zones.size)}`);
    return { layers: Object.fromEntries([...layers].map(([name, zones]) => [name, zones.size])) };
  },
});

function describe(context: JobContext, file: string, { zones, nameField, unnamed, tally }: ZoneFile): void {
  context.countDropped('features', tally.counts());
  if (tally.dropped > 0) context.note(`Left out: ${tally.describe().join('; ')}.`);
  if (nameField === undefined) {
    context.note(`No field of ${file} looks like a name, so its zones are numbered. Choose one with --name-field.`);
    return;
  }
  context.note(`The zones of ${file} are named by the field ${printable(nameField)}.`);
  if (unnamed > 0) context.note(`Features without a name go by their number: ${formatCount(unnamed)}.`);
  if (zones.size < tally.kept) {
    context.note(`Features of one name make one zone: ${formatCount(tally.kept)} became ${formatCount(zones.size)}.`);
  }
}

function* batches(layers: Map<string, Map<string, Area>>): Generator<Batch<typeof COLUMNS>> {
  for (const [layer, zones] of layers) {
    for (const [zone, area] of zones) {
      const { lat, lon } = zoneCentre(area);
      yield { layer: [layer], zone: [zone], lat: [lat], lon: [lon], wkt: [formatWktArea(area)] };
    }
  }
}
