import { expect, test } from '@jest/globals';
import { readFileSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import { findSources } from '../../../src/formats/find-sources.ts';
import { LIMITS } from '../../../src/formats/limits.ts';
import { readWhole } from '../../../src/formats/source.ts';
import { fixture, pingsOf } from '../../support/read-pings.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { zipOf } from '../../support/zip.ts';

const { write, path, folder } = scratchFolder();
const CSV = `time,lat,lon\n${Array.from({ length: 500 }, (_, index) => `${1_700_000_000 + index},45,9\n`).join('')}`;
const found = async (...inputs) =>
  (await findSources(inputs, ['csv'])).map(({ name }) => name.slice(folder.length + 1));

test('files, folders, globs and zips expand to each data file once', async () => {
  for (const name of ['b.CSV', 'a [1].csv', 'deep/c.csv.gz', '.hidden.csv', '_SUCCESS', 'notes.md'])
    write(`in/${name}`, CSV);
  write('in/z.zip', zipOf({ 'd.csv': CSV, '__MACOSX/._d.csv': '', 'e.md': '' }));
  expect(await found(path('in'), path('in/b.CSV'))).toEqual([
    'in/a [1].csv',
    'in/b.CSV',
    'in/deep/c.csv.gz',
    'in/z.zip/d.csv',
  ]);
  expect(await found(path('in/**/*.gz'), path('in/a [1].csv'))).toEqual(['in/deep/c.csv.gz', 'in/a [1].csv']);
  await expect(found(path('in/*.gpx'))).rejects.toThrow(/No file matches/);
  await expect(found(path('absent.csv'))).rejects.toThrow(/absent.csv does not exist/);
  await expect(findSources([path('in/deep')], ['gpx'])).rejects.toThrow(/holds no file to read. Expected .gpx/);
});

test('gzip is told by its content, and may have several members', async () => {
  const file = write('members.csv', Buffer.concat([gzipSync(CSV), gzipSync('1700009999,45,9\n')]));
  expect((await pingsOf(file)).rows).toHaveLength(501);
});

const withByte = (bytes, at, value) =>
  Buffer.concat([bytes.subarray(0, at), Buffer.from(value), bytes.subarray(at + 1)]);

test.each([
  ['cut.csv.gz', gzipSync(CSV).subarray(0, -20), /truncated or corrupt/],
  ['checksum.csv.gz', withByte(gzipSync(CSV, { level: 0 }), 100, 'x'), /truncated or corrupt/],
  ['cut.zip', zipOf({ 'a.csv': CSV }).subarray(0, -30), /truncated or corrupt/],
  ['checksum.zip', withByte(zipOf({ 'a.csv': CSV }, { stored: true }), 100, 'x'), /wrong checksum/],
  ['cut.parquet', 'PAR1 and no more', /truncated or corrupt/],
  ['cut.gpx', '<gpx version="1.1"><trk><trkseg><trkpt lat="1" lon="2"/>', /not well-formed/],
  ['cut.json', '[{"lat":45,"lon":9},{"lat":4', /ends in the middle/],
  ['book.xlsx', zipOf({ '[Content_Types].xml': '' }), /Save it as CSV/],
  ['map.osm', '<?xml version="1.0"?><osm/>', /root <osm>/],
  [
    'photo.csv',
    Buffer.from(Array.from({ length: 999 }, (_, index) => (index * 131 + 7) % 256)),
    /corrupt, or in a format/,
  ],
  ['entity.gpx', '<!DOCTYPE gpx [<!ENTITY e SYSTEM "a.txt">]><gpx><name>&e;</name></gpx>', /entities are not expanded/],
  ['deep.gpx', `<gpx>${'<a>'.repeat(200)}`, /nesting of XML elements is past the limit/],
  ['deep.jsonl', `{"a":${'['.repeat(200)}${']'.repeat(200)}}\n`, /nesting of JSON is past the limit/],
  ['wide.csv', `lat,lon\n${','.repeat(LIMITS.columns)}\n`, /wide.csv:2: the number of cells/],
  ['bomb.zip', zipOf({ 'a.csv': CSV }, { statedSize: 2 ** 31 }), /ratio of unpacked to packed size/],
])('%s is refused', async (name, content, message) => {
  await expect(pingsOf(write(name, content))).rejects.toThrow(message);
});

test('an endless line, trip or gzip is refused at its limit', async () => {
  const line = write('line.csv', `lat,lon\n${'x'.repeat(LIMITS.lineChars + 2 ** 20)}`);
  await expect(pingsOf(line)).rejects.toThrow(/line.csv:2: the line length/);
  const trip = write('trip.csv', `polyline\n"[${'[1,2],'.repeat(LIMITS.tripPings)}[1,2]]"\n`);
  await expect(pingsOf(trip)).rejects.toThrow(/pings in one trip/);
  const [bomb] = await findSources(
    [write('bomb.gz', Buffer.concat(Array(40).fill(gzipSync(Buffer.alloc(2 ** 20)))))],
    [],
  );
  await expect(readWhole(bomb)).rejects.toThrow(/ratio of unpacked to packed size/);
});

test('tar, bzip2 and zstd are unpacked, under the same limits', async () => {
  expect((await pingsOf(fixture('pings.tar.gz'))).column('object_id')).toEqual(['A', 'A', 'A']);
  expect((await pingsOf(fixture('pings.csv.zst'))).rows).toHaveLength(3);
  expect((await pingsOf(fixture('two-streams.csv.bz2'))).rows).toHaveLength(2);
  const cabs = await pingsOf(fixture('cabs.tar.gz'), { column: { lat: '1', lon: '2', ts: '4' } });
  expect([cabs.rows.length, new Set(cabs.column('object_id')).size]).toEqual([80, 2]);
  for (const name of ['pings.csv.zst', 'two-streams.csv.bz2', 'cabs.tar.gz']) {
    const cut = write(`cut ${name}`, readFileSync(fixture(name)).subarray(0, -12));
    await expect(pingsOf(cut)).rejects.toThrow(/truncated or corrupt/);
  }
  const cutTar = write('cut.tar', gunzipSync(readFileSync(fixture('cabs.tar.gz'))).subarray(0, 1500));
  await expect(pingsOf(cutTar)).rejects.toThrow(/truncated or corrupt/);
  await expect(findSources([fixture('bomb.csv.zst')], []).then(([bomb]) => readWhole(bomb))).rejects.toThrow(
    /ratio of unpacked/,
  );
  await expect(pingsOf(fixture('bzip2.zip'))).rejects.toThrow(/method bzip2, which is not supported/);
});
