import type { z } from 'zod';
import demoJob from '../jobs/demo/index.ts';
import evaluateJob from '../jobs/evaluate/index.ts';
import exportJob from '../jobs/export/index.ts';
import type { Job, Summary } from '../jobs/framework/job.ts';
import { runJob, type RunOptions } from '../jobs/framework/run-job.ts';
import importPingsJob from '../jobs/import-pings/index.ts';
import importRoadsJob from '../jobs/import-roads.ts';
import matchJob from '../jobs/match/index.ts';
import segmentJob from '../jobs/segment/index.ts';
import sqlJob from '../jobs/sql.ts';
import trafficJob from '../jobs/traffic.ts';

export type { RunOptions, Summary };
export { InputError, TragittoError } from './errors.ts';
export type { Match, MatchedEdge, MatchedPoint } from './matching/match.ts';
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
export const importRoads = asFunction(importRoadsJob);
export const importPings = asFunction(importPingsJob);
export const segment = asFunction(segmentJob);
export const match = asFunction(matchJob);
export const traffic = asFunction(trafficJob);
export const evaluate = asFunction(evaluateJob);
export const exportTable = asFunction(exportJob);
export const sql = asFunction(sqlJob);
