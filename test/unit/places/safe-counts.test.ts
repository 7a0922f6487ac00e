import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { centreOfHexagon, hexagonAt, outlineOfHexagon } from '../../../src/places/hexagons.ts';
import { safeCounts } from '../../../src/places/safe-counts.ts';

/** `living(7, 'district A', 'ward a1')` */
const living = (people, ...zones) => ({
  people,
  zones: zones.map((text) => ({ layer: text.split(' ')[0], zone: text.split(' ')[1] })),
});
const shown = (groups, floor = 5) =>
  Object.fromEntries(safeCounts(groups, floor).counts.map(({ zone, people }) => [zone, people]));

test('a hidden ward does not follow from its district', () => {
  const wards = { a1: 9, a2: 6, a3: 1, b1: 7, b2: 3, b3: 2, c1: 5 };
  const groups = Object.entries(wards).map(([ward, people]) => living(people, `ward ${ward}`, `district ${ward[0]}`));
  expect(shown(groups)).toEqual({ a: 16, b: 12, c: 5, a1: 9, b1: 7, c1: 5 });
  expect(safeCounts(groups, 5).partLayers).toEqual([]);
  expect(shown(groups, 1)).toEqual({ a: 16, b: 12, c: 5, ...wards });
});

test('a hidden zone does not follow from the total, nor from zones that overlap', () => {
  expect(shown([living(8, 'ward a'), living(6, 'ward b'), living(1, 'ward c')])).toEqual({ a: 8 });
  expect(shown([living(8, 'area city', 'area centre'), living(1, 'area city'), living(5)])).toEqual({
    city: 8,
    centre: 8,
  });
});

test('says where layers that cross make a count too low', () => {
  const groups = [
    living(20, 'district A', 'grid x'),
    living(2, 'district B', 'grid x'),
    living(9, 'district B', 'grid y'),
    living(4, 'district B', 'grid z'),
  ];
  expect(shown(groups)).toEqual({ A: 20, B: 15, x: 20, y: 9 });
  expect(safeCounts(groups, 5).partLayers).toEqual(['grid']);
});

test('no small number of people follows by adding and subtracting', () => {
  // Each group has a fraction of its own, so that a count tells which groups it holds.
  const group = fc.tuple(
    fc.integer({ min: 1, max: 9 }),
    fc.subarray(['p a', 'p b']),
    fc.subarray(['q c', 'q d'], { maxLength: 1 }),
  );
  fc.assert(
    fc.property(fc.array(group, { minLength: 1, maxLength: 8 }), (drawn) => {
      const groups = drawn.map(([people, ...zones], i) => living(people + 2 ** (i - 20), ...zones.flat()));
      const membersOf = (count) => groups.map((_, i) => (((count % 1) * 2 ** 20) >> i) & 1);
      const sets = [groups.map(() => 1), ...safeCounts(groups, 5).counts.map(({ people }) => membersOf(people))];
      if (sets.length === 1) return;
      for (let choice = 0; choice < 3 ** sets.length; choice++) {
        const times = groups.map((_, i) =>
          sets.reduce((sum, set, k) => sum + set[i] * ((Math.floor(choice / 3 ** k) % 3) - 1), 0),
        );
        const people = groups.reduce((sum, one, i) => sum + (times[i] === 0 ? 0 : one.people), 0);
        if (people > 0 && people < 5) throw new Error(`${people} people can be told apart`);
      }
    }),
    { seed: 6, numRuns: 200 },
  );
});

test('hexagons have the indexes of H3, and are drawn whole on the antimeridian', () => {
  expect(hexagonAt(37.3615593, -122.0553238, 'h3:7')).toBe('87283472bffffff');
  const cell = hexagonAt(-16.8, 180, 'h3:5');
  const lons = [...outlineOfHexagon(cell).matchAll(/(-?[\d.]+) /g)].map(([, lon]) => lon - centreOfHexagon(cell).lon);
  expect(Math.max(...lons.map(Math.abs))).toBeLessThan(0.2);
});
