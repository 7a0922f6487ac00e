import type { z } from 'zod';
import type { Job } from './job/job.ts';
import type { Summary } from './job/summary.ts';
import { runJob, type RunOptions } from './job/run-job.ts';
import commutesJob from '../jobs/places/commutes/index.ts';
import demoJob from '../jobs/demo/index.ts';
import downloadJob from '../jobs/download/index.ts';
import enrichJob from '../jobs/places/enrich/index.ts';
import evaluateJob from '../jobs/trips/evaluate/index.ts';
import exportJob from '../jobs/output/export/index.ts';
import flowsJob from '../jobs/places/flows/index.ts';
import forgetJob from '../jobs/forget/index.ts';
import importPingsJob from '../jobs/import/pings/index.ts';
import importPoisJob from '../jobs/import/pois.ts';
import importReadingsJob from '../jobs/import/readings.ts';
import importRoadsJob from '../jobs/import/roads.ts';
import importSitesJob from '../jobs/import/sites.ts';
import importVisitsJob from '../jobs/import/visits.ts';
import importZonesJob from '../jobs/import/zones.ts';
import labelJob from '../jobs/places/label/index.ts';
import mapIssuesJob from '../jobs/match/map-issues/index.ts';
import matchJob from '../jobs/match/index.ts';
import neighboursJob from '../jobs/match/join/neighbours/index.ts';
import pathsJob from '../jobs/match/join/paths/index.ts';
import patternsJob from '../jobs/mining/patterns/index.ts';
import placesJob from '../jobs/places/index.ts';
import predictJob from '../jobs/mining/predict/index.ts';
import reportJob from '../jobs/output/report/index.ts';
import rulesJob from '../jobs/mining/rules/index.ts';
import segmentJob from '../jobs/trips/segment/index.ts';
import sqlJob from '../jobs/output/sql.ts';
import staypointsJob from '../jobs/places/staypoints/index.ts';
import sweepMatchJob from '../jobs/match/sweep/index.ts';
import sweepRulesJob from '../jobs/mining/sweep.ts';
import trafficJob from '../jobs/trips/traffic.ts';

export type { RunOptions, Summary };
export { InputError, TragittoError } from './errors.ts';
export type { Match, MatchedEdge, MatchedPoint, PointStatus, TripStatus } from './matching/match.ts';
export { createMatcher, type Matcher } from './matching/matcher.ts';
export type { MatcherOptions } from './matching/options.ts';
export type { Trace } from './matching/trace.ts';
export type { Network } from './network/network.ts';
export { readNetwork, type ReadNetworkOptions } from './read-network.ts';

/** A job as a function. Its options are the command's flags in camel case; they may be left out where none is required. */
type JobFunction<Options, Details> = (
  ...options: object extends Options ? [options?: Options & RunOptions] : [options: Options & RunOptions]
) => Promise<Summary & Details>;

function asFunction<Schema extends z.ZodObject, Details extends object>(
  job: Job<Schema, Details>,
): JobFunction<Schema['shape'] extends Record<string, never> ? object : z.input<Schema>, Details> {
  return (...[options]) => runJob(job, (options ?? {}) as z.input<Schema> & RunOptions);
}

export const demo = asFunction(demoJob);
export const download = asFunction(downloadJob);
export const importRoads = asFunction(importRoadsJob);
export const importPings = asFunction(importPingsJob);
export const importZones = asFunction(importZonesJob);
export const importPois = asFunction(importPoisJob);
export const importSites = asFunction(importSitesJob);
export const importReadings = asFunction(importReadingsJob);
export const importVisits = asFunction(importVisitsJob);
export const segment = asFunction(segmentJob);
export const match = asFunction(matchJob);
export const traffic = asFunction(trafficJob);
export const mapIssues = asFunction(mapIssuesJob);
export const evaluate = asFunction(evaluateJob);
export const neighbours = asFunction(neighboursJob);
export const paths = asFunction(pathsJob);
export const sweepMatch = asFunction(sweepMatchJob);
export const staypoints = asFunction(staypointsJob);
export const label = asFunction(labelJob);
export const enrich = asFunction(enrichJob);
export const flows = asFunction(flowsJob);
export const commutes = asFunction(commutesJob);
export const places = asFunction(placesJob);
export const patterns = asFunction(patternsJob);
export const rules = asFunction(rulesJob);
export const predict = asFunction(predictJob);
export const sweepRules = asFunction(sweepRulesJob);
export const forget = asFunction(forgetJob);
export const report = asFunction(reportJob);
export const exportTable = asFunction(exportJob);
export const sql = asFunction(sqlJob);
