import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { NodeJoin } from '../../../src/formats/roads/node-join.ts';
import { SpillFile, Spool } from '../../../src/formats/roads/spill.ts';
import { readNetwork } from '../../../src/read-network.ts';
import { node, osmPbf, osmXml, relation, way } from '../../support/osm-files.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { sharedData, testOnSharedData } from '../../support/shared-data.ts';
import { readRoads } from './read-roads.ts';

const { write, path } = scratchFolder();
const ROAD = { highway: 'residential' };
const nodes = (...ids) => ids.map((id) => node(id, 9 + id / 1000, 45));
const read = (elements, options) => readRoads(write('roads.osm.pbf', osmPbf(elements)), options);
const ends = ({ edges }) => edges.map(({ edgeId, source, target }) => `${edgeId}: ${source}-${target}`);

test('splits at the nodes that roads share, and not where a footway or a fence joins', async () => {
  const ways = [way(7, [1, 2, 3, 4], ROAD), way(8, [3, 5], ROAD), way(9, [2, 6], { highway: 'footway' })];
  expect(ends(await read([...nodes(1, 2, 3, 4, 5, 6), ...ways]))).toEqual(['7000: 1-3', '7001: 3-4', '8000: 3-5']);
});

test('draws a oneway=-1 street in its direction of travel', async () => {
  const { edges } = await read([...nodes(1, 2), way(7, [1, 2], { ...ROAD, oneway: '-1', name: 'Via Po' })]);
  const facts = { osmWayId: 7, highway: 'residential', name: 'Via Po', speedKmh: 30 };
  expect(edges).toEqual([
    { edgeId: '7000', source: '2', target: '1', oneway: true, line: [9.002, 45, 9.001, 45], ...facts },
  ]);
});

test('never bridges a missing node', async () => {
  const roads = await read([...nodes(1, 2, 4, 5), way(7, [1, 2, 3, 4, 5], ROAD), way(8, [5, 6], ROAD)]);
  expect(ends(roads)).toEqual(['7000: 1-2', '7001: 4-5']);
  expect(roads.dropped).toEqual(['1 with nodes missing from the file (way 8)']);
  expect(roads.warnings).toEqual(['Ways cut short where the file lacks their nodes: 1.']);
});

test('overlapping extracts, with ways before nodes, make one network', async () => {
  write('both/a.osm', osmXml([way(7, [1, 2, 3], ROAD), ...nodes(1, 2, 3)]));
  write('both/b.osm.pbf', osmPbf([...nodes(1, 2, 3, 4), way(7, [1, 2, 3], ROAD), way(8, [3, 4], ROAD)]));
  expect(ends(await readRoads(path('both')))).toEqual(['7000: 1-3', '8000: 3-4']);
});

test('a file without roads for the profile is an error', async () => {
  await expect(read([...nodes(1, 2), way(7, [1, 2], { highway: 'steps' })])).rejects.toThrow(
    /no roads for the car profile/,
  );
});

test('edges hold every link of every way once, and end exactly at shared nodes', async () => {
  const walks = fc.array(fc.array(fc.integer({ min: 1, max: 25 }), { minLength: 2 }), { maxLength: 6 });
  const property = fc.asyncProperty(walks, async (drawn) => {
    const lists = [[30, 31], ...drawn].map((ids) => ids.filter((id, i) => id !== ids[i - 1]));
    const present = (id) => id % 10 !== 7;
    const all = Array.from({ length: 31 }, (_, i) => i + 1);
    const { edges } = await read([...nodes(...all.filter(present)), ...lists.map((ids, i) => way(i + 1, ids, ROAD))]);
    const passed = edges.map(({ line }) =>
      line.filter((_, i) => i % 2 === 0).map((lon) => Math.round((lon - 9) * 1000)),
    );
    const links = (paths) => paths.flatMap((ids) => ids.slice(1).map((id, i) => [ids[i], id]));
    expect(links(passed)).toEqual(links(lists).filter((link) => link.every(present)));
    const uses = (id) => lists.flat().filter((other) => other === id).length;
    expect(passed.flatMap((ids) => ids.slice(1, -1)).filter((id) => uses(id) > 1)).toEqual([]);
  });
  await fc.assert(property, { seed: 2, numRuns: 15 });
});

