import type { z } from 'zod';
import type { Tables } from '../tables/tables.ts';
import type { Work } from './context.ts';
import type { RunContext } from './run-context.ts';

/** A job is the default export of its file, and is listed in jobs/index.ts. The CLI makes flags and help from `parameters`. */
export interface Job<Schema extends z.ZodObject = z.ZodObject, Details extends object = object> extends Work<
  Schema,
  Details
> {
  /** As typed: `import roads`. */
  command: string;
  /** One line of help. */
  describe: string;
  /** The parameters that are typed without a flag, in order. */
  positionals?: string[];
  examples?: string[];
  /** Asked when the user names no database: one to use instead, so as to spare the tables of the default one. */
  otherDatabase?(tables: Tables): Promise<string | undefined>;
  /** True for a job that replaces no table. It never waits for another, and needs no right to clear up after one. */
  readsOnly?: boolean;
  /** False for a job that leaves no row in `job_runs`. */
  recorded?: boolean;
  /** Parameters whose values stay out of `job_runs`. */
  unrecorded?: string[];
  /** The commands whose flags it takes as its own, so that their sections of a config file hold for it. */
  parts?: string[];
  /** How it runs in this process alone: `when` the parameters ask for that, or else always. */
  withoutSpark?: {
    when?(parameters: z.output<Schema>): boolean;
    run(context: RunContext, parameters: z.output<Schema>): Promise<Details>;
  };
}

export function defineJob<Schema extends z.ZodObject, Details extends object>(
  job: Job<Schema, Details>,
): Job<Schema, Details> {
  return job;
}

/** A job that has no use for Spark or tables. */
export function defineLocalJob<Schema extends z.ZodObject, Details extends object>(
  job: Omit<Job<Schema, Details>, 'run'> & { run(context: RunContext, parameters: z.output<Schema>): Promise<Details> },
): Job<Schema, Details> {
  return { ...job, withoutSpark: { run: job.run } };
}

export function neverUsesSpark({ withoutSpark }: Pick<Job, 'withoutSpark'>): boolean {
  return withoutSpark !== undefined && !withoutSpark.when;
}
