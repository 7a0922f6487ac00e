// Little or odd evidence, places far from home, and what the confidence says.
import { describe, expect, test } from '@jest/globals';
import { diagnoseMismatch } from '../../../src/matching/diagnose.ts';
import { MODELS } from '../../../src/matching/options.ts';
import { routeOf, sketch, statusesOf } from '../../support/sketch.ts';

const PICTURE = String.raw`
    A--1-----2--B-----------C
                |
                3                   9
                |
                |
    D-----------E--4-----5--F`;
const ROADS = 'AB BC BE DE EF';
const town = sketch(PICTURE, ROADS, { cellM: 20 });

describe.each(MODELS)('%s', (model) => {
  test('a trip of one ping has a place and no length', () => {
    const match = town.match(town.pings('3'), { model });
    expect(match).toMatchObject({ status: 'matched', parts: 1, lengthM: 0, points: [{ edgeId: 'BE' }] });
    expect(match.points[0].offsetM).toBeCloseTo(40, 1);
    expect(match.geometry()[0]).toHaveLength(2);
  });

  test('a trip with no ping near a road, or none at all, is unmatched', () => {
    for (const marks of ['', '9', '999']) {
      const match = town.match(town.pings(marks), { model });
      expect(match).toMatchObject({ status: 'unmatched', parts: 0, lengthM: 0, confidence: 0, edges: [] });
      expect(statusesOf(match)).toBe('x'.repeat(marks.length));
      expect(match.geometry()).toEqual([]);
    }
  });

  test('a trace without times has a route without times', () => {
    const { lat, lon } = town.pings('12345');
    const match = town.match({ lat, lon }, { model });
    expect(routeOf(match)).toBe('AB BE EF');
    expect(match.edges.flatMap(({ enteredAt, leftAt }) => [enteredAt, leftAt])).toEqual(Array(6).fill(null));
  });

  test('pings without a position are passed over', () => {
    const trace = town.pings('1122344555', { everyS: 6 });
    [trace.lat[0], trace.lon[3], trace.lat[8], trace.lon[9]] = [NaN, null, undefined, NaN];
    const match = town.match(trace, { model });
    expect(routeOf(match)).toBe('AB BE EF');
    expect(statusesOf(match)).toBe('-mm-mmmm--');
  });

  test.each([
    ['across the 180th meridian', { lat: -16.8, lon: 179.9985 }],
    ['across Greenwich and the equator', { lat: 0.0005, lon: -0.0015 }],
    ['at 70° north', { lat: 70, lon: 23 }],
    ['at 85° south', { lat: -85, lon: -120 }],
  ])('a trip %s is matched as anywhere else', (_, place) => {
    const far = sketch(PICTURE, ROADS, { cellM: 20, ...place });
    const [here, there] = [town, far].map((map) => map.match(map.pings('12345', { everyS: 10, noiseM: 4 }), { model }));
    expect(routeOf(there)).toBe('AB BE EF');
    expect(there.lengthM).toBeCloseTo(here.lengthM, 0);
    there.points.forEach(({ distanceM }, i) => expect(distanceM).toBeCloseTo(here.points[i].distanceM, 1));
    expect(there.geometry()[0].every(([lon]) => Math.abs(lon) <= 180)).toBe(true);
  });
});

describe('pings that do not belong to the map', () => {
  const { lat, lon } = town.pings('12345');

  test('are told from those that do', () => {
    expect(diagnoseMismatch(town.network, { lat, lon })).toBeUndefined();
    expect(diagnoseMismatch(town.network, { lat: [], lon: [] })).toBeUndefined();
  });

  test('with latitude and longitude swapped', () => {
    expect(diagnoseMismatch(town.network, { lat: lon, lon: lat }).message).toMatch(/look swapped/);
  });

  test("on the wrong city's map", () => {
    const elsewhere = sketch(PICTURE, ROADS, { lat: 48 });
    expect(diagnoseMismatch(elsewhere.network, { lat, lon }).message).toMatch(
      /about 330 km from the roads.*another place/,
    );
  });
});

describe('between two parallel roads', () => {
  const parallel = sketch(
    String.raw`
    A---a---------b---------c---------d---B
    |                                     |
    |   1         2         3         4   |
    |                                     |
    C-------------------------------------D`,
    'AB CD AC BD',
    { cellM: 5 },
  );

  test('a trip midway has low confidence, and one on a road has high', () => {
    expect(parallel.match(parallel.pings('1234')).confidence).toBeLessThan(0.6);
    expect(parallel.match(parallel.pings('abcd')).confidence).toBeGreaterThan(0.95);
  });

  test('the pings that claim to be accurate decide', () => {
    const close = sketch(
      String.raw`
      A---1-------------------3---------------B



      C-------------2-------------------4-----D`,
      'AB CD',
      { cellM: 5 },
    );
    expect(routeOf(close.match({ ...close.pings('1234'), accuracyM: [4, 40, 4, 40] }))).toBe('AB');
    expect(routeOf(close.match({ ...close.pings('1234'), accuracyM: [40, 4, 40, 4] }))).toBe('CD');
  });
});

test('a sparse trip with only one way to go has high confidence', () => {
  const road = sketch('A1---B---2---C---3D', 'AB BC CD', { cellM: 100 });
  expect(road.match(road.pings('123', { everyS: 60, noiseM: 5 })).confidence).toBeGreaterThan(0.95);
});

describe('between two pings', () => {
  const block = (rows) =>
    sketch(`     x---2---y${'\n'.repeat(rows)}A-1--B       C--3-D\n\n     v-------w`, 'AB BxyC BvwC CD', { cellM: 50 });
  const confidences = (map, marks) =>
    map.match(map.pings(marks, { everyS: 80 / (marks.length - 1) })).edges.map(({ confidence }) => confidence);

  test('one of two equal ways is a guess, and the edges around it are not', () => {
    const [before, guessed, after] = confidences(block(2), '13');
    expect(guessed).toBeLessThan(0.7);
    expect(Math.min(before, after)).toBeGreaterThan(0.95);
    expect(block(2).match(block(2).pings('13', { everyS: 80 })).routeConfidence).toBeLessThan(0.8);
  });

  test('a ping on it, or a rival that is far longer, makes it sure', () => {
    expect(Math.min(...confidences(block(2), '123'), ...confidences(block(12), '13'))).toBeGreaterThan(0.93);
  });
});

test('a heading tells the road and the direction, unless the vehicle stands', () => {
  const crossing = sketch(
    String.raw`
        C
        |
       1|
    A---|---B
        |
        D`,
    'AB CD',
  );
  const routeAt = (headingDeg, speedMps) =>
    routeOf(crossing.match({ ...crossing.pings('1'), headingDeg: [headingDeg], speedMps: [speedMps] }));
  expect([85, 175, 265, 355].map((headingDeg) => routeAt(headingDeg, 10))).toEqual(['AB', 'CD', 'BA', 'DC']);
  expect(new Set([85, 175, 265, 355].map((headingDeg) => routeAt(headingDeg, 0))).size).toBe(1);
});

test.each([
  ['foot', 1.4, 5],
  ['bicycle', 5, 18],
])('a trip by %s is matched at its own pace', (profile, speedMps, speedKmh) => {
  const paths = sketch(PICTURE, ROADS, { profile, speedKmh });
  for (const everyS of [1, 10]) {
    expect(routeOf(paths.match(paths.drive('1BE5', { everyS, speedMps, noiseM: 4 })))).toBe('AB BE EF');
  }
});
