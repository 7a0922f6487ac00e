import { afterAll, expect, test } from '@jest/globals';
import match from '../../jobs/match/index.ts';
import { regionFeature, startGeofabrik } from '../support/geofabrik.ts';
import { node, osmPbf, way } from '../support/osm-files.ts';
import { scratchFolder } from '../support/scratch.ts';
import { testDatabase } from '../support/spark.ts';

const { run, sql } = testDatabase('download');
const scratch = scratchFolder();
const LATITUDES = { 1: 41.15, 2: 38.7 };
const streets = Object.entries(LATITUDES).map(([id, lat]) => ({
  nodes: [node(2 * id, -8.62, lat), node(2 * id + 1, -8.59, lat)],
  way: way(Number(id), [2 * id, 2 * id + 1], { highway: 'primary' }),
}));
const mirror = await startGeofabrik([regionFeature('europe/portugal', 'Portugal', [-10, 37, -6, 42])], {
  'europe/portugal': osmPbf([...streets.flatMap((street) => street.nodes), ...streets.map((street) => street.way)]),
});
afterAll(mirror.close);

test('match downloads the region of the stored pings, and imports the roads near them as those grow', async () => {
  const drive = (id) => {
    const rows = Array.from(
      { length: 20 },
      (_, i) => `van ${id},${1.7e9 + 5 * i},${LATITUDES[id]},${-8.61 + i / 2000}\n`,
    );
    return scratch.write(`${id}.csv`, `object_id,time,lat,lon\n${rows.join('')}`);
  };
  const environment = { ...process.env };
  // Only once Spark has been found, which lies in the same cache.
  const onStep = (name) =>
    name === 'locate the pings' && Object.assign(process.env, { XDG_CACHE_HOME: scratch.folder, no_proxy: '*' });
  for (const [id, ways] of [
    [1, [1]],
    [2, [1, 2]],
  ]) {
    const options = { roads: 'download', osmIndex: mirror.url, pings: drive(id), append: id > 1, onStep };
    const { output } = await run(match, options).finally(() => (process.env = { ...environment }));
    const stored = await sql('SELECT osm_way_id FROM road_edges ORDER BY 1');
    expect([stored.map((row) => row.osm_way_id), output.matched_trips]).toEqual([ways, id]);
  }
  expect(mirror.requests.filter((line) => /^GET .*\.pbf$/.test(line))).toHaveLength(1);
});
