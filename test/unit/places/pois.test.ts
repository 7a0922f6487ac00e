import { expect, test } from '@jest/globals';
import { classOfRow } from '../../../src/formats/pois/categories.ts';
import { findPoiSources, readPois } from '../../../src/formats/pois/read-pois.ts';
import { ReadLog } from '../../../src/formats/records/read-log.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { sharedData, testOnSharedData } from '../../support/shared-data.ts';

const scratch = scratchFolder();

async function read(path, options = {}) {
  const log = new ReadLog();
  const pois = [];
  for (const source of await findPoiSources([path])) {
    for await (const batch of readPois(source, options, log)) pois.push(...batch);
  }
  const lines = pois.map(({ id, name, category, kind, lat, lon }) =>
    [id, name, category, kind, lat.toFixed(2), lon.toFixed(2)].join(' '),
  );
  return { pois, lines, dropped: log.tally.counts() };
}

test('reads the nodes, ways and multipolygons of OSM', async () => {
  const tags = (pairs) =>
    Object.entries(pairs)
      .map(([k, v]) => `<tag k="${k}" v="${v}"/>`)
      .join('');
  const node = (id, lat, lon, pairs = {}) => `<node id="${id}" lat="${lat}" lon="${lon}">${tags(pairs)}</node>`;
  const way = (id, nodes, pairs = {}) =>
    `<way id="${id}">${nodes.map((ref) => `<nd ref="${ref}"/>`).join('')}${tags(pairs)}</way>`;
  const osm = `<osm version="0.6">
    ${node(1, 1, 1) + node(2, 1, 3) + node(3, 3, 3) + node(4, 3, 1)}
    ${node(5, 5, 5, { amenity: 'cafe', name: 'Moka' }) + node(6, 6, 6, { amenity: 'parking' })}
    ${node(7, 7, 7, { amenity: 'fuel', shop: 'kiosk' }) + node(8, 8, 8, { amenity: 'constructor' })}
    ${way(1, [1, 2, 3, 1], { amenity: 'hospital', name: 'General' }) + way(2, [1, 2, 3]) + way(3, [1, 4, 3])}
    ${way(4, [90, 91, 92, 90], { shop: 'mall' }) + way(5, [1, 2], { highway: 'residential', historic: 'yes' })}
    <relation id="1"><member type="way" ref="2" role="outer"/><member type="way" ref="3" role="outer"/>
      ${tags({ type: 'multipolygon', leisure: 'park', name: 'Green' })}</relation>
  </osm>`;
  const { lines, dropped } = await read(scratch.write('town.osm', osm));
  expect(lines).toEqual([
    'node/5 Moka catering cafe 5.00 5.00',
    'node/7  shopping kiosk 7.00 7.00',
    'node/8  other constructor 8.00 8.00',
    'relation/1 Green leisure park 2.00 2.00',
    'way/1 General health hospital 1.67 2.33',
  ]);
  expect(dropped).toEqual({ 'outline not in the file': 1 });
});

test('reads a CSV whose column holds categories or kinds', async () => {
  const path = scratch.write('list.csv', 'Name,sort,Lat,Lon\nA,Money,1,2\nB,Fast food,3,4\nC,forge,5,6\nD,bank,,\n');
  const { lines, dropped } = await read(path, { column: { category: 'sort' } });
  expect(lines).toEqual([
    'list:2 A money Money 1.00 2.00',
    'list:3 B catering Fast food 3.00 4.00',
    'list:4 C other forge 5.00 6.00',
  ]);
  expect(dropped).toEqual({ 'no lat': 1 });
});

test('reads GeoJSON with OSM tags, and only the POI layers of a Geofabrik folder', async () => {
  const feature = { type: 'Feature', id: 'way/9', properties: { tourism: 'hotel', name: 'Inn' } };
  const text = JSON.stringify({
    ...feature,
    geometry: {
      type: 'Polygon',
      coordinates: [
        [
          [0, 0],
          [2, 0],
          [2, 2],
          [0, 2],
        ],
      ],
    },
  });
  scratch.write('region/gis_osm_pois_a_free_1.geojson', text);
  scratch.write('region/gis_osm_buildings_a_free_1.geojson', text);
  expect((await read(scratch.path('region'))).lines).toEqual(['way/9 Inn accommodation hotel 1.00 1.00']);
});

testOnSharedData('the categories by kind are those of Geofabrik’s codes', async () => {
  const { pois } = await read(sharedData('pois/gis_osm_pois_free_1.shp'));
  expect(pois).toHaveLength(12_873);
  expect(new Set(pois.map(({ category }) => category)).size).toBe(9);
  const differing = pois.filter(
    ({ kind, category }) => classOfRow((name) => (name === 'kind' ? kind : null)).category !== category,
  );
  expect([...new Set(differing.map(({ kind }) => kind))]).toEqual([]);
});
