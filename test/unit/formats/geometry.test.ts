import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { readdirSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { statedSystem } from '../../../src/formats/crs/projection.ts';
import { esriGeometry } from '../../../src/formats/features/esri.ts';
import { parseGeometry } from '../../../src/formats/features/geometry-text.ts';
import { formatWkb, parseWkb } from '../../../src/formats/features/wkb.ts';
import { findSources } from '../../../src/formats/find-sources.ts';
import { findAreaSources } from '../../../src/formats/zones/read-areas.ts';
import { readZones } from '../../../src/formats/zones/read-zones.ts';
import { fixture, pingsOf } from '../../support/read-pings.ts';
import { scratchFolder } from '../../support/scratch.ts';

const { write, path } = scratchFolder();
const near = (lat, lon) => ({ lat: expect.closeTo(lat, 4), lon: expect.closeTo(lon, 4) });
const PRJ = fixture('crs-prj/zone1.prj');

test.each([
  ['greek-grid/point.shp', undefined, 38, 23.7],
  ['crs-prj/pings.csv', PRJ, 45.5, 9.2],
  ['crs-prj/pings.csv', 'EPSG:3003', 45.5, 9.2],
  ['crs-prj/same-point.shp', PRJ, 45.5, 9.2],
  ['crs-prj/same-point.shp', 'EPSG:32632', 45.5, 9.2],
  ['geoparquet-utm.parquet', undefined, 45.5, 9.2],
  ['geoarrow.parquet', undefined, 45.5, 9.2],
  ['layers.gpkg.gz/fixes', undefined, 45.5, 9.2],
  ['geoparquet-points.parquet', 'EPSG:32632', 50, 10],
  ['parquet-plain-wkb.parquet', undefined, 50, 10],
  ['pings-postgis-hex.csv', undefined, 50, 10],
  ['esri.json', undefined, 50, 10],
  ['geojson-text-coordinates.geojson', undefined, 50, 10],
])('%s with --crs %s starts at %d, %d', async (file, crs, lat, lon) => {
  expect((await pingsOf(fixture(file), { crs })).rows[0]).toMatchObject(near(lat, lon));
});

// The projected coordinates are PROJ's.
test.each([
  ['EPSG:27700', 531979.3, 179606.9, -0.1, 51.5],
  ['EPSG:28992', 121819.4, 487013.8, 4.9, 52.37],
  ['EPSG:31467', 3477184.2, 5552691.3, 8.68, 50.11],
  ['EPSG:2154', 652301.6, 6861302.7, 2.35, 48.85],
  ['EPSG:27572', 600990.9, 2427961.5, 2.35, 48.85],
  ['EPSG:2056', 2683186.3, 1247156.7, 8.54, 47.37],
  ['EPSG:31370', 148679.4, 171066.8, 4.35, 50.85],
  ['EPSG:5514', -743011.7, -1043823.2, 14.42, 50.08],
  ['EPSG:2263', 989791.5, 212522.5, -73.98, 40.75],
  ['EPSG:2039', 179383.8, 665268.3, 34.78, 32.08],
  ['EPSG:23032', 515708.1, 5038713.8, 9.2, 45.5],
  ['EPSG:28407', 7412206.4, 6181717.2, 37.6, 55.75],
  ['EPSG:4301', 139.703228, 35.676762, 139.7, 35.68],
  ['EPSG:25832', 515625.4, 5038516.0, 9.2, 45.5],
  ['ESRI:102100', 1024139.3, 5700582.7, 9.2, 45.5],
  ['+proj=utm +zone=16 +datum=NAD27', 450231.5, 4638632.5, -87.6, 41.9],
])('%s gives the position that PROJ gives, within 6 m', async (crs, x, y, lon, lat) => {
  const [gotLon, gotLat] = (await statedSystem(crs)).toWgs84([x, y]);
  expect(Math.hypot((gotLon - lon) * Math.cos(lat / 57.3), gotLat - lat) * 111_200).toBeLessThan(6);
});

test.each(['EPSG:999999', 'EPSG:24047', '+proj=utm +zone=32 +ellps=intl', '+proj=utm +zone=32 +nadgrids=a.gsb'])(
  '--crs %s is refused rather than shifted',
  async (crs) => {
    await expect(statedSystem(crs)).rejects.toThrow(/is unknown, or has a datum/);
  },
);

test('--crs settles a .prj that is missing or unknown, as the refusal says', async () => {
  for (const extension of ['shp', 'dbf'])
    write(`a.${extension}`, readFileSync(fixture(`crs-prj/same-point.${extension}`)));
  for (const prj of ['', readFileSync(PRJ, 'utf8').replaceAll('Monte_Mario', 'Atlantis')]) {
    write('a.prj', prj);
    await expect(pingsOf(path('a.shp'))).rejects.toThrow('--crs EPSG:');
    expect((await pingsOf(path('a.shp'), { crs: '3003' })).rows).toMatchObject([near(45.5, 9.2)]);
  }
});

test('a system is read from EWKT, EWKB and GeoJSON, but an old label on degrees is passed over', async () => {
  const ewkb = `0101000020${Buffer.from(Uint32Array.of(3003).buffer).toString('hex')}${Buffer.from(Float64Array.of(1515653.39, 5038536.04).buffer).toString('hex')}`;
  const labelled = (coordinates) =>
    JSON.stringify({
      features: [{ type: 'Feature', geometry: { type: 'Point', coordinates } }],
      crs: { type: 'name', properties: { name: 'EPSG:3003' } },
    });
  for (const content of [
    'geom,n\nSRID=3003;POINT(1515653.39 5038536.04),1',
    `geom,n\n\\x${ewkb},1`,
    labelled([1515653.39, 5038536.04]),
    labelled([9.2, 45.5]),
  ]) {
    expect((await pingsOf(write('own.txt', content))).rows).toMatchObject([near(45.5, 9.2)]);
  }
});

test.each(['zones-wkt.csv', 'zones-geoparquet.parquet', 'zones-utm.geojson', 'layers.gpkg.gz'])(
  '%s has one zone',
  async (file) => {
    const sources = await findAreaSources(fixture(file));
    const { zones } = await readZones(sources[0]);
    expect([sources.length, ...zones.keys()]).toEqual([1, 'North']);
    expect(zones.get('North')[0][0][0]).toBeCloseTo(file.startsWith('layers') ? 9.3 : 10, 3);
  },
);

test('reading a GeoPackage leaves nothing beside it, and a wrong layer is told the right ones', async () => {
  const file = write('gpkg/city.gpkg', gunzipSync(readFileSync(fixture('layers.gpkg.gz'))));
  expect((await pingsOf(`${file}/fixes`)).column('ts')).toEqual([1710410400, 1710410410]);
  expect(readdirSync(path('gpkg'))).toEqual(['city.gpkg']);
  await expect(findSources([`${file}/roads`], [])).rejects.toThrow(/holds districts, fixes/);
});

test('WKB is read in both byte orders, with heights and measures, and reads back what was written', () => {
  expect(parseGeometry('00000000013FF00000000000004000000000000000')).toEqual({ type: 'Point', coordinates: [1, 2] });
  const ordinates = Buffer.from(Float64Array.of(1, 2, 3, 4).buffer).toString('hex');
  for (const type of ['b90b0000', '010000c0'])
    expect(parseGeometry(`01${type}${ordinates}`).coordinates).toEqual([1, 2, 3, 4]);
  expect(parseGeometry('0102000000ffffffff0000000000000000')).toBeNull();

  const number = fc.double({ noNaN: true, noDefaultInfinity: true });
  const nested = (depth) => (depth === 0 ? fc.tuple(number, number) : fc.array(nested(depth - 1), { maxLength: 3 }));
  const depths = { Point: 0, MultiPoint: 1, LineString: 1, MultiLineString: 2, Polygon: 2, MultiPolygon: 3 };
  const geometry = fc.oneof(
    ...Object.entries(depths).map(([type, depth]) => nested(depth).map((coordinates) => ({ type, coordinates }))),
  );
  fc.assert(
    fc.property(geometry, (shape) => void expect(parseWkb(formatWkb(shape))).toEqual(shape)),
    { seed: 1 },
  );
});

test("Esri's rings make polygons with holes by the way they turn", () => {
  const square = (from, to) => [
    [from, from],
    [from, to],
    [to, to],
    [to, from],
    [from, from],
  ];
  const [outer, hole, island] = [square(0, 4), square(1, 2).toReversed(), square(5, 6)];
  expect(esriGeometry({ rings: [outer, hole, island] }).coordinates).toEqual([[outer, hole], [island]]);
});

test.each(['urn:ogc:def:crs:EPSG::4269', 'urn:ogc:def:crs:EPSG::404000', 'WGS84', { toString: 1 }])(
  'degrees labelled %j stay as they are',
  async (name) => {
    const features = [{ type: 'Feature', geometry: { type: 'Point', coordinates: [-73.9, 40.7] } }];
    const file = write('labelled.geojson', JSON.stringify({ crs: { properties: { name } }, features }));
    expect((await pingsOf(file)).rows).toMatchObject([{ lat: 40.7, lon: -73.9 }]);
  },
);
