import { expect, test } from '@jest/globals';
import { spreadTimes } from '../../../src/matching/spread-times.ts';

function spread(times) {
  const into = new Float64Array(times.length);
  spreadTimes(Float64Array.from(times), times.length, into);
  return [...into];
}

test.each([
  ['a minute', 60, 10],
  ['a second', 1, 0.25],
])('times cut to %s come back, wherever in a tick the trip begins and ends', (_, tickS, everyS) => {
  for (let first = 0; first < 6; first++) {
    const times = Array.from({ length: 20 }, (_, i) => 1_700_000_040 + (first + i) * everyS);
    expect(spread(times.map((time) => time - (time % tickS)))).toEqual(times);
  }
});

test('pings stay in their own minute across a silence, and unknown times stay unknown', () => {
  expect(spread([0, 0, 60, 60, NaN, 600, 600])).toEqual([0, 30, 60, 90, NaN, 600, 630]);
});

test.each([
  ['one repeat among many', [0, 10, 20, 20, 30, 40, 50, 60]],
  ['a clock that stands', [60, 60, 60]],
  ['a fine clock', [0.5, 0.5, 1.5, 1.5]],
])('%s is left alone', (_, times) => expect(spread(times)).toEqual(times));
