import { expect, test } from '@jest/globals';
import { booleanPointInPolygon } from '@turf/boolean-point-in-polygon';
import { distance } from '@turf/distance';
import fc from 'fast-check';
import { centreOf } from '../../../src/geo/area.ts';
import { distanceM } from '../../../src/geo/distance.ts';
import { PolygonIndex } from '../../../src/geo/polygon-index.ts';
import { zoneCentre } from '../../../src/geo/zone-centre.ts';

const within = (most) => fc.integer({ min: -most * 1e6, max: most * 1e6 }).map((micro) => micro / 1e6);
const asGeoJson = (area) => ({
  type: 'MultiPolygon',
  coordinates: area.map((rings) =>
    rings.map((ring) => [...ring, ring[0], ring[1]].flatMap((x, i, all) => (i % 2 === 0 ? [[x, all[i + 1]]] : []))),
  ),
});
/** A ring whose vertices lie at these distances around a point, so that it never crosses itself. */
const star = (lon, radii) =>
  radii.flatMap((radius, i) => {
    const angle = (2 * Math.PI * i) / radii.length;
    return [lon + radius * Math.cos(angle), radius * Math.sin(angle)];
  });
const radii = (min, max) =>
  fc.array(
    fc.integer({ min, max }).map((tenths) => tenths / 10),
    { minLength: 6, maxLength: 30 },
  );
const polygonAt = (lon) =>
  fc
    .tuple(radii(20, 40), fc.option(radii(5, 15), { freq: 2 }))
    .map((rings) => rings.filter(Boolean).map((ring) => star(lon, ring)));
const areas = fc.tuple(polygonAt(-5), fc.option(polygonAt(5), { freq: 2 })).map((polygons) => polygons.filter(Boolean));

test('distances are those of Turf, anywhere on Earth', () => {
  fc.assert(
    fc.property(within(90), within(180), within(90), within(180), (latA, lonA, latB, lonB) => {
      const turfM = distance([lonA, latA], [lonB, latB], { units: 'meters' });
      expect(Math.abs(distanceM(latA, lonA, latB, lonB) - turfM)).toBeLessThan(1e-6 + turfM * 1e-8);
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test('an area holds the points that Turf finds in it, holes and islands included', () => {
  fc.assert(
    fc.property(areas, (area) => {
      const [index, shape] = [new PolygonIndex([area]), asGeoJson(area)];
      const grid = Array.from({ length: 200 }, (_, i) => [
        (i % 20) - 10 + Math.SQRT1_2,
        Math.floor(i / 20) - 5 + Math.PI / 10,
      ]);
      expect(grid.map(([lon, lat]) => index.contains(lat, lon))).toEqual(
        grid.map((point) => booleanPointInPolygon(point, shape)),
      );
    }),
    { seed: 2 },
  );
});

test('a zone’s centre lies in the zone, and is the centre of mass wherever that does', () => {
  const moved = fc.sample(areas, { seed: 3, numRuns: 100 }).filter((area) => {
    const [centre, mass] = [zoneCentre(area), centreOf(area)];
    expect(booleanPointInPolygon([centre.lon, centre.lat], asGeoJson(area))).toBe(true);
    const isInside = booleanPointInPolygon([mass.lon, mass.lat], asGeoJson(area));
    if (isInside) expect(centre).toEqual(mass);
    return !isInside;
  });
  expect(moved.length).toBeGreaterThan(20);
  expect(moved.length).toBeLessThan(100);
});
