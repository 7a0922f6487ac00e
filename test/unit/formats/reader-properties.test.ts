import { expect, test } from '@jest/globals';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { parseGeometry } from '../../../src/formats/features/geometry-text.ts';
import { LIST_MEMBER, readJsonItems } from '../../../src/formats/json.ts';
import { RepeatWatch } from '../../../src/formats/pings/repeats.ts';
import { parseNumber } from '../../../src/formats/records/numbers.ts';
import { RowSplitter } from '../../../src/formats/table/row-splitter.ts';
import { Tally } from '../../../src/formats/tally.ts';
import { openText } from '../../../src/formats/text.ts';

const RUNS = { seed: 1, numRuns: 300 };
const textOf = (characters) => fc.string({ unit: fc.constantFrom(...characters), maxLength: 8 });
const chunkSize = fc.integer({ min: 1, max: 20 });
const chunksOf = (whole, size) =>
  Array.from({ length: Math.ceil(whole.length / size) }, (_, index) => whole.slice(index * size, (index + 1) * size));
const sourceOf = (bytes, size) => ({
  name: 'a',
  extension: '',
  async *bytes() {
    yield* chunksOf(bytes, size);
  },
});

function split(text, separator, size) {
  const splitter = new RowSplitter('a', separator);
  const batches = [...chunksOf(text, size).map((chunk) => splitter.push(chunk)), splitter.end()];
  return { rows: batches.flatMap(({ rows }) => rows), lines: batches.flatMap(({ lines }) => lines) };
}

