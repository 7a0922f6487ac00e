import { gatherBaseMap } from './base-map.ts';
import type { AnswerGatherer } from './from-answers.ts';
import { completeTrips } from './gathered-trips.ts';
import { withHexagons } from './hexagons.ts';
import { gatherIssues } from './issues.ts';
import { aboutPage, gatherOverview } from './overview.ts';
import type { ReportParameters } from './parameters.ts';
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
  parameters: ReportParameters,
  answered?: AnswerGatherer,
): Promise<Payload> {
  const { trip = [], trips: sample, showHomes } = parameters;
  const gatheringTrips = answered
    ? completeTrips(source, answered)
    : gatherTrips(source, { sample, asked: [...new Set(trip)] });
  const [trips, traffic, issues, overview, base, places, patterns, rules, sweeps] = await Promise.all([
    gatheringTrips,
    gatherTraffic(source),
    gatherIssues(source),
    gatherOverview(source, answered?.matching()),
    gatherBaseMap(source, gatheringTrips),
    gatherPlaces(source, showHomes),
    gatherPatterns(source),
    gatherRules(source),
    gatherSweeps(source),
  ]);
  return {
    overview: { ...overview, ...aboutPage(source.context.options.database, parameters) },
    base: withHexagons(source, base, places, patterns),
    trips,
    traffic,
    issues,
    places,
    patterns,
    rules,
    sweeps,
  };
}
