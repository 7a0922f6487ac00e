import { expect, test } from '@jest/globals';
import { detoursM } from '../../../../src/matching/evaluation/detours.ts';
import { METRES_PER_DEGREE } from '../../../../src/geo/distance.ts';

const degrees = (metres) => metres.map((m) => m / METRES_PER_DEGREE);
const detours = (route, xs, ys) => detoursM(degrees(route), degrees(ys), degrees(xs)).map(Math.round);

test('a straight road has no detour, and a corner has what it cuts', () => {
  expect(detours([0, 0, 300, 0, 300, 400], [0, 150, 300], [0, 0, 200])).toEqual([0, 100]);
});

test('a route that comes back to its start is not mistaken for its beginning', () => {
  const square = [0, 0, 1000, 0, 1000, 1000, 0, 1000, 0, 0];
  expect(detours(square, [0, 1000, 1000, 0, 0, 1], [0, 0, 1000, 1000, 100, 0])).toEqual([0, 0, 0, 0, 0]);
});
