import { join } from 'node:path';
import { col, fn } from '../../src/connect/index.ts';
import { DEMO_START_S } from '../../src/demo/drives.ts';
import { PLANTED_RULES, readingsCsv, STATION_DAYS, stationId, stationsCsv } from '../../src/demo/stations.ts';
import { generatePhotos, placeSights, PLANTED_TOURS, sightsGeoJson } from '../../src/demo/tourists.ts';
import type { Town } from '../../src/demo/town.ts';
import { writeWholeFile } from '../../src/formats/write/whole-file.ts';
import { together } from '../../src/job/together.ts';
import type { EventRule } from '../../src/mining/events.ts';
import importReadings from '../import/readings.ts';
import importSites from '../import/sites.ts';
import importZones from '../import/zones.ts';
import patterns from '../mining/patterns/index.ts';
import predict from '../mining/predict/index.ts';
import rules from '../mining/rules/index.ts';
import sweepRules from '../mining/sweep.ts';
import type { DemoPart } from './part.ts';

const TOURISTS = 300;
const STEP_S = 1800;
/** A planted pattern is found when it is among this many at the top. */
const TOP = 10;

/** Day trippers, many of them on one of two tours. */
export function tourists(town: Town): DemoPart {
  const sights = placeSights(town);
  return {
    pings: { rows: [...generatePhotos(town, sights, TOURISTS)], prefix: 'tourist-' },
    async prepare(context, folder) {
      const source = join(folder, 'sights.geojson');
      await writeWholeFile(source, [sightsGeoJson(town, sights)]);
      await context.run(importZones, { source, layer: 'sights' });
    },
    async run(context) {
      await context.run(patterns, { layer: 'sights', support: 0.02 });

      const sequences = (await context.tables.read('region_sequences')).where(fn.size(col('regions')).gt(1));
      const top = await context.collect<{ regions: string[] }>(sequences.orderBy(col('count').desc()).limit(TOP));
      const found = PLANTED_TOURS.filter((tour) => top.some(({ regions }) => `${regions}` === `${tour.sights}`)).length;
      const verdict = `Tourists: ${found} of the ${PLANTED_TOURS.length} planted tours are among the ${TOP} commonest sequences.`;
      return { verdict, tours: { planted: PLANTED_TOURS.length, found } };
    },
  };
}

/** Bike stations, two of which fill or empty after another has. The last week is kept for scoring. */
export function stations(town: Town): DemoPart {
  return {
    async run(context, folder) {
      const [sites, readings] = [join(folder, 'stations.csv'), join(folder, 'bikes.csv')];
      await writeWholeFile(sites, stationsCsv(town));
      await writeWholeFile(readings, readingsCsv());
      await context.run(importSites, { source: sites });
      await context.run(importReadings, { source: readings });
      const until = new Date((DEMO_START_S + (STATION_DAYS - 7) * 86_400) * 1000).toISOString();
      const grid = { support: [0.005, 0.02, 0.05], confidence: [0.25, 0.5, 0.75] };
      const [{ scores }] = await together(
        context.run(rules, { step: STEP_S, until }).then(() => context.run(predict, { from: until })),
        context.branch({}).run(sweepRules, { step: STEP_S, until, ...grid }),
      );

      const top = await context.collect<EventRule>(
        (await context.tables.read('event_rules')).where(col('rank').le(TOP)),
      );
      const found = PLANTED_RULES.filter((planted) => top.some((rule) => tells(rule, planted))).length;
      const verdict = `Bike stations: ${found} of the ${PLANTED_RULES.length} planted rules are among the first ${TOP}.`;
      const meanF1 = { rules: scores?.rules.meanF1, baseline: scores?.baseline.meanF1 };
      return { verdict, stationRules: { planted: PLANTED_RULES.length, found }, meanF1 };
    },
  };
}

function tells(rule: EventRule, { cause, effect, afterS }: (typeof PLANTED_RULES)[number]): boolean {
  const is = (event: EventRule['consequent'], { site, state }: typeof cause): boolean =>
    event.site_id === stationId(site) && event.state === state;
  const { antecedent, consequent } = rule;
  return (
    is(consequent, effect) &&
    antecedent.some((event) => is(event, cause) && (consequent.offset - event.offset) * STEP_S === afterS)
  );
}
