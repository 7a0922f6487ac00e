import { expect, test } from '@jest/globals';
import { readRoads } from './read-roads.ts';

const read = (name, options) => readRoads(`test/fixtures/roads/${name}`, options);

/** By way: why it is closed, or else its nodes, with an arrow where it is one-way. */
async function ways(name, options) {
  const { edges } = await read(name, options);
  const shown = ({ closure, source, target, oneway }) => closure ?? `${source}${oneway ? '>' : '-'}${target}`;
  return edges.map(shown).join(' ');
}

test.each([
  ['osm-direction.osm', 'car', '1>2 3>2 3-4 4-5'],
  ['osm-ferry.osm', 'car', '1-2 2-3 3-4 4-5 5-6'],
  ['osm-taxi-lanes.osm', 'car', '1-2 bus bus 4>5 bus 6-7'],
  ['osm-taxi-lanes.osm', 'taxi', '1-2 2-3 3-4 4-5 bus 6-7'],
  ['osm-taxi-lanes.osm', 'bus', '1-2 2-3 bus 4-5 5-6 6-7'],
  ['osm-access.osm', 'car', 'bus bus no no 5-6 6-7 7-8 8-9 9-10 construction 11-12'],
  ['osm-foot.osm', 'foot', '1-2 2-3 3-4 4-5 5-6 6-7 7-8'],
  ['osm-history.osh', 'car', '1>2'],
  ['osm-two-extracts', 'car', '1>3'],
])('%s for %s', async (name, profile, expected) => {
  expect(await ways(name, { profile })).toBe(expected);
});

test('a history file gives the present', async () => {
  expect((await read('osm-history.osh')).edges).toMatchObject([{ name: 'New Name' }]);
});

test('positions on the ways stand in for nodes', async () => {
  const { edges, dropped } = await read('osm-locations-on-ways.osm.pbf');
  expect([edges.length, dropped]).toEqual([3, []]);
});

test('a turn that is forbidden except for public transport', async () => {
  const counts = ['car', 'bus', 'taxi'].map(
    async (profile) => (await read('osm-taxi-lanes.osm', { profile })).restrictions.length,
  );
  expect(await Promise.all(counts)).toEqual([1, 0, 0]);
});

test('a bollard stops cars both ways, and no cyclists', async () => {
  expect((await read('osm-bollard.osm')).restrictions).toMatchObject([
    { fromEdge: '1000', fromForward: true, toEdge: '2000', toForward: true },
    { fromEdge: '2000', fromForward: false, toEdge: '1000', toForward: false },
  ]);
  expect((await read('osm-bollard.osm', { profile: 'bicycle' })).restrictions).toEqual([]);
});

test('limits that are written as words follow the country', async () => {
  const { edges } = await read('osm-speeds.osm');
  expect(edges.map(({ speedKmh }) => speedKmh)).toEqual([100, 60, 80, 30, 30, 97, 32.2, 30, 120, 30]);
});

test.each([
  ['overpass.json', '1-2'],
  ['plain.osm.bz2', '1-2 2-3 3-4'],
])('%s is read', async (name, expected) => {
  expect(await ways(name)).toBe(expected);
});

test.each([
  ['osm-change.osc', /change file.*osmium apply-changes/],
  ['roads.graphml', /is GraphML.*save_graph_geopackage[^]*Roads are read from OSM PBF/],
])('%s is refused by its name', async (name, message) => {
  await expect(read(name)).rejects.toThrow(message);
});
