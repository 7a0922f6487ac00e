import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { parseGeometry } from '../../../src/formats/features/geometry-text.ts';
import { scanPlainLine } from '../../../src/formats/roads/lists/plain-wkt.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { readRoads } from './read-roads.ts';

const { write, path } = scratchFolder();
const csv = (lines, options) => readRoads(write('roads.csv', lines.join('\n')), options);
const LINE = '"LINESTRING (9 45, 9.1 45)"';

test('keeps the ids of the file as typed', async () => {
  const { edges } = await csv([
    'edge_id,source,target,oneway,speed_kmh,wkt',
    `007,a,12345678901234567890,true,,${LINE}`,
    `8,b,c,-1,50,${LINE}`,
  ]);
  expect(edges).toMatchObject([
    {
      edgeId: '007',
      source: 'a',
      target: '12345678901234567890',
      oneway: true,
      speedKmh: null,
      line: [9, 45, 9.1, 45],
    },
    { edgeId: '8', source: 'c', target: 'b', oneway: true, speedKmh: 50, line: [9.1, 45, 9, 45] },
  ]);
});

test('reads other names and units, and says how', async () => {
  const { edges, description } = await csv(['ID;U;V;Speed (mph);geometry', `1;1;2;25;${LINE}`]);
  expect(edges[0].speedKmh).toBeCloseTo(40.23, 2);
  expect(description).toContain(
    'edge_id = ID, source = U, target = V, speed_kmh = Speed (mph), wkt = geometry; all edges two-way',
  );
});

test('joins the ends of GeoJSON lines by position, and gives each separate part an edge', async () => {
  const feature = (id, type, coordinates) => ({
    type: 'Feature',
    id,
    properties: { source: 'survey' },
    geometry: { type, coordinates },
  });
  const [a, b, c, d, e] = [0, 1, 2, 3, 4].map((i) => [9 + i / 10, 45, 120]);
  const features = [
    feature('x', 'LineString', [a, b]),
    feature('y', 'MultiLineString', [
      [b, c],
      [c, d],
      [e, a],
    ]),
    feature('z', 'Point', a),
  ];
  const { edges, dropped } = await readRoads(
    write('a.geojson', JSON.stringify({ type: 'FeatureCollection', features })),
  );
  expect(edges.map(({ edgeId, line }) => [edgeId, line.length / 2])).toEqual([
    ['x', 2],
    ['y', 3],
    ['y#2', 2],
  ]);
  expect([edges[0].target, edges[0].source]).toEqual([edges[1].source, edges[2].target]);
  expect(new Set(edges.flatMap(({ source, target }) => [source, target])).size).toBe(4);
  expect(dropped).toEqual([expect.stringMatching(/^1 geometry that is not a line/)]);
});

test('F and T are directions in the files of Geofabrik, and truth values elsewhere', async () => {
  const directions = async (classColumn) => {
    const { edges } = await csv([
      `${classColumn},oneway,wkt`,
      ...['F', 'T', 'B'].map((value) => `primary,${value},${LINE}`),
    ]);
    return edges.map(({ oneway, line }) => oneway && (line[0] === 9 ? 'along' : 'against'));
  };
  expect(await directions('fclass')).toEqual(['along', 'against', false]);
  expect(await directions('highway')).toEqual([false, 'along', false]);
});

test('counts bad rows under their reasons', async () => {
  const good = [1, 2, 3, 4].map((id) => `${id},a,b,no,${LINE}`);
  const bad = ['5,a,b,no,LINESTRING (9 45', `6,a,b,maybe,${LINE}`, `,a,b,no,${LINE}`, `8,a,,no,${LINE}`];
  const { edges, dropped } = await csv(['id,source,target,oneway,wkt', ...good, ...bad]);
  expect(edges).toHaveLength(4);
  expect(dropped.map((phrase) => phrase.replace(/\(.*:/, '('))).toEqual([
    '1 unreadable geometry (6)',
    '1 unreadable oneway (7)',
    '1 no edge id (8)',
    '1 no source or target (9)',
  ]);
});

test.each([
  [
    ['id,wkt', `1,${LINE}`, `2,${LINE}`, `1,${LINE}`],
    /csv:4: this edge has the id of the one at .*csv:2.*edge_id=none/,
  ],
  [['id,wkt', '1,"LINESTRING (515194 5036236, 515200 5036300)"'], /look projected/],
  [['id,target,wkt', `1,2,${LINE}`], /only one end/],
  [['id,lat,lon', '1,45,9'], /no column for wkt/],
])('refuses %j', async (lines, message) => {
  await expect(csv(lines)).rejects.toThrow(message);
});

test('numbers the rows when asked to', async () => {
  const { edges } = await csv(['id,wkt', `5,${LINE}`, `5,${LINE}`], { column: { edge_id: 'none' } });
  expect(edges.map(({ edgeId }) => edgeId)).toEqual(['1', '2']);
});

test('warns of lines that were never split at their junctions', async () => {
  const lines = (step) => ['wkt', ...Array.from({ length: 30 }, (_, i) => `"LINESTRING (${i} 45, ${i + step} 45)"`)];
  expect((await csv(lines(0.5))).warnings).toEqual([expect.stringContaining('Split the lines')]);
  expect((await csv(lines(1))).warnings).toEqual([]);
});

test('finds the roads among several layers, or asks which they are', async () => {
  for (const name of ['layers/railways.csv', 'layers/roads.csv', 'vague/a.csv', 'vague/b.csv'])
    write(name, `id,wkt\n1,${LINE}`);
  expect((await readRoads(path('layers'))).description).toContain('roads.csv');
  await expect(readRoads(path('vague'))).rejects.toThrow(/holds 2 files.*Name the one/);
});

test('node 2.0 is node 2, and a stated encoding is followed', async () => {
  const file = write('old.csv', Buffer.from(`u,v,name,wkt\n1,2.0,\xcc\xe8\xf0,${LINE}`, 'latin1'));
  expect((await readRoads(file, { encoding: 'windows-1251' })).edges).toMatchObject([{ target: '2', name: 'Мир' }]);
});

test('the quick reader of plain lines agrees with the general one, or stands back', () => {
  const degrees = fc.double({ min: -90, max: 90, noNaN: true });
  const number = fc.oneof(
    { arbitrary: fc.tuple(degrees, fc.nat(16)).map(([value, digits]) => value.toFixed(digits)), weight: 30 },
    fc.constantFrom('', '-', '.', '.5', '5.', '1e1', '1.2.3', '+4', '181', '1 2', '1)'),
  );
  const lines = fc.tuple(fc.array(fc.tuple(number, number), { maxLength: 4 }), fc.constantFrom(',', ', '));
  let read = 0;
  const property = fc.property(lines, ([vertices, comma]) => {
    const cell = `LINESTRING (${vertices.map((pair) => pair.join(' ')).join(comma)})`;
    const line = scanPlainLine(cell);
    if (line && ++read) expect(line).toEqual(parseGeometry(cell).coordinates.flat());
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
  expect(read).toBeGreaterThan(300);
});
