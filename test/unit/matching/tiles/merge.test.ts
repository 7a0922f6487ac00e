import { expect, test } from '@jest/globals';
import { Random } from '../../../../src/demo/random.ts';
import { distanceM } from '../../../../src/geo/distance.ts';
import { createMatcher } from '../../../../src/matching/matcher.ts';
import { osmPbf } from '../../../support/osm-files.ts';
import { scratchFolder } from '../../../support/scratch.ts';
import { streetGrid } from '../../../support/street-grid.ts';
import { matchInTiles, networkOf, routeOf } from '../../../support/tiles-in-process.ts';
import { readRoads } from '../../roads/read-roads.ts';

const { write } = scratchFolder();

async function town(origin, sampling = {}) {
  const grid = streetGrid(30, origin);
  const { edges } = await readRoads(write('town.osm.pbf', osmPbf([...grid.elements()])));
  return { edges, traces: Array.from({ length: 6 }, (_, seed) => grid.drive(seed, sampling)) };
}

/** The greatest difference between the numbers of two lists of objects, whose other values must be equal. */
function greatestDifference(found, expected) {
  const blank = (items) => JSON.stringify(items, (_, value) => (typeof value === 'number' ? 0 : value), 0);
  const values = (items) =>
    items.map((item) =>
      Object.keys(expected[0])
        .filter((key) => key !== 'confidence')
        .map((key) => item[key]),
    );
  expect(blank(values(found))).toBe(blank(values(expected)));
  const wanted = values(expected).flat();
  return Math.max(
    0,
    ...values(found)
      .flat()
      .map((value, i) => (typeof value === 'number' ? Math.abs(value - wanted[i]) : 0)),
  );
}

function expectAsUncut(edges, traces, model = 'hmm') {
  const options = { model, routeCacheMb: 2 };
  const matcher = createMatcher(networkOf(edges), options);
  const { matches, pieces } = matchInTiles(edges, traces, { tiles: 12, options });
  expect(pieces).toBeGreaterThan(1.5 * traces.length);
  traces.forEach((trace, i) => {
    const [whole, merged] = [matcher.match(trace), matches[i]];
    expect(routeOf(merged)).toBe(routeOf(whole));
    expect(merged).toMatchObject({ noiseM: whole.noiseM, clockTrusted: whole.clockTrusted });
    expect(merged.routeConfidence).toBeCloseTo(whole.routeConfidence, 2);
    expect(greatestDifference(merged.edges, whole.edges)).toBeLessThan(0.011);
    expect(greatestDifference(merged.points, whole.points)).toBeLessThan(0.011);
    expect(greatestDifference(merged.geometry().flat(), whole.geometry().flat())).toBeLessThan(3e-7);
  });
}

test.each([
  ['hmm', {}, {}],
  ['hmm', {}, { intervalS: 1, blocks: 40 }],
  ['hmm', {}, { intervalS: 25, blocks: 90 }],
  ['hmm', { lon: 180, lat: -70 }, {}],
  ['inverse-distance', {}, {}],
])(
  '%s in tiles gives the edges, times, points and lines of the uncut trip: %j %j',
  async (model, origin, sampling) => {
    const { edges, traces } = await town(origin, sampling);
    expectAsUncut(edges, traces, model);
  },
  30_000,
);

test('so it does for trips without times, with pings that have no position, and that leave the map', async () => {
  const { edges, traces } = await town({});
  const holed = traces.map(({ lat, lon }) => ({ lon, lat: lat.map((value, ping) => (ping % 9 === 0 ? NaN : value)) }));
  expectAsUncut(edges, holed);
  expectAsUncut(
    edges.filter(({ line }) => Math.abs(line[1] - 45.002) > 0.004),
    traces,
  );
}, 30_000);

test('so it does for trackers that are coarse, stale or badly timed, which are judged from the whole trip', async () => {
  const { edges, traces } = await town({});
  const random = new Random(1);
  const blurred = (degrees) => degrees.map((value) => Number((value + random.normal(0.0003)).toFixed(7)));
  const held = (degrees) => degrees.map((_, i) => degrees[i - (i % 4)]);
  expectAsUncut(edges, [
    ...traces.slice(0, 2).map(({ time, lat, lon }) => ({ time, lat: blurred(lat), lon: blurred(lon) })),
    ...traces.slice(2, 4).map(({ time, lat, lon }) => ({ time, lat: held(lat), lon: held(lon) })),
    // Only the first two thirds are too fast, so a late piece by itself would trust the clock.
    ...traces
      .slice(4)
      .map((trace) => ({ ...trace, time: trace.time.map((s, i) => (i < 58 ? trace.time[58] + (i - 58) / 2 : s)) })),
  ]);
}, 30_000);

test('pieces are sewn in the middle of an edge longer than the margin', () => {
  const line = Array.from({ length: 21 }, (_, i) => [9 + i / 100, 45 + (i % 2) / 5000]).flat();
  const road = { edgeId: 'long', source: 'a', target: 'b', oneway: false, osmWayId: 1, speedKmh: 90, line };
  const lon = Array.from({ length: 150 }, (_, i) => (91_903 - 10 * i) / 1e4);
  expectAsUncut([road], [{ lon, lat: lon.map(() => 45.0001), time: lon.map((_, i) => 4 * i) }]);
});

test('without a margin pieces may disagree, yet every ping has one answer and the edges of a part join', async () => {
  const { edges, traces } = await town({});
  const byId = new Map(edges.map((edge) => [edge.edgeId, edge]));
  const end = ({ edgeId }, atTarget) => byId.get(edgeId)[atTarget ? 'target' : 'source'];
  const { matches } = matchInTiles(edges, traces, { tiles: 30, marginM: 0, options: { routeCacheMb: 2 } });
  expect(matches.some(({ parts }) => parts > 1)).toBe(true);
  matches.forEach(({ points, edges: route }, i) => {
    expect(points).toHaveLength(traces[i].lat.length);
    points.forEach((point, ping) => {
      if (point.status !== 'matched') return;
      expect(route[point.routeIndex].edgeId).toBe(point.edgeId);
      expect(distanceM(point.lat, point.lon, traces[i].lat[ping], traces[i].lon[ping])).toBeCloseTo(point.distanceM, 1);
    });
    route.slice(1).forEach((next, k) => {
      const edge = route[k];
      if (next.part !== edge.part) expect(next.part).toBe(edge.part + 1);
      else if (next.edgeId !== edge.edgeId) expect(end(next, !next.forward)).toBe(end(edge, edge.forward));
      expect(next.enteredAt).toBeGreaterThanOrEqual(edge.leftAt);
    });
  });
}, 30_000);
