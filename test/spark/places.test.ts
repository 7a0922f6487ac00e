import { beforeAll, describe, expect, test } from '@jest/globals';
import { readFileSync } from 'node:fs';
import commutes from '../../jobs/places/commutes/index.ts';
import exportJob from '../../jobs/output/export/index.ts';
import flows from '../../jobs/places/flows/index.ts';
import importPings from '../../jobs/import/pings/index.ts';
import importPois from '../../jobs/import/pois.ts';
import importVisits from '../../jobs/import/visits.ts';
import importZones from '../../jobs/import/zones.ts';
import label from '../../jobs/places/label/index.ts';
import places from '../../jobs/places/index.ts';
import staypoints from '../../jobs/places/staypoints/index.ts';
import { distanceM } from '../../src/geo/distance.ts';
import { hexagonAt } from '../../src/places/hexagons.ts';
import { Life, lonLat } from '../support/lives.ts';
import { scratchFolder } from '../support/scratch.ts';
import { testDatabase } from '../support/spark.ts';

const scratch = scratchFolder();
const SPOTS = { flat: [-1000, 0], house: [-1000, 1500], office: [1000, 0], park: [0, 0], cabin: [9000, 9000] };
const { flat, house, office, park, cabin } = SPOTS;
const timeZone = 'Europe/Rome';

const commute = (home) => (life, day, works) =>
  works ? life.stay(office, day, 9, 17).stay(home, day, 17.5, 32.5) : life.stay(home, day, 9, 32.5);

const lives = [
  ...[1, 2, 3, 4].map((n) => new Life(`clerk${n}`).each(35, commute(flat))),
  new Life('abroad', { offset: 9 }).each(35, commute(flat)),
  new Life('mover').each(56, (life, day, works) => commute(day < 28 ? flat : house)(life, day, works)),
  new Life('nurse').each(28, (life, day, works) =>
    works ? life.stay(flat, day, 6.5, 21.5).stay(office, day, 22, 30) : life.stay(flat, day, 6.5, 30),
  ),
  new Life('hermit;é').stay(cabin, 26, 12, 60),
  new Life('stroller').each(14, (life, day) =>
    life
      .stay(flat, day, 0, 9)
      .walk(flat, park, day, 9, 40)
      .stay(park, day, 9 + 2 / 3, 15),
  ),
  new Life('quiet')
    .stay(flat, 0, 8, 10, { everyS: 60 })
    .stay(flat, 0, 20, 21, { everyS: 60 }) // After silence indoors.
    .ping(new Life().at(0, 21.02), park) // A stray fix.
    .stay(flat, 0, 21.05, 22, { everyS: 60 })
    .stay([-850, 0], 0, 23, 24, { accuracyM: 200 }) // Too vague to show that the person left.
    .stay(flat, 1, 1, 2)
    .stay(office, 1, 9, 12, { everyS: 300 }) // After silence that ends elsewhere.
    .stay(cabin, 1, 13, 14, { accuracyM: 200 }) // Vague, but surely away.
    .stay(office, 1, 15, 16),
  new Life('brief').stay(flat, 0, 8, 9, { everyS: 10 }),
  new Life('vague').stay(flat, 0, 0, 48, { accuracyM: 65 }).stay(flat, 3, 0, 1, { accuracyM: 2000 }),
];

function zonesFile(name, boxes) {
  const features = Object.entries(boxes).map(([zone, [west, east]]) => ({
    type: 'Feature',
    properties: { name: zone },
    geometry: {
      type: 'Polygon',
      coordinates: [
        [
          [west, -2000],
          [east, -2000],
          [east, 2000],
          [west, 2000],
        ].map(lonLat),
      ],
    },
  }));
  return scratch.write(`${name}.geojson`, JSON.stringify({ type: 'FeatureCollection', features }));
}

const pingsFile = (lines) => scratch.write('pings.csv', ['object_id,time,lat,lon,accuracy_m', ...lines].join('\n'));
const spotOf = ({ lat, lon }) =>
  Object.keys(SPOTS).find((name) => distanceM(lat, lon, ...lonLat(SPOTS[name]).reverse()) < 15) ?? 'elsewhere';

