import { expect, test } from '@jest/globals';
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import importPings from '../../jobs/import/pings/index.ts';
import match from '../../jobs/match/index.ts';
import exportTable from '../../jobs/output/export/index.ts';
import report from '../../jobs/output/report/index.ts';
import { runJob } from '../../src/job/run-job.ts';
import { scratchFolder } from '../support/scratch.ts';
import { sharedData, testOnSharedData } from '../support/shared-data.ts';
import { testDatabase } from '../support/spark.ts';
import { cutHere, cutOnSpark, firstDifference, fleetCsv } from '../support/twin-cutters.ts';

const { path, write } = scratchFolder();

test.each([
  [2, { maxStop: 0, window: 3 }],
  [3, { maxStop: 45, maxGap: 2000, window: 1, minRadius: 0 }],
  [4, { maxStop: 1400, minSpeed: 5 }],
])('the cutter of --no-spark makes the trips of the plan on fleet %i', async (seed, flags) => {
  const database = testDatabase('twins');
  const pings = write('fleet.csv', fleetCsv(seed));
  await database.run(importPings, { source: pings });
  const [spark, here] = [await cutOnSpark(database, flags), await cutHere(pings, flags)];
  expect(firstDifference(here.trips, spark.trips)).toBeUndefined();
  expect(firstDifference(here.points, spark.points)).toBeUndefined();
  expect(spark.points.length).toBeGreaterThan(1000);
});

function section(file, name) {
  const [, packed] = new RegExp(`id="data-${name}">([^<]*)`).exec(readFileSync(path(file), 'utf8'));
  return JSON.parse(gunzipSync(Buffer.from(packed, 'base64')));
}

testOnSharedData('without Spark, Porto gives the rows, the summary and the page of the tables', async () => {
  const { run } = testDatabase('porto_twins');
  const inputs = { roads: sharedData('porto/porto.osm.pbf'), pings: sharedData('porto/taxi-pings.csv.gz') };
  const here = await runJob(match, { ...inputs, out: path('here'), noSpark: true });
  const spark = await run(match, inputs);
  const facts = ({ input, dropped, lines, trips, points, lengthM }) => ({
    input,
    dropped,
    lines,
    trips,
    points,
    lengthM,
  });
  expect(facts(here)).toEqual(facts(spark));

  for (const file of ['matched_edges.csv', 'matched_points.csv', 'matched_trips.geojson']) {
    await run(exportTable, { table: file.split('.')[0], file: path(file) });
    const [ours, exported] = [`here/${file}`, file].map((name) => readFileSync(path(name), 'utf8').split('\n'));
    expect(firstDifference(ours, exported)).toBeUndefined();
  }

  await run(report, { out: path('report.html') });
  const shown = (file) => {
    const { matching } = section(file, 'overview');
    const { roads, ...base } = section(file, 'base');
    const { trips, leftOut } = section(file, 'trips');
    return {
      about: { ...matching, lengthM: Math.round(matching.lengthM), base, leftOut },
      trips: trips.map((trip) => JSON.stringify(Object.entries(trip).sort((a, b) => a[0].localeCompare(b[0])))),
      roads: roads.lines.map((line, i) => `${line} ${roads.names[i]} ${roads.ranks[i]}`).sort(),
    };
  };
  const [ours, theirs] = ['here/report.html', 'report.html'].map(shown);
  expect(ours.about).toEqual(theirs.about);
  expect(firstDifference(ours.trips, theirs.trips)).toBeUndefined();
  expect(firstDifference(ours.roads, theirs.roads)).toBeUndefined();
});
