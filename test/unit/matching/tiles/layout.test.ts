import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { choose } from '../../../../jobs/match/tiles/choose.ts';
import { distanceM, METRES_PER_DEGREE, metresPerLonDegree, wrapDegrees } from '../../../../src/geo/distance.ts';
import { CellDemand } from '../../../../src/matching/tiles/cells.ts';
import { createCutter, shareOut } from '../../../../src/matching/tiles/cutter.ts';
import { Packer, Unpacker } from '../../../../src/matching/tiles/packing.ts';
import { cutTrip } from '../../../../src/matching/tiles/pieces.ts';
import { buildQuadtree, tileAt } from '../../../../src/matching/tiles/quadtree.ts';
import { cellOf } from '../../../support/tiles-in-process.ts';

const NONE = { lon: [], lat: [], weight: 1 };
const between = (min, max) => fc.double({ min, max, noNaN: true });
const sampleOf = (positions, weight = 1) => ({
  lon: positions.map(([lon]) => lon),
  lat: positions.map(([, lat]) => lat),
  weight,
});
const moved = ([lon, lat], metres, angle) => [
  wrapDegrees(lon + (metres * Math.sin(angle)) / metresPerLonDegree(lat)),
  lat + (metres * Math.cos(angle)) / METRES_PER_DEGREE,
];
/** A city that thins out from its centre. */
const CITY = Array.from({ length: 5000 }, (_, i) => moved([9.19, 45.46], 20_000 * (i / 5000) ** 2, i));

test('every position falls in the tile that holds it, and the tiles count the whole sample', () => {
  const positions = fc.array(fc.tuple(between(-180, 180), between(-90, 90)), { maxLength: 100 });
  const property = fc.property(positions, fc.integer({ min: 1, max: 40 }), (drawn, wanted) => {
    const { tree, tiles } = buildQuadtree(sampleOf(drawn, 3), NONE, { tiles: wanted, maxEdges: Infinity });
    const found = drawn.map(([lon, lat]) => tileAt(tree, lon, lat));
    drawn.forEach(([lon, lat], i) => {
      const { west, south, sizeDeg } = tiles[found[i]];
      expect(lon >= west && lon <= west + sizeDeg && lat >= south && lat <= south + sizeDeg).toBe(true);
    });
    expect(tiles.map(({ pings }) => pings)).toEqual(
      tiles.map((_, tile) => 3 * found.filter((at) => at === tile).length),
    );
  });
  fc.assert(property, { seed: 5, numRuns: 50 });
});

test('gives the tiles asked for, and more where the roads would not fit', () => {
  const { tiles } = buildQuadtree(sampleOf(CITY), NONE, { tiles: 64, maxEdges: Infinity });
  expect([64, 65, 66]).toContain(tiles.filter(({ pings }) => pings > 0).length);
  const byRoads = buildQuadtree(sampleOf(CITY), sampleOf(CITY, 100), { tiles: 1, maxEdges: 100_000 });
  expect(Math.max(...byRoads.tiles.map(({ edges }) => edges))).toBeLessThanOrEqual(100_000);
});

test('a depot that no split can thin out is dealt evenly into shares and batches', () => {
  const { tree, tiles } = buildQuadtree(sampleOf(Array(100).fill([9, 45]), 60), NONE, {
    tiles: 16,
    maxEdges: Infinity,
  });
  const cut = createCutter({ tree, tiles: shareOut(tiles, 3, 500), batches: 3, marginM: 500 }, {}, 'car');
  const [lon, lat, none] = [9, 45, NaN].map((value) => Float64Array.of(value));
  const trip = { lon, lat, seq: none, time: none, accuracyM: none, speedMps: none, headingDeg: none };
  const sizes = {};
  for (let i = 0; i < 6000; i++) {
    const [{ share, batch }] = cut(`trip ${i}`, trip).pieces;
    sizes[`${share} ${batch}`] = (sizes[`${share} ${batch}`] ?? 0) + 1;
  }
  expect(Object.keys(sizes)).toHaveLength(12);
  expect(Math.max(...Object.values(sizes))).toBeLessThan(600);
});

// The world's four quarters meet at 0° east, 90° north, so the prime meridian is a border.
const HALVES = buildQuadtree(
  sampleOf([
    [-1, 0],
    [1, 0],
  ]),
  NONE,
  { tiles: 2, maxEdges: Infinity },
);
const cutAlongEquator = (eastM, marginM = 500) => {
  const lon = Float64Array.from(eastM, (metres) => metres / METRES_PER_DEGREE);
  return cutTrip({ lon, lat: lon.map(() => 0) }, HALVES.tree, HALVES.tiles, marginM);
};

