import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { formatWktLines } from '../../../src/geo/wkt.ts';
import { AnswerWriter } from '../../../src/pipe/answer-writer.ts';
import { readGroups } from '../../../src/pipe/group-reader.ts';
import { sortRows } from '../../../src/pipe/sort-rows.ts';

const seeded = { seed: 3, numRuns: 150 };
const hex = (text) => (text === null ? '' : `%${Buffer.from(text).toString('hex')}`);
const text = fc.option(fc.string({ unit: 'grapheme' }));
const row = fc.record({ n: fc.option(fc.maxSafeInteger()), text });
const inputs = { rows: { n: 'bigint', text: 'string' } };

function groupsOf(input, chunkBytes = 1 << 20) {
  const bytes = Buffer.from(input);
  const groups = [];
  let at = 0;
  const read = (buffer, offset) => {
    const count = bytes.copy(buffer, offset, at, Math.min(bytes.length, at + chunkBytes));
    at += count;
    return count;
  };
  readGroups(inputs, read, ({ rows }, key) =>
    groups.push([key, rows.text.map((text, i) => ({ n: Number.isNaN(rows.n[i]) ? null : rows.n[i], text }))]),
  );
  return groups;
}

function printed(outputs, answer) {
  let all = '';
  const writer = new AnswerWriter(outputs, (bytes) => (all += bytes));
  writer.answer('key', 1, answer);
  writer.flush();
  return all
    .split('\n')
    .slice(0, -1)
    .map((line) => line.split('\t'));
}

test('groups are read whole, wherever the input is cut into chunks', () => {
  const groups = fc.uniqueArray(fc.tuple(text, fc.array(row, { minLength: 1 })), { selector: ([key]) => key });
  fc.assert(
    fc.property(groups, fc.integer({ min: 1, max: 99 }), (sent, chunkBytes) => {
      const lines = sent.flatMap(([key, rows]) => rows.map(({ n, text }) => `${hex(key)};0;${n ?? ''};${hex(text)}\n`));
      expect(groupsOf(lines.join(''), chunkBytes)).toEqual(sent);
    }),
    seeded,
  );
});

test('a line longer than the buffer is read', () => {
  const long = 'x'.repeat(400_000);
  expect(groupsOf(`%61;0;1;${hex(long)}\n`)).toEqual([['a', [{ n: 1, text: long }]]]);
});

test.each([
  ['%61;0;1\n', /too few/],
  ['%61;0;1;;2\n', /too many/],
  ['%61;0;1x;\n', /too few/],
  ['%61;0;1;', /middle of a row/],
])('the malformed input %j is an error', (input, message) => {
  expect(() => groupsOf(input)).toThrow(message);
});

test('numbers are printed as String() prints them, and no text disturbs a line', () => {
  fc.assert(
    fc.property(fc.array(row, { minLength: 1 }), (rows) => {
      const [[, , count, numbers, texts]] = printed(inputs, {
        rows: { n: rows.map((r) => r.n), text: rows.map((r) => r.text) },
      });
      const decoded = texts
        .split(';')
        .map((cell) => (cell[0] === '%' ? Buffer.from(cell.slice(1), 'hex').toString() : cell || null));
      expect([Number(count), numbers, decoded]).toEqual([
        rows.length,
        rows.map((r) => r.n ?? '').join(';'),
        rows.map((r) => r.text),
      ]);
    }),
    seeded,
  );
});

test('lines are printed as the plain WKT writer prints them', () => {
  const degrees = fc
    .integer({ min: -1.8e9, max: 1.8e9 })
    .filter((n) => n === 0 || Math.abs(n) > 10)
    .map((n) => n / 1e7);
  const lines = fc.array(fc.array(fc.tuple(degrees, degrees), { minLength: 2 }), { minLength: 1 });
  fc.assert(
    fc.property(lines, (wkt) => {
      expect(printed({ out: { wkt: 'lines' } }, { out: { wkt: [wkt] } })[0][3]).toBe(
        formatWktLines(wkt.map((line) => line.flat())),
      );
    }),
    seeded,
  );
});

test('an answer that would turn to nulls is refused', () => {
  expect(() => printed(inputs, { rows: { n: [1, 2], text: ['a'] } })).toThrow(/differ in length at text/);
  expect(() => printed(inputs, { rows: { n: [Infinity], text: ['a'] } })).toThrow(/out of range/);
  expect(() => printed(inputs, { rows: { n: [undefined], text: ['a'] } })).toThrow(/hole/);
});

test('sorting rows keeps their cells together', () => {
  fc.assert(
    fc.property(fc.array(fc.nat(20)), (numbers) => {
      const rows = { length: numbers.length, n: Float64Array.from(numbers), text: numbers.map(String) };
      sortRows(rows, 'n');
      const expected = numbers.toSorted((a, b) => a - b);
      expect([[...rows.n], rows.text]).toEqual([expected, expected.map(String)]);
    }),
    seeded,
  );
});
