import type { z } from 'zod';
import { Interrupted } from '../connect/index.ts';
import { openSpark } from '../spark/open-spark.ts';
import { beginRun, endRun } from '../tables/run-id.ts';
import { Tables, type TablesHost } from '../tables/tables.ts';
import { withClusterFiles } from './cluster-files.ts';
import { commonOptions } from './common-options.ts';
import { JobContext } from './context.ts';
import type { Job } from './job.ts';
import { parseOptions } from './parse-options.ts';
import { recordRun } from './record-run.ts';
import { runHere, runsHere } from './run-here.ts';
import { sessionSettings } from './session-settings.ts';
import { emptySummary, type Listener, type Summary } from './summary.ts';

/** Where a job runs, and how to follow and stop it. */
export type RunOptions = z.input<typeof commonOptions> & Listener & { signal?: AbortSignal };

/** Runs a job from start to end: its tables are switched in together, or not at all. */
export async function runJob<Schema extends z.ZodObject, Details extends object>(
  plainJob: Job<Schema, Details>,
  options: z.input<Schema> & RunOptions,
): Promise<Summary & Details> {
  const job = withClusterFiles(plainJob);
  const { signal, onNote, onStep, onProgress, onQuestion, ...given } = options as RunOptions & Record<string, unknown>;
  const own = Object.entries(given).filter(([name]) => !Object.hasOwn(commonOptions.shape, name));
  const common = parseOptions(commonOptions, given, job.command);
  const parameters = parseOptions(job.parameters.strict(), Object.fromEntries(own), job.command) as z.output<Schema>;
  if (runsHere(job, parameters)) return runHere(plainJob, parameters, common, options);
  await job.check?.(parameters);

  const startMs = performance.now();
  const spark = await openSpark(common, (text) => onNote?.(text));
  const { session } = spark;
  const interrupt = (): void => void session.interrupt();
  const summary = emptySummary(job.command, beginRun(), common.database, spark.place);
  try {
    if (signal?.aborted) throw new Interrupted();
    signal?.addEventListener('abort', interrupt);
    session.onProgress = onProgress;
    const host: TablesHost = {
      runId: summary.runId,
      job: job.command,
      readsOnly: job.readsOnly,
      note: (text) => {
        summary.notes.push(text);
        onNote?.(text);
      },
    };
    if (common.explain)
      host.explain = async (name, plan) => void summary.plans.push({ name, plan: await plan.explain() });
    let tables = await Tables.open(session, common.database, host);
    const other = given.database === undefined && (await job.otherDatabase?.(tables));
    if (other) {
      onNote?.(`The database ${common.database} holds your own tables, so this run uses --database ${other}.`);
      summary.database = common.database = other;
      tables = await Tables.open(session, other, host);
    }
    const givenZone = given.timeZone === undefined ? await tables.dayZone() : common.timeZone;
    const settled = { ...common, timeZone: givenZone ?? common.timeZone, givenZone };
    await session.setConf(sessionSettings(settled));
    const shown = Object.fromEntries(
      Object.entries(parameters).map(([name, value]) => [name, job.unrecorded?.includes(name) ? '…' : value]),
    );
    const listener = { onNote, onStep, onProgress, onQuestion };
    const context = new JobContext(spark, tables, settled, shown, summary, listener, signal);

    const finish = (error?: unknown): Promise<void> =>
      session.uninterrupted(async () => {
        const outcome = error === undefined ? 'succeeded' : error instanceof Interrupted ? 'interrupted' : 'failed';
        if (error === undefined) summary.output = { ...tables.written, ...summary.output };
        summary.seconds = Number(((performance.now() - startMs) / 1000).toFixed(1));
        const discard = (): Promise<void> => tables.discard().catch(() => {}); // The next run clears what is left.
        if (common.explain || job.recorded === false) return discard();
        if (error !== undefined) await discard(); // First, since the disk may be full.
        await recordRun(context, outcome, error).catch((cause: Error) => {
          if (error === undefined) context.note(`This run is missing from job_runs. ${cause.message}`);
        });
        await discard();
      });
    try {
      const details = await job.run(context, parameters);
      if (tables.isStaging) await context.step('switch tables', () => tables.commit());
      await finish();
      return { ...summary, ...details };
    } catch (error) {
      await finish(error);
      throw error;
    }
  } finally {
    signal?.removeEventListener('abort', interrupt);
    endRun(summary.runId);
    await spark.close();
  }
}
