import { expect, test } from '@jest/globals';
import { findSources } from '../../../src/formats/find-sources.ts';
import { readShapefile } from '../../../src/formats/shapefile.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { sharedData, testOnSharedData } from '../../support/shared-data.ts';
import { readRoads } from './read-roads.ts';

const { write } = scratchFolder();

/** Polylines of one part, each given as x, y, x, y… */
function shp(lines) {
  const records = lines.map((line, i) => {
    const head = Buffer.alloc(56);
    head.writeInt32BE(i + 1, 0);
    head.writeInt32BE(24 + 4 * line.length, 4);
    for (const [at, value] of [
      [8, 3],
      [44, 1],
      [48, line.length / 2],
    ])
      head.writeInt32LE(value, at);
    return Buffer.concat([head, Buffer.from(Float64Array.from(line).buffer)]);
  });
  const file = Buffer.concat([Buffer.alloc(100), ...records]);
  file.writeInt32BE(9994, 0);
  file.writeInt32BE(file.length / 2, 24);
  file.writeInt32LE(3, 32);
  lines[0].slice(0, 4).forEach((value, i) => file.writeDoubleLE(value, 36 + 8 * i));
  return file;
}

/** Rows of a deletion mark, a numeric ID and a NAME, whose characters stand for bytes. */
function dbf(rows) {
  const header = Buffer.alloc(97);
  header.writeUInt32LE(rows.length, 4);
  header.writeUInt16LE(97, 8);
  header.writeUInt16LE(41, 10);
  header.write(`${'ID'.padEnd(11, '\0')}N\0\0\0\0\x14`, 32);
  header.write(`${'NAME'.padEnd(11, '\0')}C\0\0\0\0\x14`, 64);
  header[96] = 0x0d;
  const body = rows.map(([mark, id, name]) => mark + id.padStart(20) + name.padEnd(20));
  return Buffer.concat([header, Buffer.from(body.join(''), 'latin1')]);
}

const prj = (datum, spheroid, falseEasting) =>
  `PROJCS["Local",GEOGCS["GCS",DATUM["${datum}",SPHEROID["S",${spheroid}]],PRIMEM["Greenwich",0.0],` +
  `UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",${falseEasting}],` +
  'PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",9.0],PARAMETER["Scale_Factor",0.9996],' +
  'PARAMETER["Latitude_Of_Origin",0.0],UNIT["Meter",1.0]]';

let folders = 0;
function save(files) {
  folders++;
  const all = { shp: shp([[9, 45, 9.1, 45]]), dbf: dbf([[' ', '1', 'a']]), ...files };
  return Object.entries(all).map(([extension, content]) => content && write(`${folders}/a.${extension}`, content))[0];
}

async function features(path) {
  const read = [];
  for await (const feature of readShapefile((await findSources([path], []))[0])) read.push(feature);
  return read;
}

test('an edge list keeps long ids whole and leaves deleted rows out', async () => {
  const lines = [0, 1, 2].map((i) => [9 + i, 45, 10 + i, 45]);
  const rows = [
    [' ', '12345678901234567891', 'Citt\xe0'],
    [' ', '2', ''],
    ['*', '3', 'gone'],
  ];
  const { edges } = await readRoads(save({ shp: shp(lines), dbf: dbf(rows) }));
  expect(edges).toMatchObject([
    { edgeId: '12345678901234567891', name: 'Città' },
    { edgeId: '2', source: edges[0].target },
  ]);
});

test.each([
  ['1251', '\xcc\xe8\xf0', 'Мир'],
  ['88592', '\xa3\xf3d\xbc', 'Łódź'],
  ['UTF-8\r\n', 'Citt\xc3\xa0', 'Città'],
  [undefined, 'Citt\xc3\xa0', 'Città'],
])('decodes names by the code page %j', async (cpg, bytes, name) => {
  expect((await features(save({ cpg, dbf: dbf([[' ', '1', bytes]]) })))[0].properties.NAME).toBe(name);
});

test('shifts a national datum, as PROJ does', async () => {
  const path = save({
    shp: shp([[1500027.5, 4982969.5, 1500100, 4983000]]),
    prj: prj('D_Monte_Mario', '6378388.0,297.0', 1500000),
  });
  const [lon, lat] = (await features(path))[0].geometry.coordinates[0];
  expect(lon).toBeCloseTo(9, 5);
  expect(lat).toBeCloseTo(45, 5);
});

const METRES = shp([[500000, 5000000, 500100, 5000000]]);

test.each([
  ['projected shapes without a .prj', { shp: METRES }, /no \.prj/],
  [
    'a datum that cannot be shifted',
    { shp: METRES, prj: prj('D_Atlantis', '6378388.0,297.0', 500000) },
    /datum that is not known/,
  ],
  [
    'a .shp cut between shapes',
    {
      shp: shp([
        [9, 45, 9, 46],
        [9, 46, 9, 47],
      ]).subarray(0, 188),
    },
    /a\.shp is truncated/,
  ],
  ['a .dbf that breaks off', { dbf: dbf([[' ', '1', 'a']]).subarray(0, 110) }, /a\.dbf is truncated/],
  ['a .dbf of another file', { dbf: dbf([]) }, /more shapes than/],
  ['a missing .dbf', { dbf: undefined }, /Put a\.dbf beside it/],
])('refuses %s', async (_, files, message) => {
  await expect(features(save(files))).rejects.toThrow(message);
});

testOnSharedData('reprojects the districts of Milan, whose .prj has no EPSG code', async () => {
  const districts = await features(sharedData('milan/Municipi.shp'));
  expect(districts).toHaveLength(9);
  expect(districts[0].geometry.coordinates[0][0].map((degrees) => degrees.toFixed(7))).toEqual([
    '9.1944146',
    '45.4794936',
  ]);
});
