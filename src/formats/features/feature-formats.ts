import type { Source } from '../source.ts';
import type { Tally } from '../tally.ts';
import type { Feature } from './feature.ts';
import { readGeoJson } from './geojson.ts';
import { readKml } from './kml.ts';

export interface FileOptions {
  /** Of text that does not state its own. */
  encoding?: string;
  /** The system of coordinates that do not state their own: an EPSG code, a PROJ string, or a `.prj` file. */
  crs?: string;
}

interface FeatureFormat {
  name: string;
  /** Streams the features, in WGS 84. */
  read(source: Source, tally: Tally, options: FileOptions): AsyncIterable<Feature>;
}

/** The formats that hold features rather than rows. */
export const FEATURE_FORMATS = {
  geojson: { name: 'GeoJSON', read: readGeoJson },
  kml: { name: 'KML', read: (source, _, { encoding }) => readKml(source, encoding) },
  shapefile: {
    name: 'shapefile',
    async *read(source, _, options) {
      yield* (await import('../shapefile.ts')).readShapefile(source, options);
    },
  },
} satisfies Record<string, FeatureFormat>;

export const isFeatureFormat = (format: string): format is keyof typeof FEATURE_FORMATS =>
  Object.hasOwn(FEATURE_FORMATS, format);
