// TRAGITTO_FUZZ_RUNS=500 damages each file that many times.
import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { parseGeometry } from '../../../src/formats/features/geometry-text.ts';
import { JsonSplitter } from '../../../src/formats/json-splitter.ts';
import { damaged, edits, failureOf, SEEDS } from '../../support/damage.ts';
import { scratchFolder } from '../../support/scratch.ts';

const { write } = scratchFolder();
const numRuns = Number(process.env.TRAGITTO_FUZZ_RUNS ?? 5);

test.each(SEEDS.map((seed, index) => [seed.name, seed, index]))(
  '%s, damaged, gives rows or an InputError',
  async (_, seed, index) => {
    const property = fc.asyncProperty(edits, async (someEdits) => {
      expect(await failureOf(write, seed, damaged(seed.bytes, someEdits))).toBeUndefined();
    });
    await fc.assert(property, { seed: index, numRuns });
  },
);

test('a damaged geometry is a geometry or null', () => {
  const cells = [
    'MULTIPOLYGON(((1 2,3 4,5 6,1 2)))',
    '[[1,2],[3,4]]',
    `01070000000100000001020000000200000${'0'.repeat(65)}`,
  ];
  const property = fc.property(fc.constantFrom(...cells), edits, (cell, someEdits) => {
    const geometry = parseGeometry(damaged(Buffer.from(cell), someEdits).toString());
    return geometry === null || /^(Multi)?(Point|LineString|Polygon)$|^GeometryCollection$/.test(geometry.type);
  });
  fc.assert(property, { seed: 1, numRuns: 100 * numRuns });
});

test('JSON is split as JSON.parse reads it, wherever its chunks end', () => {
  const record = fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 2 }), { maxKeys: 3 });
  const property = fc.property(
    fc.array(record, { maxLength: 4 }),
    fc.string(),
    fc.integer({ min: 1, max: 20 }),
    (list, note, size) => {
      const text = JSON.stringify({ note, reply: { list }, after: note });
      const splitter = new JsonSplitter('a', 1, (member, depth) => member === 'list' && depth === 2);
      const items = text.match(new RegExp(`[^]{1,${size}}`, 'g')).flatMap((chunk) => splitter.push(chunk));
      expect(items.map(({ json }) => JSON.parse(json))).toEqual(JSON.parse(text).reply.list);
      for (const { around } of items) expect(JSON.parse(around)).toEqual({ note, reply: { list: [] }, after: note });
    },
  );
  fc.assert(property, { seed: 2, numRuns: 20 * numRuns });
});