test('the join and the spool give the same answers once they overflow to disk', () => {
  const file = new SpillFile();
  const spool = new Spool(file);
  const join = new NodeJoin(file);
  const count = 600_000;
  const idOf = (use) => 2 ** 33 + ((use * 7919) % (count - 100));
  for (let use = 0; use < count; use++) join.ask(idOf(use));
  for (let i = 1; i < count; i++) join.offer(2 ** 33 + i, i, -i);
  join.join();
  const seen = { missing: 0, shared: 0, misplaced: 0 };
  for (let use = 0; use < count; use++) {
    const vertex = join.next(idOf(use));
    if (!vertex) seen.missing++;
    else if (vertex.lon !== idOf(use) - 2 ** 33 || vertex.lat !== -vertex.lon) seen.misplaced++;
    if (vertex?.shared) seen.shared++;
  }
  expect(seen).toEqual({ missing: 2, shared: 198, misplaced: 0 });
  const items = Array.from({ length: 25_000 }, (_, i) => `item ${i}`);
  for (const item of items) spool.push(item);
  expect([...spool].join()).toBe(items.join());
  file.close();
});

// Ways 1 to 4 lead from the nodes 1 to 4 to the crossing, node 5.
const CROSSING = [...nodes(1, 2, 3, 4, 5), ...[1, 2, 3, 4].map((id) => way(id, [id, 5], ROAD))];
const TURN = ['from way 1', 'via node 5', 'to way 2'];
const restricted = (members, tags, options) =>
  read([...CROSSING, relation(9, members, { type: 'restriction', ...tags })], options);

test.each([
  [{ restriction: 'no_left_turn' }, 'car', ['2000']],
  [{ restriction: 'only_straight_on' }, 'car', ['1000', '3000', '4000']],
  [{ restriction: 'no_left_turn', except: 'psv; bicycle' }, 'car', ['2000']],
  [{ restriction: 'no_left_turn', except: 'psv; bicycle' }, 'bicycle', []],
  [{ restriction: 'no_left_turn' }, 'foot', []],
  [{ 'restriction:hgv': 'no_left_turn' }, 'car', []],
  [{ 'restriction:bicycle': 'no_left_turn' }, 'bicycle', ['2000']],
  [{ type: 'restriction:motorcar', restriction: 'no_left_turn' }, 'bicycle', []],
])('%j for %s', async (tags, profile, forbidden) => {
  const { restrictions, dropped } = await restricted(TURN, tags, { profile });
  expect(restrictions).toEqual(
    forbidden.map((toEdge) => ({ fromEdge: '1000', fromForward: true, toEdge, toForward: false })),
  );
  expect(dropped).toEqual([]);
});

test.each([
  [['from way 1', 'via way 3', 'to way 2'], { restriction: 'no_u_turn' }, 'via a way'],
  [['from way 1', 'via node 5', 'to way 77'], { restriction: 'only_left_turn' }, 'cannot be travelled'],
  [['from way 1', 'to way 2'], { restriction: 'no_left_turn' }, 'lacking'],
  [TURN, { 'restriction:conditional': 'no_left_turn @ (07:00-09:00)' }, 'certain times'],
])('counts the restriction %j %j', async (members, tags, reason) => {
  const { restrictions, dropped } = await restricted(members, tags);
  expect(restrictions).toEqual([]);
  expect(dropped).toEqual([expect.stringMatching(`^1 .*${reason}.* \\(relation 9\\)$`)]);
});

test('readNetwork keeps the profile and tells how it read the file', async () => {
  const lines = [];
  const network = await readNetwork(write('a.osm', osmXml(CROSSING)), {
    profile: 'foot',
    log: (line) => lines.push(line),
  });
  expect([network.profile, network.edgeCount, network.speedKmh(0)]).toEqual(['foot', 4, 5]);
  expect(lines).toEqual([expect.stringContaining('OSM XML, foot profile')]);
});

testOnSharedData(
  'every forbidden turn of Milan joins two edges that meet',
  async () => {
    const { edges, restrictions } = await readRoads(sharedData('milan/milan.osm.pbf'));
    const byId = new Map(edges.map((edge) => [edge.edgeId, edge]));
    const end = (id, atTarget) => byId.get(id)[atTarget ? 'target' : 'source'];
    expect(byId.size).toBe(edges.length);
    expect(restrictions.length).toBeGreaterThan(1200);
    expect(
      restrictions.filter((turn) => end(turn.fromEdge, turn.fromForward) !== end(turn.toEdge, !turn.toForward)),
    ).toEqual([]);
  },
  30_000,
);
