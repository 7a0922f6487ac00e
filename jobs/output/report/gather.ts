import { VERSION } from '../../../src/package-files.ts';
import { gatherBaseMap } from './base-map.ts';
import { gatherIssues } from './issues.ts';
import { gatherOverview } from './overview.ts';
import { OSM_TILES, type ReportParameters } from './parameters.ts';
import { gatherPatterns } from './patterns.ts';
import type { Payload } from '../../../src/report/payload.ts';
import { gatherPlaces } from './places.ts';
import { gatherRules } from './rules.ts';
import type { Source } from './source.ts';
import { gatherSweeps } from './sweeps.ts';
import { gatherTraffic } from './traffic.ts';
import { gatherTrips } from './trips.ts';

/** Everything that the page shows. The queries run side by side, since most of their time is planning and waiting. */
export async function gather(
  source: Source,
  { trip = [], trips: sample, showHomes, tileUrl, credit }: ReportParameters,
): Promise<Payload> {
  const { database } = source.context.options;
  const gatheringTrips = gatherTrips(source, { sample, asked: [...new Set(trip)] });
  const [trips, traffic, issues, overview, base, places, patterns, rules, sweeps] = await Promise.all([
    gatheringTrips,
    gatherTraffic(source),
    gatherIssues(source),
    gatherOverview(source),
    gatherBaseMap(source, gatheringTrips),
    gatherPlaces(source, showHomes),
    gatherPatterns(source),
    gatherRules(source),
    gatherSweeps(source),
  ]);
  const tiles = { url: tileUrl, fromOpenStreetMap: tileUrl === OSM_TILES };
  return {
    overview: { ...overview, database, version: VERSION, writtenAt: Date.now(), tiles, credit },
    base,
    trips,
    traffic,
    issues,
    places,
    patterns,
    rules,
    sweeps,
  };
}
