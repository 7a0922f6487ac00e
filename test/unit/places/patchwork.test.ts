import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { distanceM, METRES_PER_DEGREE, metresPerLonDegree, wrapDegrees } from '../../../src/geo/distance.ts';
import { CellGrid } from '../../../src/places/cell-grid.ts';
import { patchWork } from '../../../src/places/patchwork.ts';
import { findStaypoints } from '../../../src/places/staypoints.ts';
import { sharedData, testOnSharedData } from '../../support/shared-data.ts';

const WIDTH = 10_000;
const around = (cell) =>
  [-WIDTH - 1, -WIDTH, -WIDTH + 1, -1, 1, WIDTH - 1, WIDTH, WIDTH + 1].map((step) => cell + step);
const sorted = (cells) => [...cells].sort((a, b) => a - b);

/** Sweeps over all cells until the cluster stops growing. */
function plainPatchWork(counts, { minPoints, ratio, minCells }) {
  let free = sorted(counts.keys()).filter((cell) => counts.get(cell) >= minPoints);
  const clusters = [];
  while (free.length > 0) {
    const most = Math.max(...free.map((cell) => counts.get(cell)));
    const cluster = [];
    for (let joining = [free.find((cell) => counts.get(cell) === most)]; joining.length > 0;) {
      cluster.push(...joining);
      free = free.filter((cell) => !cluster.includes(cell));
      joining = free.filter((cell) =>
        cluster.some((member) => around(member).includes(cell) && counts.get(cell) >= ratio * counts.get(member)),
      );
    }
    if (cluster.length >= minCells) clusters.push(sorted(cluster));
  }
  return clusters;
}

testOnSharedData('gives the published cluster sizes on Compound, in either order of the rows', () => {
  const rows = readFileSync(sharedData('checks/Compound.csv'), 'utf8').trim().split('\n');
  const clustersOf = (lines) => {
    const counts = new Map();
    for (const line of lines) {
      const [x, y] = line.split(',').map((value) => Math.ceil(Number(value) / 0.2));
      counts.set(y * WIDTH + x, (counts.get(y * WIDTH + x) ?? 0) + 1);
    }
    return patchWork(counts, around, { minPoints: 1, ratio: 0, minCells: 41 });
  };
  expect(sorted(clustersOf(rows).map((cells) => cells.length))).toEqual([117, 193, 299, 689, 1370]);
  expect(clustersOf(rows.toReversed())).toEqual(clustersOf(rows));
});

test('agrees with the plain version, whatever the order of the cells', () => {
  const cell = fc.tuple(fc.nat(7), fc.nat(7)).map(([x, y]) => y * WIDTH + x);
  const entries = fc.uniqueArray(fc.tuple(cell, fc.integer({ min: 1, max: 8 })), {
    selector: ([key]) => key,
    maxLength: 45,
    size: 'max',
  });
  const options = fc.record({
    minPoints: fc.integer({ min: 1, max: 4 }),
    ratio: fc.constantFrom(0, 0.5, 0.8, 1),
    minCells: fc.integer({ min: 1, max: 3 }),
  });
  fc.assert(
    fc.property(entries, options, (given, chosen) => {
      const found = patchWork(new Map(given), around, chosen);
      expect(found.map(sorted)).toEqual(plainPatchWork(new Map(given), chosen));
      expect(patchWork(new Map(given.toReversed()), around, chosen)).toEqual(found);
    }),
    { seed: 1, numRuns: 200 },
  );
});

test('points less than a cell apart lie in touching cells, and far ones do not, anywhere on Earth', () => {
  const grid = new CellGrid(55);
  const lons = fc.oneof(fc.integer({ min: -180e4, max: 180e4 }), fc.constantFrom(180e4, -180e4, 0));
  fc.assert(
    fc.property(fc.integer({ min: -85e4, max: 85e4 }), lons, fc.nat(359), (north, east, degrees) => {
      const [lat, lon, angle] = [north / 1e4, east / 1e4, (degrees * Math.PI) / 180];
      const own = grid.cellAt(lat, lon);
      const touches = (metres) =>
        [own, ...grid.neighboursOf(own)].includes(
          grid.cellAt(
            lat + (metres * Math.cos(angle)) / METRES_PER_DEGREE,
            wrapDegrees(lon + (metres * Math.sin(angle)) / metresPerLonDegree(lat)),
          ),
        );
      expect([touches(25), touches(180)]).toEqual([true, false]);
    }),
    { seed: 2, numRuns: 1000 },
  );
});

function staypointsOf(cells) {
  const grid = new CellGrid(55);
  const column = (i) => cells.map((cell) => cell[i]);
  const cell = cells.map(([lat, lon]) => grid.cellAt(lat, lon));
  const counts = { length: cells.length, cell, lat: column(0), lon: column(1), pings: column(2), lingering: column(3) };
  return findStaypoints(counts, { cellSizeM: 55, minPoints: 20, ratio: 0, minCells: 1 });
}

test('a staypoint on the antimeridian is one place, at the weighted mean of its cells', () => {
  const [place, ...others] = staypointsOf([
    [-17, 179.9998, 30, 30],
    [-17, -179.9998, 90, 90],
  ]);
  expect(others).toEqual([]);
  expect(place.pings).toBe(120);
  expect(distanceM(place.lat, place.lon, -17, -179.9999)).toBeLessThan(0.01);
});

test('cells that are only passed through do not join two places', () => {
  const street = (lingering) =>
    Array.from({ length: 10 }, (_, i) => [
      45,
      9 + (i * 55.001) / metresPerLonDegree(45),
      50,
      i % 9 === 0 ? 50 : lingering,
    ]);
  expect(staypointsOf(street(0)).map(({ cells }) => cells.length)).toEqual([1, 1]);
  expect(staypointsOf(street(50)).map(({ cells }) => cells.length)).toEqual([10]);
});
