import { describe, expect, test } from '@jest/globals';
import { inspect } from 'node:util';
import { InputError } from '../../../src/errors.ts';
import { lineLengthM } from '../../../src/geo/distance.ts';
import { createMatcher } from '../../../src/matching/matcher.ts';
import { MODELS } from '../../../src/matching/options.ts';
import { networkOf, randomTown } from '../../support/random-roads.ts';
import { routeOf, sketch, statusesOf } from '../../support/sketch.ts';

const street = sketch(
  String.raw`
    A----1----B---------x
                        |
                        2
                        |
                        C----3----D`,
  'AB CxB CD',
);

test('a result describes every ping and every edge', () => {
  const { time, lat, lon } = street.pings('123', { times: [0, 17, 31] });
  const match = street.match({ time: Float64Array.from(time), lat, lon });
  const near = (value) => expect.closeTo(value, 1);
  const legal = {
    part: 0,
    osmWayId: null,
    wrongWay: false,
    forbiddenTurn: false,
    closedRoad: false,
    confidence: near(1),
  };
  const between = (from, to) => ({ enteredAt: near(time[0] + from), leftAt: near(time[0] + to) });
  expect(match).toMatchObject({ status: 'matched', parts: 1, matchedPoints: 3, lengthM: near(240) });
  expect(match).toMatchObject({ routeConfidence: near(1), noiseM: expect.closeTo(6.5, 0), clockTrusted: true });
  expect(match.edges).toEqual([
    { ...legal, ...between(0, 5), edgeId: 'AB', forward: true, fromM: near(50), lengthM: near(50), whole: false },
    { ...legal, ...between(5, 21), edgeId: 'CxB', forward: false, fromM: 0, lengthM: near(140), whole: true },
    { ...legal, ...between(21, 31), edgeId: 'CD', forward: true, fromM: 0, lengthM: near(50), whole: false },
  ]);
  expect(match.points[1]).toEqual({
    status: 'matched',
    edgeId: 'CxB',
    forward: false,
    offsetM: near(20),
    lat: expect.closeTo(lat[1], 6),
    lon: expect.closeTo(lon[1], 6),
    distanceM: near(0),
    confidence: near(1),
    routeIndex: 1,
  });
  expect(match.geometry().map((line) => line.length)).toEqual([5]);
  expect(JSON.parse(JSON.stringify(match)).edges).toEqual(match.edges);
});

test('a result is plain data, whenever its points and edges are first read', () => {
  const matcher = createMatcher(street.network);
  const expected = { ...matcher.match(street.pings('123')) };
  const results = [1, 2, 3, 4].map(() => matcher.match(street.pings('123')));
  matcher.match(street.pings('32'));
  expect(Object.keys(expected).slice(-2)).toEqual(['points', 'edges']);
  expect(structuredClone(results[0])).toEqual(expected);
  expect(Object.freeze(results[1]).edges).toEqual(expected.edges);
  expect(results[1].edges).toBe(results[1].edges);
  expect(inspect(results[2])).toContain("edgeId: 'CxB'");
  expect(Object.assign(results[3], { edges: [] }).edges).toEqual([]);
});

test('the noise is what hmm is told, and the published models know none', () => {
  const noiseOf = (model) => street.match(street.pings('123'), { model, noiseM: 40 }).noiseM;
  expect(MODELS.map(noiseOf)).toEqual([40, null, null]);
});

describe.each(MODELS)('%s, on random towns', (model) => {
  test.each([1, 2, 3, 4])('keeps its promises in town %i', (seed) => {
    const town = randomTown(seed, 45, 9);
    const roads = new Map(town.edges.map((edge) => [edge.edgeId, edge]));
    const endOf = ({ edgeId }, forward) => roads.get(edgeId)[forward ? 'target' : 'source'];
    const matcher = createMatcher(networkOf(town), { model });
    for (const drive of town.drives) {
      const match = matcher.match(drive);
      const { points, edges } = match;
      expect(points).toHaveLength(drive.lat.length);
      edges.forEach((edge, i) => {
        expect(edge.leftAt).toBeGreaterThanOrEqual(edge.enteredAt);
        if (edges[i - 1]?.part !== edge.part) return;
        expect(endOf(edge, !edge.forward)).toBe(endOf(edges[i - 1], edges[i - 1].forward));
        expect(edge.enteredAt).toBe(edges[i - 1].leftAt);
      });
      const matched = points.filter(({ status }) => status === 'matched');
      matched.forEach(({ edgeId, forward, routeIndex, confidence }, i) => {
        expect(edges[routeIndex]).toMatchObject({ edgeId, forward });
        expect(routeIndex).toBeGreaterThanOrEqual(matched[i - 1]?.routeIndex ?? 0);
        expect(confidence > 0 && confidence <= 1).toBe(true);
      });
      const drawnM = match.geometry().reduce((sum, line) => sum + lineLengthM(line.flat()), 0);
      expect(drawnM).toBeCloseTo(match.lengthM, 1);
    }
  });

  test('gives the same whatever the order of roads and trips, the other roads and the cache', () => {
    const town = randomTown(5, 45, 9);
    const elsewhere = randomTown(6, 45.1, 9);
    const reversed = {
      edges: [...town.edges, ...elsewhere.edges].reverse(),
      restrictions: town.restrictions.toReversed(),
    };
    const one = createMatcher(networkOf(town), { model });
    const other = createMatcher(networkOf(reversed), { model, routeCacheMb: 0 });
    const matches = town.drives.toReversed().map((drive) => other.match(drive));
    expect(matches.reverse()).toEqual(town.drives.map((drive) => one.match(drive)));
  });
});

