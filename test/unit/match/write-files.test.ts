import { expect, test } from '@jest/globals';
import * as arrow from '@uwdata/flechette';
import fc from 'fast-check';
import { readdirSync, readFileSync } from 'node:fs';
import { writeMatchedFiles } from '../../../jobs/match/answers/write-files.ts';
import { EXTRACTION } from '../../../src/formats/write/values.ts';
import { writeTable } from '../../../src/formats/write/write-table.ts';
import { formatWktLines } from '../../../src/geo/wkt.ts';
import { AnswerWriter } from '../../../src/pipe/answer-writer.ts';
import { scaleOf } from '../../../src/pipe/udf.ts';
import { definitionOf } from '../../../src/tables/definitions.ts';
import { EDGE_FLAGS, MATCHED_CELLS } from '../../../udfs/match/matched-rows.ts';
import { scratchFolder } from '../../support/scratch.ts';

const { path } = scratchFolder();
const FILES = { edges: 'matched_edges.csv', points: 'matched_points.csv', trips: 'matched_trips.geojson' };

const text = fc.oneof(
  fc.string({ unit: 'grapheme', maxLength: 5 }),
  fc.string({ maxLength: 9 }),
  fc.constantFrom('=1+1', '-12', '-12-3', ' @a', 'a;b', 'a\tb', '"', '%41', '123-4'),
);
const scaled = (scale, most) =>
  fc
    .tuple(fc.integer({ min: -most, max: most }), fc.constantFrom(1, 10, 1000, 1e5, 1e7))
    .map(([whole, step]) => (Math.trunc(whole / step) * step + 0) / scale);
const instant = fc
  .tuple(fc.integer({ min: -1e9, max: 2e9 }), fc.constantFrom(0, 250_000, 999_000, 1, 123_456))
  .map(([seconds, micros]) => seconds + micros / 1e6);
const degrees = fc.oneof(fc.constant(0), fc.integer({ min: -9e8, max: 9e8 })).map((units) => units / 1e7);
const CELLS = {
  int: fc.nat(40),
  bigint: fc.maxSafeInteger(),
  boolean: fc.boolean(),
  fixed2: scaled(1e2, 2e9),
  fixed3: scaled(1e3, 2e6),
  fixed7: scaled(1e7, 18e8),
  timestamp: instant,
  string: text,
  ascii: fc.constantFrom('matched', 'off_network'),
  lines: fc.array(fc.array(fc.tuple(degrees, degrees), { minLength: 2, maxLength: 4 }), { minLength: 1, maxLength: 3 }),
};
const row = (output) =>
  fc.record(
    Object.fromEntries(
      Object.entries(MATCHED_CELLS[output]).map(([name, type]) => [
        name,
        name === 'flags' ? fc.nat(31) : fc.option(CELLS[type]),
      ]),
    ),
  );
/** Some are long enough for several lines. */
const rows = (output) =>
  fc
    .tuple(fc.array(row(output), { maxLength: 4 }), fc.constantFrom(1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 600))
    .map(([some, times]) =>
      Array.from({ length: some.length * times }, (_, seq) => ({ ...some[seq % some.length], seq })),
    );
const trip = fc.record({
  id: text,
  objectId: fc.option(text),
  startS: fc.option(instant),
  trips: row('trips').map((only) => [only]),
  edges: rows('edges'),
  points: rows('points'),
});

const micros = (seconds) => (seconds === null ? null : Math.round(seconds * 1e6));

function answerOf({ id, objectId, startS, ...outputs }) {
  let printed = '';
  const writer = new AnswerWriter(MATCHED_CELLS, (bytes) => (printed += bytes));
  const columns = (output) =>
    Object.fromEntries(Object.keys(MATCHED_CELLS[output]).map((name) => [name, outputs[output].map((r) => r[name])]));
  const { length: points } = outputs.points;
  writer.answer(id, points, Object.fromEntries(Object.keys(outputs).map((output) => [output, columns(output)])));
  writer.flush();
  const lines = printed.split('\n').slice(0, -1).reverse();
  const [startedAtUs, endedAtUs] = [micros(startS), micros(startS && startS + 60)];
  return { tripId: id, objectId, points, startedAtUs, endedAtUs, lines: lines.map((line) => Buffer.from(line)) };
}