describe('a town of known lives', () => {
  const db = testDatabase('places');
  const lines = lives.flatMap((life) => life.lines);
  let summary;
  let tables;
  const withSpots = (table) =>
    db.sql(`SELECT t.*, lat, lon FROM ${table} t JOIN staypoints USING (object_id, place_id)`);
  const of = (table, person, show) =>
    tables[table]
      .filter((row) => row.object_id === person)
      .map(show)
      .sort();
  const labelsOf = (person) => of('staypoint_labels', person, (row) => `${spotOf(row)} ${row.label}`);
  const visitsOf = (person) =>
    of('visits', person, (row) => `${row.arrived_at} ${row.left_at} ${spotOf(row)}`.replace(/2026-|:00Z/g, ''));

  beforeAll(async () => {
    const pois = [
      ['bar', 30],
      ['atm', -60],
      ['zoo', 130],
    ].map(([kind, east]) => `${kind},${lonLat([1000 + east, 0])}`);
    await db.inJob(async (context) => {
      await context.run(importPings, { source: pingsFile(lines) });
      await context.run(importZones, { source: zonesFile('old', { gone: [0, 1] }), layer: 'side' });
      await context.run(importZones, { source: zonesFile('overlap', { all: [-2000, 2000], middle: [-1500, 1500] }) });
      await context.run(importZones, { source: zonesFile('side', { west: [-2000, -500], east: [500, 2000] }) });
      await context.run(importPois, {
        source: scratch.write('pois.csv', ['kind,lon,lat', ...pois, `park,${lonLat(park)}`].join('\n')),
      });
    });
    summary = await db.run(places, { timeZone, layer: 'side' });
    const names = ['visits', 'staypoint_labels', 'staypoint_hours', 'staypoint_zones', 'staypoint_pois'];
    tables = Object.fromEntries(await Promise.all(names.map(async (name) => [name, await withSpots(name)])));
  });

  test('labels a commuter, a night worker and a person with one place', () => {
    expect(labelsOf('clerk1')).toEqual(['flat home', 'office work']);
    expect(labelsOf('nurse')).toEqual(['flat home', 'office work']);
    expect(labelsOf('hermit;é')).toEqual(['cabin home']);
  });

  test('dates a move of house', () => {
    expect(
      of('staypoint_labels', 'mover', (row) => `${spotOf(row)} ${row.label} ${row.valid_from} ${row.valid_to}`),
    ).toEqual([
      'flat home 2026-03-02T16:30:00Z 2026-03-30T06:30:00Z',
      'house home 2026-03-30T15:30:00Z 2026-04-27T06:30:00Z',
      'office work 2026-03-02T08:00:00Z 2026-04-24T15:00:00Z',
    ]);
  });

  test('a stay over midnight and a clock change is one visit, without the hour that was skipped', () => {
    expect(visitsOf('hermit;é')).toEqual(['03-28T11:00 03-30T10:00 cabin']);
    const sunday = tables.staypoint_hours.filter((row) => row.object_id.startsWith('hermit') && row.weekday === 7);
    expect(sunday.map(({ hour }) => hour).sort((a, b) => a - b)).toEqual(
      [...Array(24).keys()].filter((hour) => hour !== 2),
    );
    expect(new Set(sunday.map(({ pings }) => pings))).toEqual(new Set([4]));
  });

  test('silence continues a stay only when it ends at the same place, and the last stay counts', () => {
    expect(visitsOf('quiet')).toEqual([
      '03-02T07:00 03-03T01:00 flat',
      '03-03T08:00 03-03T11:00 office',
      '03-03T14:00 03-03T15:00 office',
    ]);
  });

  test('a slow walk, made every day, is no place and joins none', () => {
    expect(labelsOf('stroller').map((line) => line.split(' ')[0])).toEqual(['flat', 'park']);
  });

  test('counts who and what was left out', () => {
    expect(summary.input).toMatchObject({ pings: lines.length, people: lives.length });
    expect(summary.dropped.people).toEqual({ 'fewer than 100 pings': 1, 'fewer than 100 still pings': 1 });
    expect(summary.dropped.pings).toEqual({ inaccurate: 5, thinned: 300, 'of people with too few': 61 + 193 });
  });

  test('gives every zone that holds a staypoint, and a row for a layer with none', () => {
    const zonesOf = (person) => of('staypoint_zones', person, (row) => `${spotOf(row)} ${row.layer} ${row.zone}`);
    expect(zonesOf('hermit;é')).toEqual(['cabin overlap null', 'cabin side null']);
    expect(zonesOf('stroller')).toEqual([
      ...['flat overlap all', 'flat overlap middle', 'flat side west'],
      ...['park overlap all', 'park overlap middle', 'park side null'],
    ]);
  });

  test('scores the POIs within the radius', () => {
    const poisOf = (person) =>
      of('staypoint_pois', person, (row) => `${row.category} ${row.score.toFixed(1)} ${row.probability.toFixed(1)}`);
    expect(poisOf('clerk1')).toEqual(['catering 0.8 0.8', 'money 0.2 0.2']);
    expect(poisOf('stroller')).toEqual(['leisure 1.0 1.0']);
  });

  test('flows keep local hours by zone or own offset, hide small groups, and export as lines', async () => {
    const path = scratch.path('flows.geojson');
    await db.run(exportJob, { table: 'flows', file: path });
    const { features } = JSON.parse(readFileSync(path, 'utf8'));
    const tuesday = features.find(({ properties }) => properties.from_weekday === 2 && properties.from_hour === 8);
    expect(tuesday.properties).toMatchObject({
      ...{ from_zone: 'west', from_label: 'home', to_zone: 'east', to_label: 'work', to_weekday: 2, to_hour: 9 },
      ...{ people: 6, moves: 5 * 5 + 8, median_duration_s: 1800 },
    });
    expect(tuesday.geometry.coordinates.flat()).toEqual(
      [
        [-1250, 0],
        [1250, 0],
      ]
        .flatMap(lonLat)
        .map((x) => expect.closeTo(x, 5)),
    );
    expect(features).toHaveLength(10);
    const shown = features.reduce((sum, { properties }) => sum + properties.moves, 0);
    expect(shown + summary.hiddenMoves).toBe(summary.visits - summary.people);
    expect(summary.lines.join()).toContain(`fewer than 5 people: ${summary.hiddenGroups} groups`);
  });

  test('commutes count each person once, time the way to work, and export as a matrix', async () => {
    // The nurse and the mover are among them; `quiet` was seen at the office on one day only.
    expect(await db.sql('SELECT * FROM commutes')).toMatchObject([
      { layer: 'side', home_zone: 'west', work_zone: 'east', people: 7, median_duration_s: 1800 },
    ]);
    await db.run(exportJob, { table: 'commutes', file: scratch.path('od.csv'), matrix: true });
    expect(readFileSync(scratch.path('od.csv'), 'utf8')).toBe('home_zone,east,west\neast,,\nwest,7,\n');
  });

  test('the floor holds at the grain asked for, and a grid needs no zones', async () => {
    const cell = (spot) => hexagonAt(...lonLat(spot).reverse(), 'h3:8');
    const [moves, pairs, dropped] = await db.inJob(async (context) => {
      await context.run(flows, { grid: 'h3:8', by: 'zone,to_label', minPeople: 7 });
      await context.run(commutes, { grid: 'h3:8', maxTravel: '10min' });
      const rowsOf = async (table) => (await context.tables.read(table)).collect();
      return [await rowsOf('flows'), await rowsOf('commutes'), context.summary.dropped];
    });
    // No hour has seven people: the nurse goes at night. The mover counts where he lives now.
    expect(moves.find((row) => row.to_label === 'work')).toMatchObject({
      ...{
        layer: 'h3:8',
        from_zone: cell(flat),
        to_zone: cell(office),
        people: 7,
        wkt: expect.stringMatching(/^LINE/),
      },
      ...{ from_label: null, from_hour: null, to_weekday: null },
    });
    expect(moves).toHaveLength(2);
    expect(pairs).toMatchObject([
      { home_zone: cell(flat), work_zone: cell(office), people: 6, median_duration_s: null },
    ]);
    expect(dropped.commuters).toEqual({ 'in pairs of fewer than 5 people': 2 }); // He, and the stroller.
  });

  test('the published method takes the night worker’s job for her home', async () => {
    await db.run(label, { method: 'hours' });
    const rows = await withSpots('staypoint_labels');
    const by = (person) =>
      rows
        .filter((row) => row.object_id === person)
        .map((row) => `${spotOf(row)} ${row.label}`)
        .sort();
    expect([by('clerk1'), by('nurse'), by('quiet')]).toEqual([
      ['flat home', 'office work'],
      ['flat work', 'office home'],
      ['flat home', 'office frequented'],
    ]);
  });

  test('refuses a wrong layer, and explains without writing', async () => {
    await expect(db.run(places, { layer: 'sides' })).rejects.toThrow('The layers are: overlap, side.');
    const { plans, output } = await db.run(places, { explain: true });
    expect(plans.map(({ name }) => name)).toEqual(expect.arrayContaining(['visits', 'staypoint_pois', 'flows']));
    expect(output).toEqual({});
  });

  test('another order and partitioning give the same places, but flows wants them labelled anew', async () => {
    const snapshot = () =>
      db.sql('SELECT * FROM staypoints JOIN visits USING (object_id, place_id) ORDER BY object_id, arrived_at');
    const before = await snapshot();
    const conf = { 'spark.sql.shuffle.partitions': '3', 'spark.sql.adaptive.coalescePartitions.enabled': 'false' };
    await db.inJob(
      async (context) => {
        await context.tables.replace('pings', (await context.tables.read('pings')).orderBy('lon').repartition([], 5));
        await context.run(staypoints, {});
      },
      { timeZone, conf },
    );
    expect(await snapshot()).toEqual(before);
    await expect(db.run(flows)).rejects.toThrow(
      'staypoint_labels is of earlier staypoints. Renew it with: tragitto label',
    );
  });

  test('no pings give empty tables and no error', async () => {
    const { output, dropped } = await db.run(places, { until: '2020-01-01' });
    expect(Object.values(output)).toEqual([0, 0, 0, 0, 0, 0, 0, 0]);
    expect(dropped.pings).toEqual({ 'outside the period': lines.length });
  });
});