describe('the limits', () => {
  const road = sketch(
    String.raw`
            2
    A---1---B-----C-----D-----E---3---F`,
    'AB BC CD DE EF',
    { cellM: 20 },
  );
  const trace = road.pings('13', { everyS: 40 });

  test.each(MODELS)('θ counts both end edges, and γ neither, in %s', (model) => {
    const spans = (options) => routeOf(road.match(trace, { model, ...options })) === 'AB BC CD DE EF';
    expect([{ theta: 5 }, { theta: 4 }, { gamma: 361 }, { gamma: 359 }].map(spans)).toEqual([true, false, true, false]);
  });

  test('a break in the published chain starts a new part', () => {
    expect(routeOf(road.match(trace, { model: 'inverse-distance', theta: 4, tau: 50 }))).toBe('AB | EF');
  });

  test.each(MODELS)('τ is the search radius in %s', (model) => {
    expect([19, 21].map((tau) => statusesOf(road.match(road.pings('2'), { model, tau })))).toEqual(['x', 'm']);
  });
});

test('the published emission is 1/d over the α nearest, with d at least 5 m', () => {
  const three = sketch(
    String.raw`
    A>----1----B

    C>---------D



    E>---------F`,
    'A>B C>D E>F',
    { cellM: 5 },
  );
  const confidence = (options) => three.match(three.pings('1'), options).confidence;
  expect(confidence({ model: 'inverse-distance' })).toBeCloseTo(1 / 5 / (1 / 5 + 1 / 10 + 1 / 30), 3);
  expect(confidence({ model: 'inverse-distance', alpha: 2 })).toBeCloseTo(2 / 3, 3);
  expect(confidence({ model: 'nearest' })).toBe(1);
});

test('nearest follows a ping into a side street that inverse-distance passes', () => {
  const corner = sketch(
    String.raw`
                D
                |
                |
                |2

    A-1---------B---------3-C`,
    'AB BC BD',
  );
  expect(routeOf(corner.match(corner.pings('123'), { model: 'nearest' }))).toBe('AB BD DB BC');
  expect(routeOf(corner.match(corner.pings('123'), { model: 'inverse-distance' }))).toBe('AB BC');
});

test.each([
  [undefined, /needs the arrays lat and lon/],
  [{ lat: [1] }, /needs the arrays lat and lon/],
  [{ lat: [1, 2], lon: [1] }, /lon must be an array with a value for each of the 2 pings/],
  [{ lat: ['45'], lon: [9] }, /lat\[0\] must be a finite number/],
  [{ lat: [45, 116], lon: [9, 39] }, /lat\[1\].*swapped/],
  [{ lat: [45], lon: [515194] }, /lon\[0\].*WGS 84/],
  [{ lat: [45], lon: [9], time: [1.7e12] }, /not milliseconds/],
  [{ lat: [45], lon: [9], time: [new Date(0)] }, /time\[0\] must be a finite number/],
  [{ lat: [45, 45, 45], lon: [9, 9, 9], time: [5, null, 4] }, /time\[2\] is earlier/],
])('the trace %j is refused', (trace, message) => {
  expect(() => street.match(trace)).toThrow(InputError);
  expect(() => street.match(trace)).toThrow(message);
});

test.each([
  [{ model: 'best' }, /one of hmm, inverse-distance, nearest/],
  [{ alpha: 2.5 }, /alpha must be a whole number from 1 to 100/],
  [{ tau: NaN }, /tau must be a number/],
  [{ radius: 50 }, /no option radius/],
])('the options %j are refused', (options, message) => {
  expect(() => createMatcher(street.network, options)).toThrow(message);
});

test('a network that was not awaited is refused', () => {
  expect(() => createMatcher(Promise.resolve(street.network))).toThrow(/await readNetwork/);
});
