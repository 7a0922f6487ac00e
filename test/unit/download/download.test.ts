import { afterAll, afterEach, beforeEach, expect, test } from '@jest/globals';
import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { globSync } from 'tinyglobby';
import { download, match } from '../../../src/index.ts';
import { regionFeature, startGeofabrik } from '../../support/geofabrik.ts';
import { node, osmPbf, way } from '../../support/osm-files.ts';
import { scratchFolder } from '../../support/scratch.ts';

const scratch = scratchFolder();
const FILE = randomBytes(300_000);
const DATED = '/europe/portugal-260101.osm.pbf';
const mirror = await startGeofabrik(
  [
    regionFeature('europe', 'Europe', [-30, 30, 40, 70]),
    regionFeature('europe/portugal', 'Portugal', [-10, 37, -6, 42]),
  ],
  {},
);
afterAll(mirror.close);

const rows = Array.from({ length: 20 }, (_, i) => `van,${1.7e9 + 5 * i},41.15,${(-8.61 + i / 2000).toFixed(4)}\n`);
const pings = scratch.write('pings.csv', `object_id,time,lat,lon\n${rows.join('')}`);

const environment = { ...process.env };
let caches = 0;
beforeEach(() => {
  process.env.XDG_CACHE_HOME = scratch.path(`cache ${++caches}`);
  process.env.no_proxy = '*';
  Object.assign(mirror, { files: { 'europe/portugal': FILE }, requests: [], fault: undefined });
});
afterEach(() => void (process.env = { ...environment }));

const get = (options = {}) => download({ region: 'portugal', osmIndex: mirror.url, ...options });
const cached = () =>
  globSync('**/*.pbf*', { cwd: process.env.XDG_CACHE_HOME, dot: true }).map((path) => path.split('/').at(-1));
const isFile = ({ method, url }) => method === 'GET' && url === DATED;
const gets = () => mirror.requests.filter((line) => line.startsWith(`GET ${DATED}`) && !line.includes('.md5'));
const cut = (response, body, bytes) =>
  response.write(body.subarray(0, bytes), () => setTimeout(() => response.destroy(), 50)) || true;

test('the region of the pings is fetched without a word of where they are, and then comes from the cache', async () => {
  const progress = [];
  const first = await get({ region: undefined, pings, onProgress: (...step) => progress.push(step) });
  expect(readFileSync(first.file).equals(FILE)).toBe(true);
  expect(first.notes.at(-1)).toMatch(/^Region: Portugal \(portugal\), 300 kB, from 127/);
  expect(progress.at(-1)).toEqual([300_000, 300_000, 'bytes']);
  const asked = [
    'GET /index-v1.json',
    'HEAD /europe/portugal-latest.osm.pbf',
    `HEAD ${DATED}`,
    `GET ${DATED}.md5`,
    `GET ${DATED}`,
  ];
  expect(mirror.requests).toEqual(asked);

  const second = await get({ region: undefined, bbox: '-8.7,41.1,-8.5,41.2', out: scratch.path('maps') });
  expect(second).toMatchObject({ downloaded: false, files: [scratch.path('maps/portugal.osm.pbf')] });
  expect(readFileSync(second.file).equals(FILE)).toBe(true);
  expect(mirror.requests).toEqual(asked);
});

test('refresh fetches only what has changed', async () => {
  await get();
  expect((await get({ refresh: true })).downloaded).toBe(false);
  mirror.files['europe/portugal'] = Buffer.from('newer');
  expect(readFileSync((await get({ refresh: true })).file, 'utf8')).toBe('newer');
});

test('cut connections are resumed for as long as they bring something', async () => {
  mirror.fault = (request, response, body) => isFile(request) && body.length > 40_000 && cut(response, body, 40_000);
  expect(readFileSync((await get()).file).equals(FILE)).toBe(true);
  expect(gets()).toHaveLength(8);
  expect(gets().at(-1)).toBe(`GET ${DATED} bytes=280000-`);
  expect(cached()).toEqual(['portugal.osm.pbf']);
});

test('a server that passes over ranges starts the file again', async () => {
  mirror.fault = (request, response, body) =>
    isFile(request) &&
    (request.headers.range
      ? response.writeHead(200, { 'content-length': FILE.length }).end(FILE)
      : cut(response, body, 1000));
  expect(readFileSync((await get()).file).equals(FILE)).toBe(true);
});

test.each([
  ['goes on in the next run', FILE, `GET ${DATED} bytes=1000-`],
  ['is not joined to a newer file', randomBytes(5000), `GET ${DATED}`],
])('what an interrupted run has fetched %s', async (_, later, request) => {
  const stop = new AbortController();
  mirror.fault = (asked, response, body) => isFile(asked) && (response.write(body.subarray(0, 1000)), true);
  await expect(get({ signal: stop.signal, onProgress: () => stop.abort() })).rejects.toThrow(/interrupted/i);
  expect(cached()).toEqual([expect.stringMatching(/\.partial$/)]);
  Object.assign(mirror, { fault: undefined, files: { 'europe/portugal': later } });
  expect(readFileSync((await get()).file).equals(later)).toBe(true);
  expect([gets().at(-1), cached()]).toEqual([request, ['portugal.osm.pbf']]);
});

