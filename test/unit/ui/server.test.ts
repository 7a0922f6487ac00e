import { afterAll, expect, test } from '@jest/globals';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { readPreview } from '../../../src/ui/read-preview.ts';
import { startUi } from '../../../src/ui/server.ts';
import { scratchFolder } from '../../support/scratch.ts';

const scratch = scratchFolder();
const ui = await startUi({ folder: scratch.folder, tileUrl: 'http://127.0.0.1/{z}/{x}/{y}.png' });
afterAll(ui.close);
const { port, pathname: root } = new URL(ui.url);
const BYTES = { 'content-type': 'application/octet-stream' };

/** With the path as it is written, which `fetch` would tidy. */
const open = (method, path, headers = {}) =>
  request({ host: '127.0.0.1', port, method, path: path.startsWith('/') ? path : root + path, headers });

async function ask(method, path, { headers = {}, body = undefined } = {}) {
  const isJson = typeof body === 'object';
  const sent = open(method, path, { ...(isJson && { 'content-type': 'application/json' }), ...headers });
  const [response] = await once(sent.end(isJson ? JSON.stringify(body) : body), 'response');
  return { status: response.statusCode, headers: response.headers, text: await text(response) };
}

async function until(holds) {
  while (!holds()) await sleep(10);
}

const RUN = '20240501-120000-abcdef';
const storeRun = (state) =>
  scratch.write(`runs/${RUN}/run.json`, JSON.stringify({ id: RUN, command: 'report', values: {}, state }));

test.each([
  ['GET', ''],
  ['GET', 'page.js'],
  ['GET', 'api/start'],
  ['GET', 'api/runs'],
  ['POST', 'api/runs'],
  ['POST', 'api/preview'],
  ['PUT', 'api/uploads/00000000/a.csv'],
  ['DELETE', `api/runs/${RUN}`],
  ['GET', 'nothing'],
])('%s /%s needs the token, our host and our origin', async (method, path) => {
  const statusOf = async (address, headers) => (await ask(method, address, { headers })).status;
  for (const wrong of ['/', `${root.slice(0, -2)}/`, `/x${root}`]) expect(await statusOf(wrong + path, {})).toBe(403);
  for (const host of [`example.test:${port}`, '127.0.0.1.example.test'])
    expect(await statusOf(path, { host })).toBe(403);
  for (const origin of ['null', 'http://example.test', 'http://127.0.0.1:1'])
    expect(await statusOf(path, { origin })).toBe(403);
  expect(await statusOf(path, { host: 'localhost:9000', origin: 'http://localhost:9000' })).not.toBe(403);
});

test('an upload is on the disk while it comes, and is gone if it breaks off', async () => {
  const folder = scratch.path('uploads/0000000a');
  const held = () => (existsSync(folder) ? readdirSync(folder) : []);
  const sent = open('PUT', 'api/uploads/0000000a/gps.csv', { ...BYTES, 'content-length': 1e6 }).on('error', () => {});
  sent.write('first');
  await until(() => held().some((name) => readFileSync(`${folder}/${name}`, 'utf8') === 'first'));
  expect((await ask('GET', 'api/uploads')).text).toBe('[]');
  sent.destroy();
  await until(() => held().length === 0);
});

test('an upload keeps its name, stays in its folder, and can be deleted', async () => {
  const put = (path, more = {}) => ask('PUT', `api/uploads/${path}`, { headers: { ...BYTES, ...more }, body: 'bytes' });
  const { path } = JSON.parse((await put(`0000000b/${encodeURIComponent('città 1%.csv.gz')}`)).text);
  expect([path, readFileSync(path, 'utf8')]).toEqual([scratch.path('uploads/0000000b/città 1%.csv.gz'), 'bytes']);
  for (const bad of ['0000000b/..%2Fa', '0000000b/..', '../a', '..%2Fruns/a', '0000000b/a%00']) {
    expect([400, 404]).toContain((await put(bad)).status);
  }
  expect((await put('0000000b/huge.csv', { 'content-length': 21e9, connection: 'close' })).status).toBe(413);
  await ask('DELETE', 'api/uploads/0000000b');
  expect(existsSync(path)).toBe(false);
});

