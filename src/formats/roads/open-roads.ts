import { InputError } from '../../errors.ts';
import { type Profile, PROFILES } from '../../network/road.ts';
import { findSources } from '../find-sources.ts';
import { TABLE_EXTENSIONS } from '../format.ts';
import { detectOsm, OSM_EXTENSIONS } from '../osm/read-osm.ts';
import type { ColumnChoices } from '../records/recognise.ts';
import type { Source } from '../source.ts';
import { edgeListRoads } from './edge-list.ts';
import { osmRoads } from './osm/osm-roads.ts';
import type { RoadStream } from './road-stream.ts';

export interface RoadOptions {
  /** Who travels; `car` by default. It selects the ways of OpenStreetMap, whereas an edge list is taken whole. */
  profile?: Profile;
  /** Leaves out the roads that are closed to the traveller, which are otherwise kept and marked. */
  openOnly?: boolean;
  /** For an edge list, our column names to the file's: `{ edge_id: 'LINK_NO' }`. */
  column?: ColumnChoices;
  /** For an edge list that is neither Unicode nor Windows-1252: `windows-1251`. */
  encoding?: string;
}

/** Opens OpenStreetMap data or an edge list. A folder, glob or zip may hold several extracts, but one edge list. */
export async function openRoads(
  path: string,
  { profile = 'car', openOnly = true, column, encoding }: RoadOptions = {},
): Promise<RoadStream> {
  if (!PROFILES.includes(profile)) throw new InputError(`The profile must be one of ${PROFILES.join(', ')}.`);
  const sources = await findSources([path], [...OSM_EXTENSIONS, ...TABLE_EXTENSIONS]);
  const extracts =
    sources.length === 1 ? sources : sources.filter(({ extension }) => OSM_EXTENSIONS.includes(extension));
  const format = extracts.length > 0 ? await detectOsm(extracts[0]) : undefined;
  return format
    ? osmRoads(extracts, format, { profile, openOnly })
    : edgeListRoads(theEdgeList(path, sources), column, encoding);
}

/** Downloads have a layer a file, as Geofabrik's have `gis_osm_roads_free_1.shp` among a dozen. */
function theEdgeList(path: string, sources: Source[]): Source {
  const shapefiles = sources.filter(({ extension }) => extension === 'shp');
  const named = (list: Source[]): Source[] => list.filter(({ stem }) => /(?<!rail)road|street|edge|link/i.test(stem));
  const only = [sources, named(sources), shapefiles].find((list) => list.length === 1);
  if (only) return only[0];
  const some = sources.slice(0, 5).map(({ name }) => name);
  throw new InputError(
    `${path} holds ${sources.length} files, such as ${some.join(', ')}. Name the one with the roads.`,
  );
}