test.each([
  ['place ids', 'loc', { flat: 'A', office: 'B' }, 'windows'],
  ['positions', 'lon,lat', { flat: lonLat(flat), office: lonLat(office) }, 'hours'],
])('labels imported stops that have only %s', async (_, header, where, method) => {
  const rows = [2, 3, 4, 5].flatMap((day) => [
    `007,2026-03-0${day} 09:00,2026-03-0${day} 17:00,${where.office}`,
    `007,2026-03-0${day} 18:00,2026-03-0${day + 1} 08:00,${where.flat}`,
  ]);
  const backwards = `007,2026-03-09 09:00,2026-03-08 09:00,${where.flat}`;
  const source = scratch.write('stops.csv', [`user_id,start,end,${header}`, ...rows, backwards].join('\n'));
  const { labels, dropped } = await testDatabase('visits').inJob(
    async (context) => {
      await context.run(importVisits, { source });
      await context.run(label, { method });
      const table = await context.tables.read('staypoint_labels');
      return { labels: await table.orderBy('label').collect(), dropped: context.summary.dropped };
    },
    { timeZone: 'Asia/Tokyo' },
  );
  expect(labels.map((row) => `${row.object_id} ${row.label} ${row.valid_from.toISOString()}`)).toEqual([
    '007 home 2026-03-02T09:00:00.000Z',
    '007 work 2026-03-02T00:00:00.000Z',
  ]);
  expect(dropped).toEqual({ visits: { 'ends before it starts': 1 } });
});
