import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { CohesionMeter } from '../../../src/formats/roads/cohesion.ts';
import { SpillFile } from '../../../src/formats/spill.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { advisedColumns, readRoads } from './read-roads.ts';

const { write } = scratchFolder();
const csv = (lines, options) => readRoads(write('list.csv', lines.join('\n')), options);
const line = (from, to) => `"LINESTRING (${10 + from / 1000} 50, ${10 + to / 1000} 50)"`;
const street = (row) => ['id,source,target,wkt', ...Array.from({ length: 30 }, (_, i) => row(i).join())];

test.each([
  ['ids that do not join', (i) => [i, 2 * i, 2 * i + 1, line(i, i + 1)], /30 pieces.*different node ids/],
  [
    'lines against their nodes',
    (i) => [i, i, i + 1, i % 2 ? line(i, i + 1) : line(i + 1, i)],
    /29 of the 29 junctions.*several places/,
  ],
  ['repeated ids', (i) => [i % 20, i, i + 1, line(i, i + 1)], /has the id of/],
])('%s are refused, with advice that works', async (_, row, message) => {
  const error = await csv(street(row)).catch((thrown) => thrown);
  expect(error.message).toMatch(message);
  const { edges, warnings } = await csv(street(row), advisedColumns(error.message));
  expect([edges.length, new Set(edges.flatMap(({ source, target }) => [source, target])).size, warnings]).toEqual([
    30,
    31,
    [],
  ]);
});

test.each([
  [
    'sheets with ids of their own',
    (i) => [i, i + Math.floor(i / 5), i + 1 + Math.floor(i / 5), line(i, i + 1)],
    /6 pieces.*source=none/,
  ],
  [
    'separate towns',
    (i) => [
      i,
      i + Math.floor(i / 5),
      i + 1 + Math.floor(i / 5),
      line(i + Math.floor(i / 5), i + 1 + Math.floor(i / 5)),
    ],
    /6 pieces.*No route/,
  ],
  [
    'one line against its nodes',
    (i) => [i, i, i + 1, i === 9 ? line(i + 1, i) : line(i, i + 1)],
    /^2 of the 29 junctions/,
  ],
  ['a list pasted twice', (i) => [i, i % 15, (i % 15) + 1, line(i % 15, (i % 15) + 1)], /there twice: 50%/],
])('%s are warned of', async (_, row, message) => {
  expect((await csv(street(row))).warnings).toEqual([expect.stringMatching(message)]);
});

test('footways are warned of, unless for those who use them', async () => {
  const rows = ['highway,wkt', `steps,${line(0, 1)}`, `primary,${line(1, 2)}`];
  expect((await csv(rows)).warnings).toEqual([expect.stringContaining('--profile foot')]);
  expect((await csv(rows, { profile: 'foot' })).warnings).toEqual([]);
});

test('a projected list is read with the flag that its refusal names', async () => {
  const rows = ['wkt', '"LINESTRING (500000 5000000, 500100 5000000)"'];
  const [, crs] = /--crs (EPSG:\d+)/.exec((await csv(rows).catch((error) => error)).message);
  expect((await csv(rows, { crs })).edges[0].line[0]).toBeCloseTo(9, 6);
});

test('pieces are those that a plain search finds', () => {
  const node = fc.integer({ min: 0, max: 60 }).map(String);
  const property = fc.property(
    fc.array(fc.tuple(node, node), { minLength: 1, maxLength: 50, size: 'max' }),
    (links) => {
      const meter = new CohesionMeter(new SpillFile());
      let pieces = [];
      for (const ends of links) {
        meter.add({ source: ends[0], target: ends[1], line: [0, 0, 0, 0] });
        const met = pieces.filter((piece) => ends.some((end) => piece.includes(end)));
        pieces = [...pieces.filter((piece) => !met.includes(piece)), [...met.flat(), ...ends]];
      }
      const largest = Math.max(...pieces.map((piece) => piece.length / 2));
      expect(meter.measure()).toMatchObject({ pieces: pieces.length, largest });
    },
  );
  fc.assert(property, { seed: 1, numRuns: 40 });
});
