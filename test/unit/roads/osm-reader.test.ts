import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { gzipSync } from 'node:zlib';
import { InputError } from '../../../src/errors.ts';
import { findSources } from '../../../src/formats/find-sources.ts';
import { readOsm } from '../../../src/formats/osm/read-osm.ts';
import { node, osmJson, osmPbf, osmXml, relation, way } from '../../support/osm-files.ts';
import { scratchFolder } from '../../support/scratch.ts';

const { write } = scratchFolder();

async function read(name, content, types = ['node', 'way', 'relation']) {
  const [source] = await findSources([write(name, content)], []);
  const elements = [];
  for await (const batch of readOsm(source, types)) elements.push(...batch);
  return elements;
}

const id = fc.integer({ min: -1000, max: 2 ** 40 });
const degrees = (most) => fc.integer({ min: -most * 1e7, max: most * 1e7 }).map((units) => units / 1e7);
const text = fc.constantFrom('a', 'name', 'Große Straße', '<"&>', '海淀区', 'x:y');
const tags = fc.dictionary(text, text, { maxKeys: 3 });
const member = fc.tuple(fc.constantFrom('from', 'outer'), fc.constantFrom('node', 'way', 'relation'), id);
const files = fc
  .tuple(
    fc.array(fc.tuple(id, degrees(180), degrees(90), tags).map((parts) => node(...parts))),
    fc.array(fc.tuple(id, fc.array(id), tags).map((parts) => way(...parts))),
    fc.array(fc.tuple(id, fc.array(member.map((parts) => parts.join(' '))), tags).map((parts) => relation(...parts))),
  )
  .map((lists) => lists.flat());

test('PBF, dense or not, XML, gzipped or not, and JSON give back the elements written', async () => {
  const property = fc.asyncProperty(files, fc.boolean(), async (elements, flag) => {
    expect(await read('a.pbf', osmPbf(elements, { dense: flag, perBlock: 7 }))).toEqual(elements);
    expect(await read('a.json', osmJson(elements))).toEqual(elements);
    expect(await read('a.osm', flag ? gzipSync(osmXml(elements)) : osmXml(elements))).toEqual(elements);
  });
  await fc.assert(property, { seed: 1, numRuns: 30 });
});

const SMALL = [node(1, 9, 45), node(2, 9.1, 45), way(3, [1, 2], { highway: 'primary' })];

test('gives only the types asked for', async () => {
  expect(await read('a.pbf', osmPbf(SMALL), ['way'])).toEqual([SMALL[2]]);
  expect(await read('a.osm', osmXml(SMALL), ['node'])).toEqual(SMALL.slice(0, 2));
});

test('a PBF cut anywhere inside a block is an error', async () => {
  const whole = osmPbf(SMALL);
  for (let length = osmPbf([]).length + 1; length < whole.length; length++) {
    await expect(read('cut.pbf', whole.subarray(0, length))).rejects.toThrow(/cut\.pbf is truncated or corrupt/);
  }
});

test('a damaged byte in a PBF never changes the elements silently', async () => {
  const whole = osmPbf(SMALL);
  for (let at = 0; at < whole.length; at++) {
    const damaged = Buffer.from(whole);
    damaged[at] ^= 0x24;
    const outcome = await read('bad.pbf', damaged).catch((error) => error);
    expect(outcome instanceof InputError ? SMALL : outcome).toEqual(SMALL);
  }
});

test.each([
  ['a history file', osmPbf(SMALL, { features: ['HistoricalInformation'] }), /feature HistoricalInformation/],
  ['XML that breaks off', osmXml(SMALL).slice(0, -20), /x:\d+: the XML is not well-formed/],
  ['a node without a position', '<osm>\n<node id="1" lat="45"/></osm>', /x:2: <node> has no valid lon/],
  ['a query that timed out', '<osm><remark> runtime error: Query timed out </remark></osm>', /Overpass gave up/],
  [
    'JSON of a query that timed out',
    '{"osm3s": {}, "elements": [], "remark": "runtime error: Query timed out"}',
    /Overpass gave up/,
  ],
  ['JSON that breaks off', osmJson(SMALL).slice(0, -9), /may be truncated/],
  ['a diff of Overpass', '<osm><action type="create"></action></osm>', /change file/],
  ['another kind of XML', '<gpx version="1.1"/>', /neither OSM PBF nor OSM XML/],
])('refuses %s', async (_, content, message) => {
  await expect(read('x', content)).rejects.toThrow(message);
});

test('skips what JOSM deleted, and takes the positions that Overpass puts inside ways', async () => {
  const xml = `<osm><way id="-1" action="delete"><nd ref="7"/><tag k="a" v="b"/></way>
    <way id="3"><nd ref="1" lat="45" lon="9"/><nd ref="2" lat="45" lon="9.1"/><tag k="highway" v="primary"/></way></osm>`;
  expect(await read('a.osm', xml)).toEqual(SMALL);
  const geometry = [
    { lat: 45, lon: 9 },
    { lat: 45, lon: 9.1 },
  ];
  const elements = [{ type: 'way', id: 3, nodes: [1, 2], geometry, tags: { highway: 'primary' } }];
  expect(await read('a.json', JSON.stringify({ elements }))).toEqual(SMALL);
});
