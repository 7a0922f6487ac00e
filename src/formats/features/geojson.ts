import { isObject, readJsonItems } from '../json.ts';
import { checkTripLength } from '../limits.ts';
import type { Source } from '../source.ts';
import type { Tally } from '../tally.ts';
import { openText } from '../text.ts';
import { asGeometry, type Feature } from './feature.ts';

/** Reads a FeatureCollection, a feature, a bare geometry, or one of these on each line. */
export async function* readGeoJson(source: Source, tally: Tally, encoding?: string): AsyncGenerator<Feature> {
  for await (const items of readJsonItems(source, await openText(source, encoding), tally)) {
    for (const { value: item, line } of items) {
      for (const value of Array.isArray(item.features) ? item.features.filter(isObject) : [item]) {
        const properties = isObject(value.properties) ? value.properties : {};
        const geometry = asGeometry('geometry' in value ? value.geometry : value);
        if (geometry?.type === 'LineString') checkTripLength(source.name, line, geometry.coordinates.length);
        yield { id: value.id, properties, geometry, line };
      }
    }
  }
}
