import type { z } from 'zod';
import type { Tables } from '../tables/tables.ts';
import type { JobContext } from './context.ts';

/** A job is the default export of its file, and is listed in jobs/index.ts. The CLI makes flags and help from `parameters`. */
export interface Job<Schema extends z.ZodObject = z.ZodObject, Details extends object = object> {
  /** As typed: `import roads`. */
  command: string;
  /** One line of help. */
  describe: string;
  /** Every parameter has a `.describe()`. `maxGap` becomes `--max-gap`. */
  parameters: Schema;
  /** The parameters that are typed without a flag, in order. */
  positionals?: string[];
  examples?: string[];
  /** Asked when the user names no database: one to use instead, so as to spare the tables of the default one. */
  otherDatabase?(tables: Tables): Promise<string | undefined>;
  /** False for a job that leaves no row in `job_runs`. */
  recorded?: boolean;
  /** Refuses bad input, such as a missing file, before Spark is started. */
  check?(parameters: z.output<Schema>): void | Promise<void>;
  /** What it returns joins the summary, so it must be plain JSON. */
  run(context: JobContext, parameters: z.output<Schema>): Promise<Details>;
}

export function defineJob<Schema extends z.ZodObject, Details extends object>(
  job: Job<Schema, Details>,
): Job<Schema, Details> {
  return job;
}

/** What every job reports. */
export interface Summary {
  job: string;
  runId: string;
  database: string;
  /** The warehouse folder, or the server. */
  place: string;
  /** What came in, by noun: `{ pings: 71697 }`. */
  input: Record<string, number>;
  /** The rows of each table written. */
  output: Record<string, number>;
  /** What was left out, by noun and reason: `{ pings: { 'no fix': 3 } }`. */
  dropped: Record<string, Record<string, number>>;
  files: string[];
  /** The results in words, line by line. */
  lines: string[];
  notes: string[];
  /** With `explain`, the plans. */
  plans: { name: string; plan: string }[];
  seconds: number;
  stepSeconds: Record<string, number>;
}

/** Follows a running job. */
export interface Listener {
  onNote?(text: string): void;
  /** A step starts, or with no name, none is running. */
  onStep?(name?: string): void;
  /** `total` is missing where it is not known, as when a file is being read. */
  onProgress?(done: number, total?: number): void;
}
