import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { describeChoice, fitTrips } from '../../../jobs/output/report/choose-trips.ts';
import { PAGE_LIMITS } from '../../../jobs/output/report/limits.ts';
import { packLine, unpackLine } from '../../../src/report/packed-line.ts';
import { reportParameters } from '../../../jobs/output/report/parameters.ts';
import { accountForPings } from '../../../jobs/output/report/ping-account.ts';
import { packWithin, packWkt } from '../../../jobs/output/report/shapes.ts';
import { countScale, evenScale, RAMPS } from '../../../src/report/page/colours.ts';
import { formatShare } from '../../../src/report/page/format.ts';

test('a packed line comes back within a millionth of a degree, and never goes the long way round', () => {
  const degrees = (most) => fc.double({ min: -most, max: most, noNaN: true });
  const property = fc.property(fc.array(fc.tuple(degrees(180), degrees(90))), (vertices) => {
    const back = unpackLine(packLine(vertices.flat()));
    expect(back).toHaveLength(vertices.length);
    for (const [i, [lat, lon]] of back.entries()) {
      const turns = (lon - vertices[i][0]) / 360;
      expect(Math.hypot(lat - vertices[i][1], 360 * (turns - Math.round(turns)))).toBeLessThan(1e-6);
      expect(Math.abs(lon - (back[i - 1]?.[1] ?? lon))).toBeLessThan(180.000001);
    }
  });
  fc.assert(property, { seed: 1 });
});

test('every ring of a geometry is packed, without vertices that add nothing', () => {
  const rings = packWkt(
    'MULTIPOLYGON (((0 0, 2 0, 4 0, 4 4, 0 0), (2 1, 3 1, 3 2, 2 1)), ((-9 -9, -8 -9, -8 -8, -9 -9)))',
  );
  expect(rings.map((ring) => ring.length / 2)).toEqual([4, 4, 4]);
  expect(unpackLine(rings[2])[1]).toEqual([-9, -8]);
  expect([packWkt('MULTILINESTRING EMPTY'), packWkt(null)]).toEqual([[], []]);
});

test('shapes are simplified only as far as the budget needs', () => {
  const zigzag = `LINESTRING (${Array.from({ length: 100 }, (_, i) => `${i / 1000} ${(i % 2) / 10_000}`)})`;
  expect(packWithin([zigzag], 100).shapes[0][0]).toHaveLength(200);
  const { shapes, toleranceM } = packWithin([zigzag], 10);
  expect(shapes[0][0]).toHaveLength(4);
  expect(toleranceM).toBeLessThan(25);
});

test('a full page cuts doubtful and random trips alike, and never one that was asked for', () => {
  const trip = (reason, i) => ({ id: `t${i}`, reason, confidence: i / 100, draw: -i, points: 100, lengthM: 0 });
  const candidates = [
    ...[0, 1, 2, 3].map((i) => trip('doubtful', i)),
    ...[1, 50, 60, 70, 99].map((i) => trip('random', i)),
    trip('asked', 99),
  ];
  const ids = (trips) => trips.map(({ id }) => id).join(' ');
  const all = fitTrips(candidates, 8, PAGE_LIMITS);
  expect(ids(all)).toBe('t0 t1 t2 t3 t50 t60 t70 t99');
  expect(describeChoice(all, 8)).toEqual([]);
  expect(ids(fitTrips(candidates, 8, { ...PAGE_LIMITS, tripPoints: 400 }))).toBe('t0 t1 t60 t70 t99');
  expect(ids(fitTrips(candidates, 0, PAGE_LIMITS))).toBe('t99');
});

test('pings kept and dropped add up to those read, whatever else their runs did', () => {
  const run = {
    input: { pings: 100 },
    dropped: { 'pings: no fix': 10, 'roads: private': 1, 'pings: outlier': 5, 'pings: moving': 3 },
  };
  expect(accountForPings({ rows: 90, run }, { rows: 85, run })).toEqual({
    read: 100,
    kept: 85,
    keptAs: 'in trips',
    dropped: { 'no fix': 10, outlier: 5 },
  });
  expect(accountForPings({ rows: 90, run }).dropped).toEqual({ 'no fix': 10 });
  const appended = accountForPings({ rows: 500, run }, { rows: 480 });
  expect([appended.read, appended.dropped]).toEqual([500, { 'reason not recorded': 20 }]);
});

test('every count falls in the class whose label names it', () => {
  const property = fc.property(fc.array(fc.integer({ min: 1, max: 5000 }), { minLength: 1 }), (counts) => {
    const { classes, classOf } = countScale(RAMPS.volume, Math.max(...counts));
    expect(new Set(classes.map(({ colour }) => colour)).size).toBe(classes.length);
    for (const count of counts) {
      const [from, to = from] = classes[classOf(count)].label.replaceAll(',', '').split('–').map(Number);
      expect([from <= count, count <= to]).toEqual([true, true]);
    }
  });
  fc.assert(property, { seed: 1 });
  expect(evenScale(RAMPS.speed, 52).classes.map(({ label }) => label)).toEqual([
    'under 10',
    '10–20',
    '20–30',
    '30–40',
    '40 or more',
  ]);
});

test('the classes of speed follow the data', () => {
  const { classes, classOf } = evenScale(RAMPS.speed, 58, { least: 33 });
  expect([3, 35, 120].map((kmh) => classes[classOf(kmh)].label)).toEqual(['under 35', '35–40', '50 or more']);
});

test('a share is never rounded to all or nothing', () => {
  expect([0, 0.00001, 0.5, 0.99999, 1, NaN].map((share) => formatShare(share, 1))).toEqual([
    '0.0%',
    '<0.1%',
    '50.0%',
    '99.9%',
    '100.0%',
    '–',
  ]);
});

test.each([
  'javascript:alert(1)//{z}/{x}/{y}',
  'https://a.org";script-src */{z}/{x}/{y}',
  'https://a.org/{z}/{x}',
  'https://a.org/{z}/{x}/{y}/{key}',
])('refuses the tile address %s', (tileUrl) => expect(reportParameters.safeParse({ tileUrl }).success).toBe(false));