test("only a run's own plain files are served, and a page only in a sandbox", async () => {
  storeRun('succeeded');
  const secret = scratch.write('secret.txt', 'secret');
  scratch.write(`runs/${RUN}/files/a/report.html`, '<p>');
  symlinkSync(secret, scratch.path(`runs/${RUN}/files/link.txt`));
  symlinkSync(scratch.folder, scratch.path(`runs/${RUN}/files/folder`));
  const get = (name) => ask('GET', `api/runs/${RUN}/files/${name}`);
  for (const name of [
    'link.txt',
    'folder/secret.txt',
    '../run.json',
    '..%2F..%2F..%2Fsecret.txt',
    encodeURIComponent(secret),
  ]) {
    expect((await get(name)).status).toBe(404);
  }
  expect(await get('a/report.html')).toMatchObject({
    text: '<p>',
    headers: { 'content-disposition': "attachment; filename*=UTF-8''report.html" },
  });
  expect((await get('a/report.html?view')).headers['content-security-policy']).toMatch(/^sandbox (?!.*same-origin)/);
  await ask('DELETE', `api/runs/${RUN}`);
  expect([existsSync(scratch.path(`runs/${RUN}`)), existsSync(secret)]).toEqual([false, true]);
});

test('a run that an earlier server left unfinished has failed', async () => {
  storeRun('running');
  expect(JSON.parse((await ask('GET', 'api/runs')).text)).toMatchObject([{ id: RUN, state: 'failed' }]);
});

test.each([
  [{ command: 'ui', values: {} }, 'Expected a command'],
  [{ command: 'sql', values: { query: ['a'] } }, 'Expected a command'],
  [{ command: 'report', values: { out: '../run.json' } }, 'outside the run’s folder'],
])('%j is not run', async (body, message) => {
  expect(await ask('POST', 'api/runs', { body })).toMatchObject({
    status: 400,
    text: expect.stringContaining(message),
  });
});

test('a preview shows the first pings, and reads on for the order of day and month', async () => {
  const rows = Array.from(
    { length: 6000 },
    (_, i) =>
      `${i < 5999 ? '03' : '13'}/04/2024 10:00:${String(i % 60).padStart(2, '0')},v${Math.floor(i / 60)},${41 + (i % 60) / 1e4},-8.6\n`,
  );
  const preview = await readPreview({
    source: scratch.write('long.csv', `when,car,lat,lon\n${rows.join('')}`),
    timeZone: 'Europe/Lisbon',
  });
  expect(preview).toMatchObject({
    taken: { ts: 'when', object_id: 'car' },
    notes: [expect.stringMatching(/as CSV.*ts=when/)],
    pings: { isAll: false, firstAt: Date.UTC(2024, 3, 3, 9) },
  });
  expect([preview.error, preview.pings.lat.length, preview.rows.length]).toEqual([undefined, 5000, 5]);
});

test.each([
  [
    'ride.gpx',
    '<gpx><trk><trkseg><trkpt lat="41" lon="-8"/><trkpt lat="41.001" lon="-8"/></trkseg></trk></gpx>',
    { columns: [], pings: { lat: [41, 41.001], isAll: true } },
  ],
  [
    'prices.csv',
    'item,price\ntea,3\n',
    { columns: ['item', 'price'], error: expect.stringContaining('no column for lat, lon') },
  ],
  ['empty.csv', '', { pings: { lat: [] }, error: expect.stringContaining('empty') }],
])('a preview of %s', async (name, content, expected) => {
  expect(await readPreview({ source: scratch.write(name, content) })).toMatchObject(expected);
});