/** The rows that Spark stores, with times in microseconds. */
function storedRows(given, output) {
  return given[output].map((cells) => {
    const stored = { trip_id: given.id, object_id: given.objectId, points: given.points.length };
    for (const [name, type] of Object.entries(MATCHED_CELLS[output])) {
      const value = cells[name];
      stored[name] = value && scaleOf(type) === 1e6 ? micros(value) : value;
    }
    const { entered_at, duration_s, length_m, flags, wkt } = stored;
    return {
      ...stored,
      ...Object.fromEntries(
        Object.entries(EDGE_FLAGS).flatMap(([name, bit]) => (flags >= 0 ? [[name, !!(flags & bit)]] : [])),
      ),
      left_at: entered_at === null || duration_s === null ? null : entered_at + Math.floor(duration_s * 1e6 + 0.5),
      speed_mps: length_m !== null && duration_s ? Math.floor((length_m / duration_s) * 100 + 0.5) / 100 : null,
      started_at: micros(given.startS),
      ended_at: micros(given.startS && given.startS + 60),
      wkt: wkt && formatWktLines(wkt.map((line) => line.flat())),
    };
  });
}

function arrowTable(table, stored) {
  const types = { STRING: arrow.utf8(), INT: arrow.int32(), DOUBLE: arrow.float64(), BOOLEAN: arrow.bool() };
  const columns = definitionOf(table).columns.map(({ name, type }) => {
    const values = stored.map((cells) => (types[type] || cells[name] === null ? cells[name] : BigInt(cells[name])));
    return [name, arrow.columnFromArray(values, types[type] ?? arrow.int64()), type];
  });
  const built = arrow.tableFromColumns(Object.fromEntries(columns));
  for (const [i, [, , type]] of columns.entries()) {
    if (type === 'TIMESTAMP') built.schema.fields[i].type = arrow.timestamp(arrow.TimeUnit.MICROSECOND, 'UTC');
  }
  return arrow.tableFromIPC(arrow.tableToIPC(built, { format: 'stream' }), EXTRACTION);
}

test('the files have the text that export gives for the same rows', async () => {
  const property = fc.asyncProperty(fc.array(trip, { maxLength: 4 }), async (trips) => {
    const { rows: counts } = await writeMatchedFiles(path('fast'), [trips.map(answerOf)]);
    for (const [output, file] of Object.entries(FILES)) {
      const stored = trips.flatMap((one) => storedRows(one, output));
      await writeTable(path(file), [arrowTable(`matched_${output}`, stored)]);
      expect(readFileSync(path(`fast/${file}`), 'utf8')).toBe(readFileSync(path(file), 'utf8'));
      expect(counts[`matched_${output}`]).toBe(stored.length);
    }
  });
  await fc.assert(property, { numRuns: 25, seed: 1, endOnFailure: true });
});

const long = fc.sample(trip, { numRuns: 60, seed: 2 }).find(({ points }) => points.length > 1000);

test.each([
  ['a line is missing', (lines) => lines.slice(1), /has \d+ of \d+ pings/],
  ['a line is cut short', (lines) => lines.map((line) => line.subarray(0, -1)), /is broken/],
])('when %s, the earlier files stay', async (_, damage, message) => {
  const answer = answerOf(long);
  await writeMatchedFiles(path('kept'), [[answer]]);
  const contents = () => readdirSync(path('kept')).map((name) => readFileSync(path(`kept/${name}`), 'utf8'));
  const before = contents();
  const damaged = [[answer, answer], [{ ...answer, lines: damage(answer.lines) }]];
  await expect(writeMatchedFiles(path('kept'), damaged)).rejects.toThrow(message);
  expect(contents()).toEqual(before);
});
