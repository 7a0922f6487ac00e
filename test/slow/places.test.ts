import { expect, test } from '@jest/globals';
import { readFileSync } from 'node:fs';
import importPings from '../../jobs/import/pings/index.ts';
import importVisits from '../../jobs/import/visits.ts';
import patterns from '../../jobs/mining/patterns/index.ts';
import exportJob from '../../jobs/output/export/index.ts';
import commutes from '../../jobs/places/commutes/index.ts';
import enrich from '../../jobs/places/enrich/index.ts';
import flows from '../../jobs/places/flows/index.ts';
import label from '../../jobs/places/label/index.ts';
import staypoints from '../../jobs/places/staypoints/index.ts';
import { Random } from '../../src/demo/random.ts';
import { distanceM } from '../../src/geo/distance.ts';
import { hexagonAt } from '../../src/places/hexagons.ts';
import { Life, lonLat } from '../support/lives.ts';
import { scratchFolder } from '../support/scratch.ts';
import { testDatabase } from '../support/spark.ts';

const scratch = scratchFolder();
const pingsFile = (lines) => scratch.write('pings.csv', ['object_id,time,lat,lon,accuracy_m', ...lines].join('\n'));
const cellOf = (spot) => hexagonAt(...lonLat(spot).reverse(), 'h3:8');

test('a stop is a place at any rate of pings, regular or not, and a short halt at none', async () => {
  const random = new Random(7);
  const [shop, light] = [
    [0, 3000],
    [0, 6000],
  ];
  const people = [1, 10, 60, 120, 180, 240, 300, 420, 600].flatMap((everyS) =>
    [0, 0.9].map((jitter) => {
      // Each day: 25 minutes at home, then north at 10 m/s, with 16 minutes at a shop and 3 at a light.
      const northM = (s) =>
        10 * (Math.max(0, s - 1500) - Math.min(960, Math.max(0, s - 1800)) - Math.min(180, Math.max(0, s - 3060)));
      return new Life(`every ${everyS} s ±${jitter}`).each(everyS < 60 ? 8 : 40, (life, day) => {
        for (let s = random.between(0, everyS); s < 4000; s += everyS * (1 + random.between(-jitter, jitter))) {
          life.ping(life.at(day, 8) + s, [0, northM(s)]);
        }
      });
    }),
  );
  const found = await testDatabase('rates').inJob(async (context) => {
    await context.run(importPings, { source: pingsFile(people.flatMap(({ lines }) => lines)) });
    await context.run(staypoints, { minPoints: 10 });
    return (await context.tables.read('staypoints')).collect();
  });
  const nameOf = ({ lat, lon }) =>
    Object.entries({ home: [0, 0], shop, light }).find(
      ([, spot]) => distanceM(lat, lon, ...lonLat(spot).reverse()) < 40,
    )?.[0];
  const placesOf = (name) =>
    found
      .filter((row) => row.object_id === name)
      .map(nameOf)
      .sort();
  expect(people.map(({ name }) => `${name}: ${placesOf(name)}`)).toEqual(
    people.map(({ name }) => `${name}: home,shop`),
  );
});

test('commutes take the home of the working week, each person’s median, and no night of silence', async () => {
  const SPOTS = { flat: [0, 0], cottage: [9000, 0], office: [0, 5000] };
  const time = (day, minutes) => new Date(Date.UTC(2026, 2, 2 + day, 0, minutes)).toISOString();
  // Each leaves for work so many minutes before nine, by the day of the week. 600 is a phone that slept.
  const minutes = { ann: [10, 10, 20, 90, 600], bob: [30, 30, 30, 30, 30], cy: [40, 50, 600, 600, 600] };
  const rows = Object.entries(minutes).flatMap(([person, before]) =>
    Array.from({ length: 56 }, (_, day) => {
      const stay = (place, from, to) => [person, place, time(day, from), time(day, to), lonLat(SPOTS[place])].join();
      if (day % 7 === 5) return stay('cottage', 600, 1440 + 900);
      const home = stay('flat', 1080, 1440 + 540 - (before[(day + 1) % 7] ?? 0));
      return day % 7 === 6 ? home : [stay('office', 540, 1020), home];
    }).flat(),
  );
  const source = scratch.write('stops.csv', ['user_id,loc,start,end,lon,lat', ...rows].join('\n'));
  await testDatabase('commutes').inJob(async (context) => {
    const rowsOf = async (table) => (await context.tables.read(table)).collect();
    await context.run(importVisits, { source });
    await context.run(label, { minNights: 6 });
    expect(
      (await rowsOf('staypoint_labels')).filter((row) => row.place_id === 'cottage' && row.label === 'home'),
    ).toHaveLength(3);
    await expect(context.run(commutes, {})).rejects.toThrow('Give --grid h3:8');
    await context.run(flows, { by: 'label', minPeople: 3 });
    expect(await rowsOf('flows')).toContainEqual(
      expect.objectContaining({
        layer: null,
        from_zone: null,
        from_label: 'work',
        to_label: 'home',
        people: 3,
        moves: 120,
      }),
    );

    await context.run(enrich, { grid: 'h3:8' });
    await context.run(commutes, { minPeople: 3 });
    expect(await rowsOf('commutes')).toMatchObject([
      {
        layer: 'h3:8',
        home_zone: cellOf(SPOTS.flat),
        work_zone: cellOf(SPOTS.office),
        people: 3,
        median_duration_s: 1800,
      },
    ]);
    await context.run(commutes, { minPeople: 1, maxTravel: '25min' });
    const file = scratch.path('od.csv');
    await context.run(exportJob, { table: 'commutes', file, matrix: true, values: 'median_duration_s' });
    expect(readFileSync(file, 'utf8').match(/,\d+\b/g)).toEqual([',600']);
  });
});

test('patterns take the cells of a grid for regions', async () => {
  const [gate, tower] = [
    [0, 0],
    [4000, 0],
  ];
  const walker = new Life('walker').each(3, (life, day) =>
    life.ping(life.at(day, 9), gate).ping(life.at(day, 11), tower),
  );
  const sequences = await testDatabase('hexagons').inJob(async (context) => {
    await context.run(importPings, { source: pingsFile(walker.lines) });
    await context.run(patterns, { grid: 'h3:8' });
    return (await context.tables.read('region_sequences')).collect();
  });
  expect(sequences.filter(({ regions }) => regions.length > 1)).toMatchObject([
    { layer: 'h3:8', regions: [gate, tower].map(cellOf), count: 3 },
  ]);
});
