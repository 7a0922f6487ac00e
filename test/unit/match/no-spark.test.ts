import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { TrackSorter } from '../../../jobs/match/no-spark/tracks.ts';
import { match, readNetwork, createMatcher } from '../../../src/index.ts';
import { checkJava } from '../../../src/spark/java.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { DRIVES, writeTown } from '../../support/small-town.ts';
import { cli } from '../../support/spark.ts';

const scratch = scratchFolder();
const { roads, pings } = writeTown(scratch);
const linesOf = (path) => readFileSync(path, 'utf8').trimEnd().split('\n');
const [header, ...rows] = linesOf(pings);

test('the sorter gives each track its pings, however they are spread over batches and runs', () => {
  const ping = fc.record({
    object: fc.constantFrom('a', 'b', 'c', 'a\nb'),
    trip: fc.constantFrom(null, 'a', 'b'),
    accuracy: fc.constantFrom(NaN, NaN, NaN, 5),
  });
  const property = fc.property(
    fc.array(fc.array(ping, { maxLength: 30 })),
    fc.integer({ min: 1, max: 40 }),
    (batches, runPings) => {
      const sorter = new TrackSorter(runPings);
      const expected = {};
      let count = 0;
      for (const batch of batches) {
        const seq = Float64Array.from(batch, () => count++);
        batch.forEach(({ object, trip, accuracy }, i) =>
          (expected[`${object} ${trip}`] ??= []).push([seq[i], 1e6 * seq[i], accuracy]),
        );
        const [object_id, trip_id] = [batch.map(({ object }) => object), batch.map(({ trip }) => trip)];
        const accuracy_m = Float64Array.from(batch, ({ accuracy }) => accuracy);
        sorter.add({ object_id, trip_id, seq, ts: seq, lat: seq, lon: seq, accuracy_m });
      }
      const tracks = [...sorter.sorted()].map((track) => [
        `${track.objectId} ${track.givenId}`,
        Array.from(track.seq, (seq, i) => [seq, track.ts[i], track.accuracy_m[i]]).sort((a, b) => a[0] - b[0]),
      ]);
      sorter.close();
      expect(tracks).toEqual(Object.entries(expected));
    },
  );
  fc.assert(property, { numRuns: 40, seed: 1 });
});

test('the command needs neither Java nor a warehouse, and the order of the rows does not show', async () => {
  const [out, warehouse] = [scratch.path('out'), scratch.path('warehouse')];
  const env = { JAVA_HOME: scratch.folder, PATH: '', TRAGITTO_WAREHOUSE: warehouse };
  const { status, stdout } = await cli(['match', '--no-spark', '--roads', roads, '--pings', pings, '--out', out], env);
  expect(status).toBe(0);
  expect(stdout).toContain(`matched_trips (${DRIVES})`);
  expect(existsSync(warehouse)).toBe(false);
  const files = ['matched_edges.csv', 'matched_points.csv', 'matched_trips.geojson'];
  expect(readdirSync(out)).toEqual([...files, 'report.html']);

  const mixed = scratch.write('mixed.csv', [header, ...rows.toSorted().toReversed(), rows[5]].join('\n'));
  const summary = await match({ noSpark: true, roads, pings: mixed, out: scratch.path('mixed') });
  expect(summary.dropped.pings.repeated).toBe(1);
  for (const file of files) expect(linesOf(scratch.path(`mixed/${file}`))).toEqual(linesOf(`${out}/${file}`));
});

test('a trip of several lines has the route that the library finds with the same model', async () => {
  const columns = header.split(',');
  const cells = [...rows, ...rows].map((row) => row.split(','));
  const [lat, lon] = ['lat', 'lon'].map((name) =>
    cells.slice(0, 1200).map((row) => Number(row[columns.indexOf(name)])),
  );
  const long = scratch.write(
    'long.csv',
    ['trip_id,lat,lon', ...lat.map((_, i) => `one,${lat[i]},${lon[i]}`)].join('\n'),
  );
  const { output } = await match({ noSpark: true, roads, pings: long, out: scratch.path('long'), model: 'nearest' });
  const { edges } = createMatcher(await readNetwork(roads), { model: 'nearest' }).match({ lat, lon });
  expect(output.matched_points).toBe(1200);
  const written = linesOf(scratch.path('long/matched_edges.csv')).slice(1);
  expect(written.map((line) => line.split(',')[3])).toEqual(edges.map(({ edgeId }) => edgeId));
});

test('pings of another place, or an interruption, leave no file', async () => {
  const out = scratch.path('none');
  const far = scratch.write('far.csv', 'trip_id,time,lat,lon\nt,1700000000,10,20\nt,1700000030,10.001,20\n');
  await expect(match({ noSpark: true, roads, pings: far, out })).rejects.toThrow(/map of another place/);
  const stop = new AbortController();
  const onStep = (name) => name === 'match' && setTimeout(() => stop.abort(), 10);
  await expect(match({ noSpark: true, roads, pings, out, onStep, signal: stop.signal })).rejects.toThrow('Interrupted');
  expect(readdirSync(out)).toEqual([]);
});

test('without a trip, the files have their headers', async () => {
  const { files, notes } = await match({ noSpark: true, roads, pings, out: scratch.path('empty'), minPoints: 1e6 });
  expect(notes.at(-1)).toMatch(/no trip to match/);
  expect(linesOf(files[0])).toHaveLength(1);
  expect(JSON.parse(readFileSync(files[2], 'utf8')).features).toEqual([]);
});

test.each([
  [{ master: 'yarn' }, '--master needs Spark'],
  [{ explain: true }, '--explain needs Spark'],
  [{ append: true }, '--append needs Spark'],
  [{ margin: 0 }, '--margin needs Spark'],
  [{ plan: 'tiles' }, '--plan tiles needs Spark'],
  [{ pings: 'table:lake.gps' }, '--pings needs Spark'],
  [{ out: 'hdfs:///out' }, '--out needs Spark'],
  [{ roads: undefined, out: undefined }, 'needs --roads and --out.'],
])('%j is refused', async (options, message) => {
  await expect(match({ noSpark: true, roads, pings, out: scratch.path('no'), ...options })).rejects.toThrow(message);
});

test('it is offered when Java is missing', () => {
  expect(() => checkJava({ JAVA_HOME: scratch.folder })).toThrow('--no-spark');
});
