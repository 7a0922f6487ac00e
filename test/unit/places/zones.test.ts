import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { findSources } from '../../../src/formats/find-sources.ts';
import { readBoundary } from '../../../src/formats/zones/read-areas.ts';
import { defaultLayer, readZones } from '../../../src/formats/zones/read-zones.ts';
import { centreOf, formatWktArea, parseWktArea } from '../../../src/geo/area.ts';
import { PolygonIndex } from '../../../src/geo/polygon-index.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { sharedData, testOnSharedData } from '../../support/shared-data.ts';
import { zipOf } from '../../support/zip.ts';

const scratch = scratchFolder();
const square = (x, y, side) => [x, y, x + side, y, x + side, y + side, x, y + side];
const positions = (ring) => ring.flatMap((x, i) => (i % 2 === 0 ? [[x, ring[i + 1]]] : []));
const polygon = (...rings) => ({ type: 'Polygon', coordinates: rings.map(positions) });
const geoJson = (name, ...features) =>
  scratch.write(
    name,
    JSON.stringify({
      type: 'FeatureCollection',
      features: features.map(([properties, geometry]) => ({ type: 'Feature', properties, geometry })),
    }),
  );
const read = async (path, options) => readZones((await findSources([path], []))[0], options);

/** By the angle that each ring sweeps around the point, which shares nothing with casting a ray. */
function plainlyHolds(area, lat, lon) {
  const turns = (ring) => {
    const angles = positions(ring).map(([x, y]) => Math.atan2(y - lat, x - lon));
    const steps = angles.map((angle, i) => angle - angles.at(i - 1));
    return Math.round(steps.reduce((sum, step) => sum + Math.atan2(Math.sin(step), Math.cos(step)), 0) / (2 * Math.PI));
  };
  return area.some((rings) => rings.reduce((sum, ring) => sum + turns(ring), 0) % 2 !== 0);
}

test('the index agrees with winding numbers on any rings, and survives WKT', () => {
  const ring = fc.array(fc.tuple(fc.integer({ min: -9, max: 9 }), fc.integer({ min: -9, max: 9 })), {
    minLength: 3,
    maxLength: 40,
    size: 'max',
  });
  const some = (item) => fc.array(item, { minLength: 1, maxLength: 2 });
  const offGrid = (shift) => fc.integer({ min: -10, max: 9 }).map((whole) => whole + shift);
  const points = fc.array(fc.tuple(offGrid(Math.SQRT1_2), offGrid(Math.PI / 10)), { minLength: 10 });
  fc.assert(
    fc.property(
      fc.array(some(some(ring.map((vertices) => vertices.flat()))), { maxLength: 4 }),
      points,
      (areas, tried) => {
        const index = new PolygonIndex(areas.map((area) => parseWktArea(formatWktArea(area))));
        for (const [lat, lon] of tried) {
          expect(index.areasAt(lat, lon)).toEqual(
            areas.flatMap((area, i) => (plainlyHolds(area, lat, lon) ? [i] : [])),
          );
        }
      },
    ),
    { seed: 6, numRuns: 100 },
  );
});

test('a point on a border belongs to one zone', () => {
  const index = new PolygonIndex(
    [square(0, 0, 1), square(1, 0, 1), square(0, 1, 1), square(1, 1, 1)].map((ring) => [[ring]]),
  );
  expect([index.areasAt(0.5, 1), index.areasAt(1, 0.5), index.areasAt(1, 1)]).toEqual([[1], [2], [3]]);
});

test('the centre takes holes and parts into account', () => {
  expect(centreOf([[square(0, 0, 4), square(0, 0, 2)]])).toEqual({
    lat: expect.closeTo(7 / 3),
    lon: expect.closeTo(7 / 3),
  });
  expect(centreOf([[square(0, 0, 2)], [square(4, 0, 2)]])).toEqual({ lat: 1, lon: 3 });
  expect(centreOf([[[0, 0, 2, 2]]])).toEqual({ lat: 1, lon: 1 });
});

