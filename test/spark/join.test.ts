import { beforeAll, expect, test } from '@jest/globals';
import { Bundles } from '../../jobs/match/join/bundles.ts';
import { join } from '../../jobs/match/join/index.ts';
import { matchedEdges } from '../../jobs/match/matched-tables.ts';
import neighboursJob from '../../jobs/match/join/neighbours/index.ts';
import pathsJob from '../../jobs/match/join/paths/index.ts';
import { col } from '../../src/connect/index.ts';
import { reversed } from '../../src/formats/roads/lists/lines.ts';
import { createMatcher } from '../../src/matching/matcher.ts';
import { PathSearch } from '../../src/matching/inverse-distance/paths.ts';
import { arcOf, edgeOf, isForward } from '../../src/network/arc.ts';
import { allPaths, edgesNear } from '../support/plain-searches.ts';
import { mergeTowns, networkOf, randomTown, storeDrives, storeRoads } from '../support/random-roads.ts';
import { testDatabase } from '../support/spark.ts';

const { run, sql, inJob } = testDatabase('join');
// On the equator and the prime meridian, in the south, across the 180th meridian, and far north.
const world = mergeTowns(randomTown(1, 0, 0), randomTown(2, -34, -58), randomTown(3, 66, 180), randomTown(4, 84, 20));
const diagonal = { ...world.edges[0], edgeId: 'ferry', source: 'a', target: 'b', line: [-0.02, -0.03, 0.02, 0.031] };
world.edges.push(diagonal);
world.drives.push({ id: 'at sea', time: [1, 2], lat: [10, 10], lon: [10, 10.01] });
// Edges drawn over each other in opposite directions tie at every ping.
const twins = world.edges.slice(0, 25).map((edge) => ({
  ...edge,
  edgeId: `${edge.edgeId} back`,
  source: edge.target,
  target: edge.source,
  line: reversed(edge.line),
}));
world.edges.push(...twins);
// The published method knows no closed roads.
const closed = world.edges
  .slice(40, 60)
  .map((edge) => ({ ...edge, edgeId: `!${edge.edgeId}`, oneway: false, closure: 'private' }));
const stored = { ...world, edges: [...world.edges, ...closed] };
const network = networkOf(stored);

beforeAll(() =>
  inJob(async (context) => {
    await storeRoads(context, stored);
    await storeDrives(context, world);
  }),
);

async function expectPaths(town, theta, gamma) {
  const rows = await sql('SELECT * FROM paths');
  const keyOf = (row) => JSON.stringify([row.from_edge, row.from_forward, row.to_edge, row.to_forward]);
  const expected = allPaths(town, theta, gamma);
  expect(rows).toHaveLength(expected.size);
  const found = rows.map((row) => [keyOf(row), [Math.round(1000 * row.length_m), row.depth]]);
  expect(Object.fromEntries(found)).toEqual(Object.fromEntries(expected));

  // Of equally good paths, the same one as the matcher's own search.
  const roads = networkOf(town);
  const search = new PathSearch(roads, { theta, gamma }, 16);
  const arc = (id, forward) => arcOf(roads.findEdge(id), forward);
  const vias = rows.map((row) => search.via(arc(row.from_edge, row.from_forward), arc(row.to_edge, row.to_forward)));
  expect(rows.map((row) => [...row.via])).toEqual(vias.map((via) => via.map((a) => roads.edgeId(edgeOf(a)))));
  expect(rows.map((row) => [...row.via_forward])).toEqual(vias.map((via) => via.map(isForward)));
  return rows;
}

async function expectNeighbours(alpha, tau) {
  const rows = await sql('SELECT * FROM neighbours ORDER BY rank');
  const close = (value) => expect.closeTo(value, 1);
  let count = 0;
  for (const { id, lat, lon } of world.drives) {
    for (let seq = 0; seq < lat.length; seq++) {
      const all = edgesNear(world.edges, lat[seq], lon[seq], tau);
      const found = rows.filter((row) => row.trip_id === id && row.seq === seq);
      const weights = found.reduce((sum, row) => sum + 1 / Math.max(5, row.distance_m), 0);
      expect(found.map((row) => row.distance_m)).toEqual(all.slice(0, alpha).map((near) => close(near.distance_m)));
      expect(new Set(found.map((row) => row.edge_id)).size).toBe(found.length);
      found.forEach((row, i) => {
        const { distance_m, offset_m } = all.find((near) => near.edge_id === row.edge_id);
        expect(row).toMatchObject({ rank: i + 1, distance_m: close(distance_m), offset_m: close(offset_m) });
        expect(row.emission).toBeCloseTo(1 / Math.max(5, row.distance_m) / weights, 9);
      });
      count += found.length;
    }
  }
  expect(rows).toHaveLength(count);
  return rows;
}

