import { InputError } from '../../errors.ts';
import { detectFormat } from '../format.ts';
import type { Source } from '../source.ts';
import type { Tally } from '../tally.ts';
import type { Feature } from './feature.ts';
import { readGeoJson } from './geojson.ts';
import { readKml } from './kml.ts';

/** Streams the features of a GeoJSON file, a KML file or a shapefile. */
export async function* readFeatures(source: Source, tally: Tally, encoding?: string): AsyncGenerator<Feature> {
  const format = await detectFormat(source, encoding);
  if (format === 'geojson' || format === 'json') yield* readGeoJson(source, tally, encoding);
  else if (format === 'kml') yield* readKml(source, encoding);
  else if (format === 'shapefile') yield* (await import('../shapefile.ts')).readShapefile(source, encoding);
  else throw new InputError(`${source.name} is not GeoJSON, KML, KMZ or a shapefile.`);
}
