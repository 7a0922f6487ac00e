import { expect } from '@jest/globals';
import match from '../../jobs/match/index.ts';
import enrich from '../../jobs/places/enrich/index.ts';
import importPings from '../../jobs/import/pings/index.ts';
import importZones from '../../jobs/import/zones.ts';
import label from '../../jobs/places/label/index.ts';
import staypoints from '../../jobs/places/staypoints/index.ts';
import { sharedData, testOnSharedData } from '../support/shared-data.ts';
import { testDatabase } from '../support/spark.ts';
import { UNJOINED } from '../support/unjoined.ts';

testOnSharedData('Porto: nine pings in ten are matched, all are accounted for, and edges join', async () => {
  const porto = testDatabase('porto');
  const summary = await porto.run(match, {
    roads: sharedData('porto/porto.osm.pbf'),
    pings: sharedData('porto/taxi-pings.csv.gz'),
  });
  expect(summary.points.matched).toBeGreaterThan(0.9 * 71_697);
  expect([...Object.values(summary.points), ...Object.values(summary.dropped.pings)].reduce((sum, n) => sum + n)).toBe(
    71_697,
  );
  expect(await porto.sql(UNJOINED)).toEqual([{ n: 0 }]);
});

testOnSharedData('both Geolife people live in Haidian', async () => {
  const homes = await testDatabase('geolife').inJob(
    async (context) => {
      await context.run(importPings, { source: sharedData('geolife/pings.csv.gz') });
      await context.run(importZones, { source: sharedData('geolife/beijing-districts.json') });
      for (const job of [staypoints, label, enrich]) await context.run(job, {});
      const [labels, zones] = [
        await context.tables.read('staypoint_labels'),
        await context.tables.read('staypoint_zones'),
      ];
      return (await labels.join(zones, ['object_id', 'place_id']).collect()).filter((row) => row.label === 'home');
    },
    { timeZone: 'Asia/Shanghai' },
  );
  expect(new Set(homes.map((row) => `${row.object_id} ${row.zone}`))).toEqual(new Set(['001 海淀区', '005 海淀区']));
});