test.each([
  [10, 500, 500],
  [50, 1000, 500],
  [1000, 20_000, 10_000],
])('with pings %i m apart, pieces overlap by about %i m before a cut and %i m after it', (stepM, ...overlapsM) => {
  const [first, second, ...more] = cutAlongEquator(Array.from({ length: 400 }, (_, i) => (i - 200) * stepM));
  expect([first.from, second.to, more]).toEqual([0, 400, []]);
  [second.coreFrom - second.from, first.to - 1 - second.coreFrom].forEach((pings, side) => {
    expect(pings * stepM).toBeGreaterThanOrEqual(overlapsM[side]);
    expect(pings * stepM).toBeLessThanOrEqual(1.2 * overlapsM[side]);
  });
});

test('neither weaving along a border nor one stray ping cuts a trip', () => {
  expect(cutAlongEquator(Array.from({ length: 200 }, (_, i) => 200 * Math.sin(i / 3)))).toHaveLength(1);
  expect(cutAlongEquator(Array.from({ length: 200 }, (_, i) => (i === 50 ? 9000 : -100 * i - 100)))).toHaveLength(1);
});

test('an edge of any length that passes within the margin of a step is asked for, anywhere on Earth', () => {
  const start = fc.tuple(fc.oneof(between(-180, 180), between(179.99, 180)), between(-75, 75));
  const angle = between(0, 6.283);
  const edgeM = fc.constantFrom(20, 490, 4900, 95_000, 400_000);
  const parts = [start, between(0, 3000), angle, between(0, 1), between(0, 495), angle, edgeM, angle];
  const property = fc.property(
    fc.tuple(...parts),
    ([from, stepM, heading, share, asideM, side, lengthM, direction]) => {
      const to = moved(from, stepM, heading);
      const near = moved(moved(from, share * stepM, heading), asideM, side);
      const [lon, lat] = [0, 1].map((axis) => Float64Array.of(from[axis], to[axis]));
      const cells = new CellDemand().add({ lon, lat, time: Float64Array.of(0, 60) }, 0, 2, {
        marginM: 500,
        longestStepM: () => 5000,
      });
      expect(cells).toContain(cellOf({ line: [...moved(near, lengthM, direction), ...near] }));
    },
  );
  fc.assert(property, { seed: 6, numRuns: 200 });
});

test('a jump that nobody could drive asks for no roads along it', () => {
  const [lon, lat, time] = [
    [9, 9.4],
    [45, 45],
    [0, 1],
  ].map((values) => Float64Array.from(values));
  const midway = cellOf({ line: [9.2, 45, 9.2001, 45] });
  const cells = (longestM) =>
    new CellDemand().add({ lon, lat, time }, 0, 2, { marginM: 500, longestStepM: () => longestM });
  expect(cells(distanceM(45, 9, 45, 9.4) + 1)).toContain(midway);
  expect(cells(700)).not.toContain(midway);
});

test('packed columns come back as they were', () => {
  const value = fc.oneof(fc.integer({ min: -2e15, max: 2e15 }), fc.integer({ min: -9, max: 9 }), fc.constant(NaN));
  const packer = new Packer();
  const property = fc.property(
    fc.array(value),
    fc.constantFrom(1, 2),
    fc.string({ unit: 'grapheme' }),
    (values, stride, text) => {
      packer.column(values, 1, stride);
      packer.text(text);
      const read = new Unpacker(packer.take());
      expect([[...read.column(values.length, 1, stride)], read.text()]).toEqual([values, text]);
    },
  );
  fc.assert(property, { seed: 7 });
});

test.each([
  [{ pings: 8e6, edges: 43_000, cores: 2 }, {}, 'broadcast'],
  [{ pings: 146_000, edges: 1_080_000, cores: 2 }, {}, 'broadcast'],
  [{ pings: 1e9, edges: 1e6, cores: 400 }, {}, 'broadcast'],
  [{ pings: 1000, edges: 1e7, cores: 2 }, {}, 'tiles'],
  [{ pings: 1000, edges: 1000, cores: 2 }, { marginM: 0 }, 'tiles'],
])('for %j and %j, auto chooses %s', (workload, request, plan) => {
  expect(choose(workload, request).plan).toBe(plan);
});
