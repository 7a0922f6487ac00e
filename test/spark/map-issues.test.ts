import { beforeAll, expect, test } from '@jest/globals';
import importRoads from '../../jobs/import/roads.ts';
import match from '../../jobs/match/index.ts';
import mapIssues from '../../jobs/match/map-issues/index.ts';
import { METRES_PER_DEGREE } from '../../src/geo/distance.ts';
import { node, osmXml, relation, way } from '../support/osm-files.ts';
import { scratchFolder } from '../support/scratch.ts';
import { testDatabase } from '../support/spark.ts';

const { run, sql } = testDatabase('issues');
const scratch = scratchFolder();
const degrees = (metres) => metres / METRES_PER_DEGREE;

// Streets from west to east, 2 km apart, each with junctions at 0, 400, 800 and 1,200 m. Street n has the
// nodes n0 to n3 and the ways n0 to n2, and its fault is in the middle.
const MIDDLES = {
  1: { oneway: '-1', name: 'Reversed' },
  2: { oneway: '-1', name: 'Mostly obeyed' },
  3: { access: 'private' },
  4: {}, // Not to be entered from the west.
  5: null,
  6: { oneway: '-1', name: 'One stubborn van' },
};
const streets = Object.entries(MIDDLES).map(([n, middle]) => ({
  nodes: [0, 1, 2, 3].map((i) => node(10 * n + i, degrees(400 * i), degrees(2000 * n))),
  ways: [{}, middle, {}].flatMap((tags, i) =>
    tags ? way(10 * n + i, [10 * n + i, 10 * n + i + 1], { highway: 'residential', ...tags }) : [],
  ),
}));
const sign = relation(7, ['from way 40', 'via node 41', 'to way 41'], {
  type: 'restriction',
  restriction: 'no_straight_on',
});
const roads = scratch.write(
  'faults.osm',
  osmXml([...streets.flatMap((s) => s.nodes), ...streets.flatMap((s) => s.ways), sign]),
);

let trips = 0;
function drives(street, vans, westwards = false) {
  return vans.flatMap((van) => {
    const trip = ++trips;
    return Array.from({ length: 23 }, (_, i) => {
      const eastM = 40 + trip / 2 + 50 * (westwards ? 22 - i : i);
      return `${van},t${trip},${1.7e9 + 1000 * trip + 5 * i},${degrees(2000 * street + 2).toFixed(7)},${degrees(eastM).toFixed(7)}\n`;
    });
  });
}
const pings = [
  ...[1, 2, 3, 4, 5].flatMap((street) => drives(street, [...'abcc'])),
  ...drives(1, ['d'], true),
  ...drives(2, [...'defg'], true),
  ...drives(5, ['d'], true),
  ...drives(6, [...'aaaa']),
];

beforeAll(() =>
  run(match, { roads, pings: scratch.write('pings.csv', `object_id,trip_id,time,lat,lon\n${pings.join('')}`) }),
);

test('each kind of fault is listed once, by distinct vehicles, with its ids and its line as driven', async () => {
  const { issues } = await run(mapIssues);
  expect(issues).toEqual({ wrong_way: 1, forbidden_turn: 1, closed_road: 1, missing_road: 1 });
  const rows = await sql(`SELECT *, to_json(osm_way_ids) AS ways FROM map_issues ORDER BY lat`);
  const three = { objects: 3, trips: 4 };
  expect(rows).toMatchObject([
    { kind: 'wrong_way', ...three, lawful_objects: 1, name: 'Reversed', ways: '[11]' },
    { kind: 'closed_road', ...three, rule: 'private', ways: '[31]' },
    {
      kind: 'forbidden_turn',
      ...three,
      rule: 'no_straight_on',
      osm_id: 7,
      ways: '[40,41]',
      lon: expect.closeTo(degrees(400), 6),
    },
    { kind: 'missing_road', objects: 4, trips: 5, lon: expect.closeTo(degrees(600), 3) },
  ]);
  expect(JSON.parse(rows[3].ways).sort()).toEqual([50, 52]);
  const eastings = ({ wkt }) =>
    [...wkt.matchAll(/([\d.]+) [\d.]+/g)].map(([, lon]) => Math.round(lon * METRES_PER_DEGREE));
  expect(rows.slice(0, 3).map(eastings)).toEqual([
    [400, 800],
    [400, 800],
    [0, 400, 400, 800],
  ]);
});

test('the flags lower the bar', async () => {
  expect((await run(mapIssues, { minObjects: 1, minShare: '40%' })).issues.wrong_way).toBe(3);
});

test('a match on earlier roads is refused', async () => {
  await run(importRoads, { source: roads });
  await expect(run(mapIssues)).rejects.toThrow(/of earlier road_edges/);
});

test('where the pings name no vehicle, each trip counts as one', async () => {
  const unnamed = drives(6, [...'aaaa']).map((line) => line.slice('a,'.length));
  await run(match, { pings: scratch.write('unnamed.csv', `trip_id,time,lat,lon\n${unnamed.join('')}`) });
  const { issues, notes } = await run(mapIssues);
  expect(issues).toEqual({ wrong_way: 1 });
  expect(notes.join()).toMatch(/each trip counts as one/);
});
