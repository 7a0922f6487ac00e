import { expect, test } from '@jest/globals';
import { basinsOf } from '../../../jobs/match/map-issues/basins.ts';
import { METRES_PER_DEGREE } from '../../../src/geo/distance.ts';
import { CellGrid } from '../../../src/places/cell-grid.ts';

const grid = new CellGrid(60);
const cellAt = (eastM, northM = 0) => grid.cellAt(northM / METRES_PER_DEGREE, eastM / METRES_PER_DEGREE);
function countBasins(weights) {
  const peaks = basinsOf(new Map(weights), grid);
  return new Set(weights.map(([cell]) => peaks.get(cell))).size;
}

test('a long, even or sloping row of cells is one place, and a spot further off is another', () => {
  for (const slope of [0, 1, -1]) {
    const row = Array.from({ length: 12 }, (_, i) => [cellAt(30 + 60 * i), 20 + slope * i]);
    expect(countBasins(row)).toBe(1);
    expect(countBasins([...row, [cellAt(300, 400), 1]])).toBe(2);
  }
});

test('two cells with an empty one between them are one place', () => {
  expect(
    countBasins([
      [cellAt(30), 3],
      [cellAt(150), 3],
    ]),
  ).toBe(1);
});
