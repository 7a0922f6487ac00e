import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { bearingDeg, distanceM, lineLengthM, quickDistanceM } from '../../../src/geo/distance.ts';
import { formatWktLine, formatWktLines, parseWktLine } from '../../../src/geo/wkt.ts';

test('distances are great circles, also across the 180th meridian and a pole', () => {
  expect(distanceM(0, 0, 90, 0)).toBeCloseTo(10_007_557, 0);
  expect(distanceM(0, 179.5, 0, -179.5)).toBeCloseTo(111_195, 0);
  expect(distanceM(89.5, 10, 89.5, -170)).toBeCloseTo(111_195, 0);
  expect(lineLengthM([0, 60, 0.01, 60, 0.01, 60.01])).toBeCloseTo(556 + 1112, 0);
});

test('the quick distance is within a millimetre', () => {
  const within = (most) => fc.double({ min: -most, max: most, noNaN: true });
  fc.assert(
    fc.property(within(89), within(179), within(0.03), within(0.03), (lat, lon, north, east) => {
      const points = [lat, lon, lat + north, lon + east];
      expect(Math.abs(quickDistanceM(...points) - distanceM(...points))).toBeLessThan(0.001);
    }),
    { seed: 1 },
  );
});

test('bearings run clockwise from north, the short way round', () => {
  expect([bearingDeg(0, 0, 1, 0), bearingDeg(0, 179.9, 0, -179.9), bearingDeg(5, 1, 5, 0)]).toEqual([0, 90, 270]);
});

test.each([
  'LINESTRING (9 45, 9.5 -45.5)',
  ' linestring(9 45,9.5   -45.5) ',
  'SRID=4326;LINESTRING Z (9 45 120, 9.5 -4.55e1 130)',
  'MULTILINESTRING ((9 45, 9.5 -45.5))',
])('%s is read', (wkt) => {
  expect(parseWktLine(wkt)).toEqual([9, 45, 9.5, -45.5]);
});

test.each([
  ['POINT (9 45)', /not a WKT LINESTRING/],
  ['LINESTRING EMPTY', /not a WKT LINESTRING/],
  ['LINESTRING (9 45)', /fewer than two/],
  ['LINESTRING (9 45, 9)', /not a pair of numbers/],
  ['LINESTRING (9 45, a b)', /not a pair of numbers/],
  ['MULTILINESTRING ((9 45, 8 44), (1 2, 3 4))', /not one single line/],
])('%s is refused', (wkt, message) => {
  expect(() => parseWktLine(wkt)).toThrow(message);
});

test('lines are written to seven decimals, never with an exponent', () => {
  expect(formatWktLine([9.123456789, 45, 1e-7, -1e-9])).toBe('LINESTRING (9.1234568 45, 0.0000001 0)');
  expect(
    formatWktLines([
      [1, 2, 3, 4],
      [5, 6, 7, 8],
    ]),
  ).toBe('MULTILINESTRING ((1 2, 3 4), (5 6, 7 8))');
  expect(formatWktLines([])).toBe('MULTILINESTRING EMPTY');
});