test('paths equals a walk over every path', async () => {
  expect(await run(pathsJob, { theta: 6, gamma: 420 })).toMatchObject({ reused: false });
  const rows = await expectPaths(world, 6, 420);
  expect(rows.filter((row) => row.shallower).length).toBeGreaterThan(100);
});

test('neighbours equals a search over every edge, anywhere on Earth', async () => {
  const summary = await run(neighboursJob, { alpha: 6, tau: 90 });
  const rows = await expectNeighbours(6, 90);
  expect(rows.some((row) => row.edge_id === 'ferry')).toBe(true);
  const lonely = summary.input['trip points'] - rows.filter((row) => row.rank === 1).length;
  expect(summary.dropped).toEqual({ 'trip points': { 'no edge within 90 m': lonely } });
});

test('join, on wider tables and other partitions, gives what the matcher gives', async () => {
  const options = { model: 'inverse-distance', alpha: 4, tau: 60, theta: 5, gamma: 300 };
  const { written, edges, points, trips } = await inJob(
    async (context) => {
      const matched = await join(context, { options });
      return {
        written: context.tables.written,
        edges: await matchedEdges(matched.edges).orderBy('seq').collect(),
        points: await matched.points.orderBy('seq').collect(),
        trips: await matched.trips.collect(),
      };
    },
    { conf: { 'spark.sql.shuffle.partitions': '3', 'spark.sql.adaptive.enabled': 'false' } },
  );
  expect(written).toEqual({});
  expect(trips).toHaveLength(world.drives.length);
  expect(new Set(trips.map((trip) => trip.status))).toEqual(new Set(['matched', 'partial', 'unmatched']));
  const matcher = createMatcher(network, options);
  for (const drive of world.drives) {
    const expected = matcher.match(drive);
    const own = (rows) => rows.filter((row) => row.trip_id === drive.id);
    expect(own(edges).map((e) => [e.part, e.edge_id, e.forward, e.osm_way_id, e.length_m])).toEqual(
      expected.edges.map((e) => [e.part, e.edgeId, e.forward, e.osmWayId, expect.closeTo(e.lengthM, 1)]),
    );
    expect(own(points).map((p) => [p.status, p.edge_id, p.confidence ?? 0])).toEqual(
      expected.points.map((p) => [p.status, p.edgeId, expect.closeTo(p.confidence ?? 0, 2)]),
    );
  }
});

test('smaller limits narrow the stored tables, and the same ones leave them alone', async () => {
  expect(await run(pathsJob, { theta: 4, gamma: 350 })).toMatchObject({ reused: true });
  await expectPaths(world, 4, 350);
  expect((await run(pathsJob, { theta: 4, gamma: 350 })).output).toEqual({});
  expect(await run(neighboursJob, { alpha: 3, tau: 30 })).toMatchObject({ reused: true });
  await expectNeighbours(3, 30);
});

test('wider limits or other roads are never served from the stored table', async () => {
  const wider = await run(neighboursJob, { alpha: 3, tau: 31, explain: true });
  expect(wider.notes.join()).toMatch(/made with --alpha 3 --tau 30: building it again/);
  expect(wider.plans[0].plan).toMatch(/SortMergeJoin \[cell/);
  expect(wider.plans[0].plan).not.toMatch(/Cartesian|NestedLoop/);

  const town = randomTown(5, 45, 9);
  await inJob((context) => storeRoads(context, town));
  const summary = await run(pathsJob, { theta: 2, gamma: 0 });
  expect(summary.notes.join()).toMatch(/before road_edges last changed/);
  await expectPaths(town, 2, 0);
});

test('join says in a sentence that it cannot serve hmm', async () => {
  await expect(inJob((context) => join(context, { options: { model: 'hmm' } }))).rejects.toThrow(
    /give --model inverse-distance or nearest, or another --plan/,
  );
});

test('sets of bundles hold more than one word of them', async () => {
  const bundles = new Bundles(130);
  const rows = await inJob(({ session }) => {
    const twice = session.range(130).union(session.range(130));
    const needs = twice.select({ bundle: col('id').cast('int'), high: col('id').gt(62) });
    const sets = bundles.merge(bundles.asSets(needs), 'high');
    return bundles.unpack(sets).select('bundle', 'high').orderBy('bundle').collect();
  });
  expect(rows).toEqual(Array.from({ length: 130 }, (_, bundle) => ({ bundle, high: bundle > 62 })));
});
