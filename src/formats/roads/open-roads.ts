import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError, ReadingError } from '../../errors.ts';
import type { Surroundings } from '../../geo/footprint.ts';
import { type Profile, PROFILES } from '../../network/road.ts';
import { describeSkipped } from '../data-files.ts';
import { findSources } from '../find-sources.ts';
import { detectFormat, TABLE_EXTENSIONS } from '../format.ts';
import { detectOsm, OSM_EXTENSIONS } from '../osm/read-osm.ts';
import { isPartFile } from '../partitions.ts';
import type { ColumnChoices } from '../records/recognise.ts';
import type { Source } from '../source.ts';
import { edgeListRoads } from './lists/edge-list.ts';
import { osmRoads } from './osm/osm-roads.ts';
import type { RoadStream } from './road-stream.ts';

export interface RoadOptions {
  /** Who travels; `car` by default. It selects the roads of OpenStreetMap, Overture, Geofabrik and GMNS. */
  profile?: Profile;
  /** Leaves out the roads that are closed to the traveller, which are otherwise kept and marked. */
  openOnly?: boolean;
  /** @internal Gives the edges of OpenStreetMap the ids of their nodes. */
  withNodeIds?: boolean;
  /** For an edge list, our column names to the file's: `{ edge_id: 'LINK_NO' }`. */
  column?: ColumnChoices;
  /** For an edge list that is neither Unicode nor Windows-1252: `windows-1251`. */
  encoding?: string;
  /** For an edge list that is projected and does not say how: `EPSG:32632`. */
  crs?: string;
  /** @internal Of OpenStreetMap, only the ways with a node in here. */
  near?: Surroundings;
}

const WHAT_IS_READ =
  'Roads are read from OSM PBF, OSM XML and Overpass JSON, or from an edge list as CSV, Parquet, GeoJSON, GeoPackage or shapefile.';

/** Opens OpenStreetMap data or an edge list. A folder, glob or archive may hold several extracts, but one edge list. */
export async function openRoads(path: string, options: RoadOptions = {}): Promise<RoadStream & { sources: Source[] }> {
  // Not in the signature, whose declaration would then name the internal ones.
  const { profile = 'car', openOnly = false, withNodeIds, column, encoding, crs, near } = options;
  if (!PROFILES.includes(profile)) throw new InputError(`The profile must be one of ${PROFILES.join(', ')}.`);
  const skipped: string[] = [];
  const sources = await findSources([path], [...OSM_EXTENSIONS, ...TABLE_EXTENSIONS], skipped);
  const extracts = await extractsAmong(sources);
  const read = extracts.length > 0 ? [...extracts] : theEdgeList(path, sources);

  async function openList(parts: Source[]): Promise<RoadStream> {
    await detectFormat(parts[0], encoding).catch(sayWhatIsRead);
    return edgeListRoads(parts, { profile, openOnly, column, encoding, crs }, async (stem) => {
      const table = await tableBeside(parts[0], stem, sources);
      if (table) read.push(table);
      return table;
    });
  }

  const format = extracts.length > 0 && (await detectOsm(extracts[0]));
  if (near && !format) throw new InputError(`${path} is an edge list, which is imported whole. Leave out --near.`);
  const roads = format
    ? osmRoads(extracts, format, { profile, openOnly, withNodeIds }, near)
    : await openList([...read]);
  // The other layers of a download are passed over as a matter of course.
  const isLayer = ({ extension, part }: Source): boolean => extension === 'shp' || part !== undefined;
  const unread = sources.filter((source) => !read.includes(source) && !isLayer(source)).map(({ name }) => name);
  roads.warnings.push(...describeSkipped([...unread, ...skipped]));
  return Object.assign(roads, { sources: read });
}

async function extractsAmong(sources: Source[]): Promise<Source[]> {
  const named = sources.filter(({ extension }) => OSM_EXTENSIONS.includes(extension));
  if (named.length > 0 && (await detectOsm(named[0]))) return named;
  const extracts: Source[] = [];
  for (const source of sources) {
    const mayBe = sources.length === 1 || source.extension === 'json';
    // What cannot be looked into is explained when it is opened as a list.
    if (mayBe && (await detectOsm(source).catch(() => undefined))) extracts.push(source);
  }
  return extracts;
}

/**
 * The parts of the list. Downloads have a layer a file, as Geofabrik's have `gis_osm_roads_free_1.shp` among a dozen,
 * and Overture's have a folder of connectors beside that of the segments.
 */
function theEdgeList(path: string, sources: Source[]): Source[] {
  const parts = sources.filter(({ name }) => !name.includes('type=connector'));
  if (parts.length > 0 && parts.every(({ stem }) => isPartFile(stem))) return parts;
  const lines = sources.filter(({ shape }) => (shape ?? 'line') === 'line');
  for (const list of [sources, lines.filter(({ mayBeOther }) => !mayBeOther), lines]) {
    const named = (pattern: RegExp): Source[] => list.filter(({ stem }) => pattern.test(stem));
    const shapefiles = list.filter(({ extension }) => extension === 'shp');
    const choices = [
      list,
      named(/(?<!rail)road|street|edge|link|segment/i),
      named(/^(link|edge|road|way)s?$/i),
      shapefiles,
    ];
    const only = choices.find((choice) => choice.length === 1);
    if (only) return only;
  }
  const some = sources.slice(0, 5).map(({ name }) => name);
  throw new InputError(
    `${path} holds ${sources.length} files, such as ${some.join(', ')}. Name the one with the roads.`,
  );
}

/** Among those that were found with the list, or else as CSV in its folder. */
async function tableBeside(list: Source, stem: string, found: Source[]): Promise<Source | undefined> {
  const folder = dirname(list.name);
  const known = found.find((source) => source.stem.toLowerCase() === stem && dirname(source.name) === folder);
  const path = join(folder, `${stem}.csv`);
  return known ?? (existsSync(path) ? (await findSources([path], []))[0] : undefined);
}

function sayWhatIsRead(error: unknown): never {
  if (error instanceof InputError && !(error instanceof ReadingError)) error.message += `\n${WHAT_IS_READ}`;
  throw error;
}