test('closes rings, keeps holes, joins namesakes and counts what is no polygon', async () => {
  const { zones, unnamed, tally } = await read(
    geoJson(
      'mixed.geojson',
      [{ name: 'ring' }, polygon(square(0, 0, 3), square(1, 1, 1))],
      [{ name: 'isles' }, polygon(square(5, 0, 1))],
      [{ name: 'isles' }, polygon(square(7, 0, 1))],
      [{}, polygon(square(9, 0, 1))],
      [{ name: 'pin' }, { type: 'Point', coordinates: [1, 1] }],
      [{ name: 'nothing' }, null],
    ),
  );
  expect([...zones].map(([name, area]) => `${name}: ${formatWktArea(area)}`)).toEqual([
    'ring: POLYGON ((0 0, 3 0, 3 3, 0 3, 0 0), (1 1, 2 1, 2 2, 1 2, 1 1))',
    'isles: MULTIPOLYGON (((5 0, 6 0, 6 1, 5 1, 5 0)), ((7 0, 8 0, 8 1, 7 1, 7 0)))',
    '#4: POLYGON ((9 0, 10 0, 10 1, 9 1, 9 0))',
  ]);
  expect(unnamed).toBe(1);
  expect(tally.counts()).toEqual({ 'not a polygon': 1, 'no geometry, or a malformed one': 1 });
});

test('guesses the field of names, obeys a choice, and lists the fields after a wrong one', async () => {
  const path = geoJson(
    'wards.geojson',
    ...['Dock', 'Hill'].map((ward, i) => [{ fid: i, area: 1.5 + i, city: 'Town', ward }, polygon(square(i, 0, 1))]),
  );
  expect([...(await read(path)).zones.keys()]).toEqual(['Dock', 'Hill']);
  expect([...(await read(path, { nameField: 'FID' })).zones.keys()]).toEqual(['0', '1']);
  await expect(read(path, { nameField: 'nme' })).rejects.toThrow(/no field nme.*fid, area, city, ward/);
});

test('refuses a file in metres, and one without polygons', async () => {
  await expect(readBoundary(geoJson('utm.geojson', [{}, polygon(square(515_000, 5_036_000, 100))]))).rejects.toThrow(
    /not degrees/,
  );
  await expect(readBoundary(geoJson('pins.geojson', [{}, { type: 'Point', coordinates: [1, 1] }]))).rejects.toThrow(
    /not a polygon/,
  );
});

test('reads a KMZ, and names its layer after the archive', async () => {
  const ring = '<LinearRing><coordinates>0,0,5 1,0,5 1,1,5</coordinates></LinearRing>';
  const kml = `<kml><Placemark><name>Città</name><Polygon><outerBoundaryIs>${ring}</outerBoundaryIs></Polygon></Placemark></kml>`;
  const [source] = await findSources([scratch.write('parks.kmz', zipOf({ 'doc.kml': kml }))], ['kml']);
  const { zones } = await readZones(source);
  expect([...zones].map(([name, area]) => [name, formatWktArea(area)])).toEqual([
    ['Città', 'POLYGON ((0 0, 1 0, 1 1, 0 0))'],
  ]);
  expect(defaultLayer(source)).toBe('parks');
});

testOnSharedData.each([
  ['milan/nil.geojson', 88, [45.4642, 9.19], 'DUOMO'],
  ['milan/Municipi.shp', 9, [45.4642, 9.19], '1'],
  ['rome-photos/rome.kml', 24, [41.8902, 12.4922], 'colosseum'],
  ['geolife/beijing-districts.json', 18, [40, 116.32], '海淀区'],
])('reads %s with no flag', async (file, count, point, name) => {
  const { zones } = await read(sharedData(file));
  expect(zones.size).toBe(count);
  expect(new PolygonIndex([...zones.values()]).areasAt(...point).map((i) => [...zones.keys()][i])).toEqual([name]);
});