test('429 is waited out for as long as the server asks, unless that is long', async () => {
  const refuse = (seconds) => (request, response) =>
    isFile(request) &&
    gets().length === 1 &&
    response.writeHead(429, { 'retry-after': seconds, 'content-length': 0 }).end();
  mirror.fault = refuse(3600);
  await expect(get()).rejects.toThrow('429: too many requests. It asks us to wait 60 minutes.');
  Object.assign(mirror, { fault: refuse(1), requests: [] });
  expect((await get()).notes.at(-1)).toMatch(/429.* Trying again in 1 s\.$/);
});

test('a wrong checksum leaves nothing, and a missing one is told', async () => {
  mirror.fault = ({ url }, response) => url.endsWith('.md5') && response.end(`${'0'.repeat(32)}  portugal.osm.pbf`);
  await expect(get({ out: scratch.path('never.osm.pbf') })).rejects.toThrow('does not have its published MD5 checksum');
  expect([...cached(), ...globSync('never*', { cwd: scratch.folder })]).toEqual([]);
  mirror.fault = ({ url }, response) => url.endsWith('.md5') && response.writeHead(404).end();
  expect((await get()).notes.at(-1)).toMatch(/publishes no MD5/);
});

test('404, a circle of redirects and one away from the web are not tried again', async () => {
  await expect(get({ region: 'europe' })).rejects.toThrow(/europe-latest.osm.pbf answered 404/);
  expect(mirror.requests).toHaveLength(2);
  for (const [location, message] of [
    [DATED, 'redirects more than 10 times'],
    ['ftp://127.0.0.1/x', 'not HTTPS'],
  ]) {
    mirror.fault = ({ url }, response) =>
      url === DATED && response.writeHead(302, { location, 'content-length': 0 }).end();
    await expect(get()).rejects.toThrow(message);
  }
});

test('a large region needs a yes', async () => {
  mirror.fault = ({ method }, response) =>
    method === 'HEAD' && response.writeHead(200, { 'content-length': 6e8 }).end();
  await expect(get()).rejects.toThrow('Portugal is 600 MB. Add --yes to download it.');
  const asked = [];
  await expect(get({ onQuestion: async (text) => !asked.push(text) })).rejects.toThrow('Nothing was downloaded.');
  expect([asked, gets()]).toEqual([['Download Portugal, 600 MB?'], []]);
  expect((await get({ yes: true })).downloaded).toBe(true);
});

test('requests go through the proxy of the environment', async () => {
  const direct = await startGeofabrik([], {});
  Object.assign(process.env, { no_proxy: '', NO_PROXY: '', http_proxy: new URL(mirror.url).origin });
  await get({ osmIndex: direct.url }).finally(direct.close);
  expect([mirror.requests[0], direct.requests]).toEqual([`GET ${direct.url}`, []]);
});

test.each([
  [{ region: undefined }, 'needs one of --pings, --bbox and --region'],
  [{ pings }, 'needs one of'],
  [{ region: undefined, bbox: '1,2,3' }, 'expected west,south,east,north'],
  [{ region: undefined, pings: 'table:gps' }, 'match --roads download'],
  [{ osmIndex: 'file:///index-v1.json' }, 'expected an http or https address'],
])('a wrong call asks the server nothing: %j', async (options, message) => {
  await expect(get(options)).rejects.toThrow(message);
  expect(mirror.requests).toEqual([]);
});

test('match downloads the region on the way, and takes only the roads near the pings', async () => {
  const street = (id, lat) => [
    node(2 * id, -8.62, lat),
    node(2 * id + 1, -8.59, lat),
    way(id, [2 * id, 2 * id + 1], { highway: 'primary' }),
  ];
  mirror.files['europe/portugal'] = osmPbf(
    [street(1, 41.15), street(2, 41.22), street(3, 38.7)].flat().sort((a, b) => a.type.localeCompare(b.type)),
  );
  const options = { pings, out: scratch.path('results'), noSpark: true };
  const summary = await match({ ...options, roads: 'download', osmIndex: mirror.url });
  expect(summary).toMatchObject({
    input: { ways: 3 },
    dropped: { ways: { 'far from the pings': 1 } },
    output: { matched_trips: 1 },
  });
  const nearer = await match({ ...options, roads: (await get()).file, near: '2km' });
  expect(nearer.dropped.ways).toEqual({ 'far from the pings': 2 });
});
