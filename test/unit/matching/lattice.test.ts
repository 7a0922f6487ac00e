import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { Lattice, ROOT } from '../../../src/matching/lattice.ts';

const cost = fc.integer({ min: -200, max: 900 }).map((hundredths) => hundredths / 100);
/** costs[layer][to][from], null where there is no link. The first states are always linked, so a path exists. */
const trellis = fc.array(fc.integer({ min: 1, max: 4 }), { minLength: 1, maxLength: 5 }).chain((sizes) =>
  fc.tuple(
    ...sizes.map((size, layer) => {
      const links = (to) =>
        fc.tuple(
          ...Array.from({ length: sizes[layer - 1] ?? 1 }, (_, from) =>
            from + to === 0 ? cost : fc.option(cost, { freq: 3 }),
          ),
        );
      return fc.tuple(...Array.from({ length: size }, (_, to) => links(to)));
    }),
  ),
);

function addLayers(lattice, costs) {
  for (const layer of costs) {
    const firstBefore = lattice.layers > 0 ? lattice.firstState(lattice.layers - 1) : ROOT;
    lattice.addLayer();
    for (const links of layer) {
      const state = lattice.addState();
      links.forEach((value, from) => value !== null && lattice.link(firstBefore + from, state, value, from));
    }
  }
  return lattice;
}

function everyPath(costs) {
  return costs.reduce(
    (paths, layer) =>
      paths.flatMap(({ states, total }) =>
        layer.flatMap((links, to) => {
          const value = links[states.at(-1) ?? 0];
          return value === null ? [] : [{ states: [...states, to], total: total + value }];
        }),
      ),
    [{ states: [], total: 0 }],
  );
}

const bestPath = (lattice) => [...lattice.bestPath().subarray(0, lattice.layers)];

const OPTIONS = { seed: 1, numRuns: 300 };

test('the best path is the cheapest of all paths', () => {
  fc.assert(
    fc.property(trellis, (costs) => {
      const lattice = addLayers(new Lattice(), costs);
      const path = bestPath(lattice);
      const states = path.map((state, layer) => state - lattice.firstState(layer));
      const paths = everyPath(costs);
      const found = paths.find((other) => String(other.states) === String(states));
      expect(found.total).toBeCloseTo(Math.min(...paths.map(({ total }) => total)), 6);
      expect(path.map((state) => lattice.labelOf(state))).toEqual([0, ...states.slice(0, -1)]);
    }),
    OPTIONS,
  );
});

test("a state's posterior is its share of the probability of all paths", () => {
  fc.assert(
    fc.property(trellis, (costs) => {
      const lattice = addLayers(new Lattice(), costs);
      const posteriors = lattice.posteriors();
      const paths = everyPath(costs);
      const mass = (some) => some.reduce((sum, { total }) => sum + Math.exp(-total), 0);
      costs.forEach((layer, i) =>
        layer.forEach((_, state) => {
          const share = mass(paths.filter(({ states }) => states[i] === state)) / mass(paths);
          expect(posteriors[lattice.firstState(i) + state]).toBeCloseTo(share, 6);
        }),
      );
    }),
    OPTIONS,
  );
});

test('dropped layers, and earlier trips, leave no trace', () => {
  fc.assert(
    fc.property(trellis, trellis, (costs, other) => {
      const lattice = addLayers(new Lattice(), other);
      lattice.clear();
      addLayers(lattice, costs).dropFrom(costs.length >> 1);
      addLayers(lattice, costs.slice(costs.length >> 1));
      expect(bestPath(lattice)).toEqual(bestPath(addLayers(new Lattice(), costs)));
    }),
    OPTIONS,
  );
});

test('posteriors neither overflow nor underflow on a long trip', () => {
  const tied = [500, 500];
  const lattice = addLayers(new Lattice(), [[[0], [0]], ...Array(5000).fill([tied, tied])]);
  expect(lattice.posteriors()[lattice.firstState(2500)]).toBeCloseTo(0.5, 6);
});
