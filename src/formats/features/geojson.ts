import { type OwnSystem, projectionOf, type ToLonLat } from '../crs/projection.ts';
import { type IsList, isObject, LIST_MEMBER, readJsonItems } from '../json.ts';
import { checkTripLength } from '../limits.ts';
import type { Source } from '../source.ts';
import type { Tally } from '../tally.ts';
import { openText } from '../text.ts';
import { esriGeometry } from './esri.ts';
import { asGeometry, type Feature, mapPositions, positionsOf } from './feature.ts';

/** Reads a FeatureCollection, a feature, a bare geometry, or one of these on each line; also Esri's JSON. */
export async function* readGeoJson(
  source: Source,
  tally: Tally,
  { encoding, crs }: { encoding?: string; crs?: string },
): AsyncGenerator<Feature> {
  const text = await openText(source, encoding);
  let projection: { toLonLat?: ToLonLat } | undefined;
  // A service may wrap its collection, but the properties of a lone feature are no wrapping.
  const isWrapped = !/"type"\s*:\s*"Feature"/.test(text.head.split('"features"')[0]);
  const isList: IsList = (member, depth) =>
    depth === 1 ? LIST_MEMBER.test(member) : isWrapped && member === 'features';
  for await (const items of readJsonItems(source, text, tally, isList)) {
    for (const { value: item, line, around } of items) {
      for (const value of Array.isArray(item.features) ? item.features.filter(isObject) : [item]) {
        const properties = [value.properties, value.attributes].find(isObject) ?? {};
        const shape = 'geometry' in value ? value.geometry : value;
        let geometry = asGeometry(shape) ?? esriGeometry(shape);
        if (geometry?.type === 'LineString') checkTripLength(source.name, line, geometry.coordinates.length);
        if (!projection && positionsOf(geometry).some(([x, y]) => x !== 0 || y !== 0)) {
          const own = [shape, item, around].map((holder) => systemIn(holder, source.name)).find(Boolean);
          projection = { toLonLat: await projectionOf(positionsOf(geometry), own, crs) };
        }
        if (geometry && projection?.toLonLat) geometry = mapPositions(geometry, projection.toLonLat);
        yield { id: value.id, properties, geometry, line };
      }
    }
  }
}

/** By the `crs` member of GeoJSON before RFC 7946, or Esri's `spatialReference`. */
function systemIn(holder: unknown, place: string): OwnSystem | undefined {
  if (!isObject(holder)) return undefined;
  const stated = isObject(holder.crs) ? holder.crs.properties : holder.spatialReference;
  if (!isObject(stated)) return undefined;
  // A label without a code says nothing, nor does GeoServer's code for "unknown".
  const definitions = [stated.name, stated.code, stated.latestWkid, stated.wkid, stated.wkt]
    .map((definition) => (typeof definition === 'object' ? '' : `${definition}`))
    .filter((definition) => /\d{4}|CRS84/.test(definition) && !definition.endsWith('404000'));
  return definitions.length > 0 ? { place, definitions } : undefined;
}
