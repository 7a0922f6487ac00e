import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { NodeJoin } from '../../../src/formats/roads/osm/node-join.ts';
import { SpillFile, Spool } from '../../../src/formats/spill.ts';
import { readNetwork } from '../../../src/read-network.ts';
import { node, osmPbf, osmXml, relation, way } from '../../support/osm-files.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { sharedData, testOnSharedData } from '../../support/shared-data.ts';
import { movesOf, readRoads } from './read-roads.ts';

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
  const facts = { osmWayId: 7, highway: 'residential', name: 'Via Po', speedKmh: 30, closure: null, tunnel: false };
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

test('an extract in many pieces is warned of', async () => {
  const ids = [1, 3, 5, 7, 9];
  const { warnings } = await read(ids.flatMap((id) => [...nodes(id, id + 1), way(id, [id, id + 1], ROAD)]));
  expect(warnings).toEqual([expect.stringContaining('5 pieces that do not meet, the largest with 20% of the edges')]);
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
  const spool = new Spool(file, 10_000, 3);
  const join = new NodeJoin(file);
  const count = 600_000;
  const idOf = (use) => 2 ** 33 + ((use * 7919) % (count - 100));
  for (let use = 0; use < count; use++) join.ask(idOf(use), true);
  for (let i = 1; i < count; i++) join.offer({ id: 2 ** 33 + i, lon: i, lat: -i }, false);
  join.join();
  const seen = { missing: 0, shared: 0, misplaced: 0 };
  for (let use = 0; use < count; use++) {
    const vertex = join.next(idOf(use));
    if (!vertex) seen.missing++;
    else if (vertex.lon !== idOf(use) - 2 ** 33 || vertex.lat !== -vertex.lon) seen.misplaced++;
    if (vertex?.uses > 1) seen.shared++;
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
  [{ restriction: 'no_left_turn', except: 'psv' }, 'taxi', []],
  [{ restriction: 'no_left_turn', except: 'bus' }, 'taxi', ['2000']],
  [{ restriction: 'no_left_turn' }, 'foot', []],
  [{ 'restriction:hgv': 'no_left_turn' }, 'car', []],
  [{ 'restriction:bicycle': 'no_left_turn' }, 'bicycle', ['2000']],
  [{ type: 'restriction:motorcar', restriction: 'no_left_turn' }, 'bicycle', []],
])('%j for %s', async (tags, profile, forbidden) => {
  const { restrictions, dropped } = await restricted(TURN, tags, { profile });
  expect(restrictions).toEqual(
    forbidden.map((toEdge) => ({
      fromEdge: '1000',
      fromForward: true,
      toEdge,
      toForward: false,
      kind: Object.values(tags).find((value) => /^(no|only)_/.test(value)),
      osmId: 9,
    })),
  );
  expect(dropped).toEqual([]);
});

test.each([
  [['from way 1', 'via way 3', 'to way 2'], { restriction: 'no_u_turn' }, 'cannot be travelled'],
  [['from way 1', 'via node 5', 'to way 77'], { restriction: 'only_left_turn' }, 'cannot be travelled'],
  [['from way 1', 'to way 2'], { restriction: 'no_left_turn' }, 'lacking'],
  [TURN, { 'restriction:conditional': 'no_left_turn @ (07:00-09:00)' }, 'certain times'],
])('counts the restriction %j %j', async (members, tags, reason) => {
  const { restrictions, dropped } = await restricted(members, tags);
  expect(restrictions).toEqual([]);
  expect(dropped).toEqual([expect.stringMatching(`^1 .*${reason}.* \\(relation 9\\)$`)]);
});

// Way 1 leads to node 2, ways 2 and 3 (drawn backwards) on to node 5, and way 4 away. Ways 5 and 6 branch off.
const LINK = [
  ...nodes(1, 2, 3, 4, 5, 6, 7, 8),
  ...[
    [1, 2],
    [2, 3, 4],
    [5, 4],
    [5, 6],
    [3, 7],
    [5, 8],
  ].map((ids, i) => way(i + 1, ids, ROAD)),
];

test.each([
  ['no_u_turn', ['1000 2000 2001 <3000 4000']],
  [
    'only_straight_on',
    [
      '1000 <1000',
      '1000 2000 <2000',
      '1000 2000 5000',
      '1000 2000 2001 <2001',
      '1000 2000 2001 <3000 3000',
      '1000 2000 2001 <3000 6000',
    ],
  ],
])('%s via two ways, listed in any order', async (restriction, forbidden) => {
  const members = ['to way 4', 'via way 3', 'via way 2', 'from way 1'];
  const roads = await read([...LINK, relation(9, members, { type: 'restriction', restriction })]);
  expect(movesOf(roads)).toEqual(forbidden);
});

test('a restriction via a way that is one-way against it is counted', async () => {
  const elements = LINK.map((element) =>
    element.type === 'way' && element.id === 3 ? way(3, [5, 4], { ...ROAD, oneway: 'yes' }) : element,
  );
  const members = ['from way 1', 'via way 2', 'via way 3', 'to way 4'];
  const roads = await read([...elements, relation(9, members, { type: 'restriction', restriction: 'no_u_turn' })]);
  expect([roads.restrictions, roads.dropped]).toEqual([[], ['1 on roads that cannot be travelled (relation 9)']]);
});

const PRIVATE = { highway: 'service', access: 'private' };

test('nobody is left with a closed road as the only way on', async () => {
  const elements = CROSSING.map((element) =>
    element.type === 'way' && element.id === 2 ? way(2, [2, 5], PRIVATE) : element,
  );
  const only = relation(9, TURN, { type: 'restriction', restriction: 'only_left_turn' });
  expect((await read([...elements, only])).restrictions).toEqual([]);
});

test('a closed road is kept and marked, and the stretch that it cuts gives up its id', async () => {
  const elements = [
    ...nodes(1, 2, 3, 4, 5, 6),
    way(7, [1, 2, 3, 4], ROAD),
    way(8, [3, 5], ROAD),
    way(9, [2, 6], PRIVATE),
  ];
  const roads = await read(elements);
  expect(ends(roads)).toEqual(['7002: 1-2', '7003: 2-3', '7001: 3-4', '8000: 3-5', '9000: 2-6']);
  expect(roads.edges.map(({ closure }) => closure)).toEqual([null, null, null, null, 'private']);
  const open = await read(elements, { openOnly: true });
  expect([ends(open), open.dropped]).toEqual([['7000: 1-3', '7001: 3-4', '8000: 3-5'], ['1 closed (way 9)']]);
});

test.each([true, false])(
  'a barrier cuts a road and forbids going on, but not at a junction (openOnly: %j)',
  async (openOnly) => {
    const gate = (id) => node(id, 9 + id / 1000, 45, { barrier: 'gate', access: 'private' });
    const ways = [way(7, [1, 2, 3], { ...ROAD, oneway: '-1' }), way(8, [3, 4, 5], ROAD), way(9, [4, 6, 7], PRIVATE)];
    const roads = await read([...nodes(1, 3, 5, 7), gate(2), gate(4), gate(6), ...ways], { openOnly });
    expect(ends(roads).slice(0, 2)).toEqual(['7001: 2-1', '7002: 3-2']);
    expect(roads.restrictions).toEqual([
      { fromEdge: '7002', fromForward: true, toEdge: '7001', toForward: true, kind: 'barrier', osmId: 2 },
    ]);
    expect(roads.tallies.barriers.describe()).toEqual(['1 at a junction (node 4)']);
  },
);

test('a ferry is as fast as its timetable, where that is believable', async () => {
  const ferry = (id, duration) => way(id, [1, 101], { route: 'ferry', duration });
  const { edges } = await read([...nodes(1, 101), ferry(7, '00:30'), ferry(8, '30:00')]);
  expect(edges.map(({ speedKmh }) => speedKmh)).toEqual([15.7, 20]);
});

test.each([osmXml, osmPbf])(
  'of overlapping extracts the latest version holds, whichever comes first (%p)',
  async (format) => {
    const as = (version, elements) => format(elements.map((element) => ({ ...element, version })));
    const turn = (restriction) =>
      relation(9, ['from way 7', 'via node 2', 'to way 7'], { type: 'restriction', restriction });
    const older = as(1, [...nodes(1, 2, 3), way(7, [1, 2], ROAD), way(8, [2, 3], ROAD), turn('only_u_turn')]);
    const newer = as(2, [
      node(1, 9.5, 45),
      ...nodes(2, 3),
      way(7, [1, 2], ROAD),
      way(8, [2, 3], { highway: 'steps' }),
      turn('no_u_turn'),
    ]);
    for (const [a, b] of [
      [older, newer],
      [newer, older],
    ]) {
      write('versions/a.osm', a);
      write('versions/b.osm', b);
      expect(await readRoads(path('versions'))).toMatchObject({
        edges: [{ edgeId: '7000', line: [9.5, 45, 9.002, 45] }],
        restrictions: [{ kind: 'no_u_turn' }],
      });
    }
  },
);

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
  'every forbidden move of Milan runs along edges that meet',
  async () => {
    const { edges, restrictions } = await readRoads(sharedData('milan/milan.osm.pbf'));
    const byId = new Map(edges.map((edge) => [edge.edgeId, edge]));
    const end = (id, atTarget) => byId.get(id)[atTarget ? 'target' : 'source'];
    expect(byId.size).toBe(edges.length);
    expect(restrictions.length).toBeGreaterThan(1200);
    const isJoined = ({ fromEdge, fromForward, via = [], toEdge, toForward }) => {
      const onward = [...via, { edgeId: toEdge, forward: toForward }];
      const heads = [end(fromEdge, fromForward), ...via.map(({ edgeId, forward }) => end(edgeId, forward))];
      return onward.every(({ edgeId, forward }, i) => end(edgeId, !forward) === heads[i]);
    };
    expect(restrictions.filter(({ via }) => via).length).toBeGreaterThan(5);
    expect(restrictions.filter((turn) => !isJoined(turn))).toEqual([]);
  },
  30_000,
);
