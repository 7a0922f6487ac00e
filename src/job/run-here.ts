import type { z } from 'zod';
import { InputError } from '../errors.ts';
import { beginRun, endRun } from '../tables/run-id.ts';
import { type CommonOptions, commonOptions } from './common-options.ts';
import type { Job } from './job.ts';
import { flagOf } from './parameters.ts';
import { RunContext } from './run-context.ts';
import { emptySummary, type Listener, type Summary } from './summary.ts';

/** The common options that mean something without Spark. */
export const LOCAL_OPTIONS = ['timeZone'];

export function runsHere<Schema extends z.ZodObject>(
  { withoutSpark }: Pick<Job<Schema>, 'withoutSpark'>,
  parameters: z.output<Schema>,
): boolean {
  return withoutSpark !== undefined && (withoutSpark.when?.(parameters) ?? true);
}

/** `what` is a flag, or a flag with its value. */
export function needsSpark(what: string): InputError {
  return new InputError(`${what} needs Spark, so drop either it or --no-spark.`);
}

/** Runs a job in this process alone. It opens no warehouse, and leaves no row in `job_runs`. */
export async function runHere<Schema extends z.ZodObject, Details extends object>(
  job: Job<Schema, Details>,
  parameters: z.output<Schema>,
  common: CommonOptions,
  given: Listener & { signal?: AbortSignal } & Record<string, unknown>,
): Promise<Summary & Details> {
  const { when, run } = job.withoutSpark!;
  const stray = Object.keys(commonOptions.shape).find((name) => given[name] && !LOCAL_OPTIONS.includes(name));
  if (stray && when) throw needsSpark(`--${flagOf(stray)}`);
  if (stray) throw new InputError(`${job.command} uses no Spark, so it has no --${flagOf(stray)}.`);
  await job.check?.(parameters);

  const startMs = performance.now();
  const summary = emptySummary(job.command, beginRun(), '', '');
  try {
    const context = new RunContext(common, parameters, summary, given, given.signal);
    context.throwIfInterrupted();
    const details = await run(context, parameters);
    summary.seconds = Number(((performance.now() - startMs) / 1000).toFixed(1));
    return { ...summary, ...details };
  } finally {
    endRun(summary.runId);
  }
}