test('rows are split as csv-parse splits them, wherever the chunks end', () => {
  const table = fc.array(fc.array(textOf('a1é ,;"\n\t'), { minLength: 2, maxLength: 4 }), { maxLength: 6 });
  const property = fc.property(table, fc.constantFrom(',', ';', '\t'), chunkSize, (rows, delimiter, size) => {
    const quoted = (cell) =>
      /["\n]/.test(cell) || cell.includes(delimiter) ? `"${cell.replaceAll('"', '""')}"` : cell;
    const lines = rows.map((row) => row.map(quoted).join(delimiter));
    const result = split(lines.join('\n'), delimiter, size);
    expect(result.rows).toEqual(parse(lines.join('\n'), { delimiter, relax_column_count: true }));
    expect(result.lines).toEqual(lines.map((_, index) => [...lines.slice(0, index), ''].join('\n').split('\n').length));
  });
  fc.assert(property, RUNS);
});

test('malformed text gives the same rows or the same error wherever the chunks end', () => {
  const outcome = (...args) => {
    try {
      return split(...args);
    } catch (error) {
      return error.message;
    }
  };
  const text = fc.string({ unit: fc.constantFrom(...'a ,"\n'), maxLength: 30, size: 'max' });
  const property = fc.property(text, fc.constantFrom(',', ' '), chunkSize, (content, separator, size) => {
    expect(outcome(content, separator, size)).toEqual(outcome(content, separator, 100));
  });
  fc.assert(property, RUNS);
});

test('text decodes alike from any encoding, line end and chunking', async () => {
  const encodings = fc.constantFrom(
    ['utf8', 'é€😀'],
    ['utf16le', 'é€😀'],
    ['utf16be', 'é€😀'],
    ['windows-1252', 'é€ß'],
  );
  const sample = encodings.chain(([encoding, letters]) =>
    fc.tuple(fc.constant(encoding), fc.array(textOf([...letters].map((letter) => `12${letter}`)), { maxLength: 4 })),
  );
  const property = fc.asyncProperty(
    sample,
    fc.constantFrom('\n', '\r\n', '\r'),
    fc.boolean(),
    chunkSize,
    async ([encoding, lines], end, addBOM, size) => {
      const bytes = iconv.encode(['id', ...lines].join(end), encoding, { addBOM });
      let text = '';
      for await (const chunk of (await openText(sourceOf(bytes, size))).chunks()) text += chunk;
      expect(text).toBe(['id', ...lines].join('\n'));
    },
  );
  await fc.assert(property, RUNS);
});

test('JSON items are those that JSON.parse finds, however they are wrapped and chunked', async () => {
  const word = textOf('a"\\{}[]\n,');
  const item = fc.dictionary(word, fc.oneof(word, fc.integer(), fc.array(fc.record({ data: fc.array(word) }))), {
    maxKeys: 3,
  });
  const wrappers = fc.constantFrom(
    (items) => items.map((value) => JSON.stringify(value)).join('\n'),
    (items) => JSON.stringify(items, null, 1),
    (items) => JSON.stringify({ bbox: [1, 2], name: '"features":[', features: items, crs: { a: [{}] } }),
  );
  const property = fc.asyncProperty(
    fc.array(item, { maxLength: 4 }),
    wrappers,
    chunkSize,
    async (items, wrap, size) => {
      const source = sourceOf(Buffer.from(wrap(items)), size);
      const found = [];
      for await (const batch of readJsonItems(source, await openText(source), new Tally(), (member) =>
        LIST_MEMBER.test(member),
      ))
        found.push(...batch);
      expect(JSON.stringify(found.map(({ value }) => value))).toBe(JSON.stringify(items));
    },
  );
  await fc.assert(property, RUNS);
});

test('numbers are read exactly as Number reads them, with a point or a comma', () => {
  const decimal = fc.stringMatching(/^-?\d{1,12}(\.\d{1,12})?(e-?\d)?$/);
  const property = fc.property(decimal, (text) => {
    expect(parseNumber(text)).toBe(Number(text));
    expect(parseNumber(` ${text.replace('.', ',')} `)).toBe(Number(text));
  });
  fc.assert(property, { ...RUNS, numRuns: 2000 });
  expect(['1.234,5', '1,234.5', '1 234,5', '−2', '(2)'].map(parseNumber)).toEqual([1234.5, 1234.5, 1234.5, -2, -2]);
  expect(['', '-', '.', '0x10', 'Infinity', '1.2.3', '1e999'].map(parseNumber)).toEqual(Array(7).fill(NaN));
});

test('WKT reads back as its geometry, and any cut of it as none', () => {
  const ordinate = fc.double({ min: -180, max: 180, noNaN: true }).map((value) => value + 0);
  const nest = (depth) =>
    depth === 0 ? fc.tuple(ordinate, ordinate) : fc.array(nest(depth - 1), { minLength: 1, maxLength: 3 });
  const depths = { MultiPoint: 1, LineString: 1, MultiLineString: 2, Polygon: 2, MultiPolygon: 3 };
  const geometry = fc.oneof(
    ...Object.entries(depths).map(([type, depth]) => nest(depth).map((coordinates) => ({ type, coordinates }))),
  );
  const print = (part) => (typeof part[0] === 'number' ? part.join(' ') : `(${part.map(print).join(', ')})`);
  const property = fc.property(geometry, fc.nat(), (expected, cut) => {
    const wkt = `${expected.type.toUpperCase()} ${print(expected.coordinates)}`;
    expect(parseGeometry(wkt)).toEqual(expected);
    expect(parseGeometry(wkt.slice(0, cut % wkt.length))).toBeNull();
  });
  fc.assert(property, RUNS);
});

test('the watch never misses a repeat, and clears objects whose times only rise', () => {
  const watch = (pings, size) => {
    const repeats = new RepeatWatch();
    for (const batch of chunksOf(pings, size)) {
      repeats.see({
        object_id: batch.map(([id]) => id),
        trip_id: batch.map(() => null),
        ts: batch.map(([, ts]) => ts),
      });
    }
    return repeats.mayRepeat;
  };
  const property = fc.property(fc.array(fc.tuple(fc.constantFrom('a', 'b'), fc.nat(9))), chunkSize, (pings, size) => {
    const repeated = new Set(pings.map(String)).size < pings.length;
    expect(watch(pings, size) || !repeated).toBe(true);
    expect(
      watch(
        pings.toSorted((a, b) => a[1] - b[1]),
        size,
      ),
    ).toBe(repeated);
  });
  fc.assert(property, RUNS);
});
