import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { spotsOfBox } from '../../../jobs/download/spots.ts';
import { chooseRegion, GEOFABRIK_INDEX, parseIndex, regionNamed } from '../../../src/download/regions.ts';
import { METRES_PER_DEGREE, metresPerLonDegree, wrapDegrees } from '../../../src/geo/distance.ts';
import { Footprint, insideTest, surroundingsOf } from '../../../src/geo/footprint.ts';
import { regionFeature } from '../../support/geofabrik.ts';

const features = [
  regionFeature('europe', 'Europe', [-30, 30, 40, 70]),
  regionFeature('europe/portugal', 'Portugal', [-10, 37, -6, 42], { 'iso3166-1:alpha2': ['PT'] }),
  regionFeature('europe/spain', 'Spain', [-6.1, 36, 3, 44]),
  regionFeature('europe/spain/cataluna', 'Cataluña', [0, 40.5, 3, 43]),
  regionFeature('europe/georgia', 'Georgia', [38, 41, 40, 43]),
  regionFeature('north-america/us/georgia', 'Georgia', [-86, 30, -80, 35], { id: 'us/georgia' }),
  regionFeature('antarctica', 'Antarctica', [-180, -90, 180, -60]),
  { type: 'Feature', properties: { id: 'no-file', urls: {} }, geometry: null },
];
const index = JSON.stringify({ type: 'FeatureCollection', features });
const regions = parseIndex(index, new URL(GEOFABRIK_INDEX));

const [PORTO, BARCELONA, MADRID, OSLO, SEA, NOWHERE] = [
  [41.1, -8.6],
  [41.4, 2.2],
  [40.4, -3.7],
  [60, 10.7],
  [41, -20],
  [0, 80],
].map(([lat, lon]) => (count) => ({ lat, lon, count }));

test.each([
  ['the smallest of nested regions', [BARCELONA(100)], 'cataluna', 0],
  ['the parent of two that are needed', [BARCELONA(70), MADRID(30)], 'spain', 0],
  ['a continent, where it is needed', [PORTO(50), MADRID(50)], 'europe', 0],
  ['not for 1% of the pings', [PORTO(9910), MADRID(90)], 'portugal', 90],
  ['nor for a few among few', [PORTO(95), MADRID(3), NOWHERE(2)], 'portugal', 5],
  ['nor for a ferry', [PORTO(700), SEA(300)], 'portugal', 300],
  ['but where nothing smaller is', [OSLO(100), PORTO(1)], 'europe', 0],
  ['one without parts', [{ lat: -77.8, lon: 166.7, count: 5 }], 'antarctica', 0],
])('the choice: %s', (_, spots, id, outside) => {
  expect(chooseRegion(regions, spots, 0.99)).toMatchObject({ region: { id }, outside });
});

test('all pings can be asked for, and the parts of a large region are named', () => {
  const { region, parts } = chooseRegion(regions, [PORTO(97), MADRID(3)], 1);
  expect([region.id, parts.map((part) => [part.region.id, part.share])]).toEqual([
    'europe',
    [
      ['portugal', 0.97],
      ['spain', 0.03],
    ],
  ]);
});

test('there is no choice where most pings are in no region', () => {
  expect(chooseRegion(regions, [NOWHERE(90), PORTO(10)], 0.99)).toBeUndefined();
});

test('a box on the coast gets its country', () => {
  expect(chooseRegion(regions, spotsOfBox([-10.5, 40, -8, 41]), 0.99).region.id).toBe('portugal');
});

test('a region is named by its id, path, name or code', () => {
  const names = ['portugal', 'PT', 'europe/spain', 'Cataluña', 'georgia', 'us/georgia'];
  expect(names.map((name) => regionNamed(regions, name).id).join()).toBe(
    'portugal,portugal,spain,cataluna,georgia,us/georgia',
  );
  expect(() => regionNamed(regions, 'Georgia')).toThrow('any of georgia, us/georgia');
  expect(() => regionNamed(regions, 'portugall')).toThrow('Did you mean portugal?');
});

test("a mirror's files are sought on the mirror", () => {
  const urls = [GEOFABRIK_INDEX, 'http://mirror.test/osm/index-v1.json'].map(
    (url) => parseIndex(index, new URL(url))[1].url.href,
  );
  expect(urls).toEqual([
    'https://download.geofabrik.de/europe/portugal-latest.osm.pbf',
    'http://mirror.test/osm/europe/portugal-latest.osm.pbf',
  ]);
  expect(() => parseIndex('<html>Log in</html>', new URL(GEOFABRIK_INDEX))).toThrow('is no index of extracts');
});

test('the surroundings hold all within the radius, and nothing far beyond, anywhere on the globe', () => {
  const number = (min, max) => fc.double({ min, max, noNaN: true });
  const property = fc.property(
    number(-75, 75),
    number(-180, 180),
    number(2000, 50_000),
    number(0, 7),
    (lat, lon, radiusM, angle) => {
      const footprint = new Footprint();
      footprint.add(lat, lon);
      const isInside = insideTest(surroundingsOf(footprint.spots(), radiusM));
      const holds = (awayM) =>
        isInside(
          lat + (awayM * Math.sin(angle)) / METRES_PER_DEGREE,
          wrapDegrees(lon + (awayM * Math.cos(angle)) / metresPerLonDegree(lat)),
        );
      expect([holds(0), holds(radiusM), holds(2 * (radiusM + 1200))]).toEqual([true, true, false]);
    },
  );
  fc.assert(property, { seed: 1 });
});
