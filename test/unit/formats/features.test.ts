import { expect, test } from '@jest/globals';
import { readFeatures } from '../../../src/formats/features/read-features.ts';
import { findSources } from '../../../src/formats/find-sources.ts';
import { LATITUDE, LONGITUDE } from '../../../src/formats/records/fields.ts';
import { ReadLog } from '../../../src/formats/records/read-log.ts';
import { readRecords } from '../../../src/formats/records/read-records.ts';
import { Tally } from '../../../src/formats/tally.ts';
import { scratchFolder } from '../../support/scratch.ts';

const { write } = scratchFolder();
const all = async (stream) => {
  const items = [];
  for await (const item of stream) items.push(item);
  return items;
};
const featuresOf = async (name, content) =>
  all(readFeatures((await findSources([write(name, content)], []))[0], new Tally()));

test('KML placemarks have their data, and polygons with the outer ring first', async () => {
  const ring = (side, text) =>
    `<${side}BoundaryIs><LinearRing><coordinates>${text}</coordinates></LinearRing></${side}BoundaryIs>`;
  const polygon = `<Polygon>${ring('inner', '1,1 2,1 1,2')}${ring('outer', '0, 0\n 9,0 0,9')}</Polygon>`;
  const [feature] = await featuresOf(
    'zones.kml',
    `<kml>\n<Placemark><name><![CDATA[A & B]]></name><ExtendedData><Data name="code"><value>007</value></Data></ExtendedData>
    <MultiGeometry>${polygon}${polygon}</MultiGeometry></Placemark></kml>`,
  );
  expect(feature).toMatchObject({
    properties: { name: 'A & B', code: '007' },
    geometry: { type: 'MultiPolygon' },
    line: 2,
  });
  expect(JSON.stringify(feature.geometry.coordinates[1])).toBe('[[[0,0],[9,0],[0,9]],[[1,1],[2,1],[1,2]]]');
});

test('a malformed GeoJSON geometry is null, and its feature is kept', async () => {
  const content = '{"features":[\n{"properties":{"a":1},"geometry":{"type":"Polygon","coordinates":[[1,2]]}}]}';
  expect(await featuresOf('bad.json', content)).toEqual([{ properties: { a: 1 }, geometry: null, line: 2 }]);
});

test('a list of fields reads the same records from a table and from points', async () => {
  const fields = {
    site_id: { type: 'text', names: ['station'], required: true },
    open: { type: 'boolean' },
    lat: LATITUDE,
    lon: LONGITUDE,
  };
  const point = {
    type: 'Feature',
    properties: { Station: 7, open: true },
    geometry: { type: 'Point', coordinates: [9, 45] },
  };
  const files = [
    write('sites.csv', 'station,open,lat,lon\n7,yes,45,9\n'),
    write('sites.geojson', JSON.stringify(point)),
  ];
  const batches = await all(readRecords(await findSources(files, []), fields, {}, new ReadLog()));
  const values = batches.map(({ columns }) => [columns.site_id[0], columns.open[0], columns.lat[0], columns.lon[0]]);
  expect(values).toEqual(Array(2).fill(['7', 1, 45, 9]));
});
