import { fn, col, fromRows } from '../connect/index.ts';
import { VERSION } from '../package-files.ts';
import { startedAtMs } from '../tables/run-id.ts';
import type { JobContext } from './context.ts';

export type Outcome = 'succeeded' | 'failed' | 'interrupted';

const TEXT = 'string';
const COLUMNS = {
  run_id: TEXT,
  job: TEXT,
  started_at: 'timestamp',
  seconds: 'double',
  outcome: TEXT,
  error: TEXT,
  parameters: TEXT,
  rows_in: TEXT,
  rows_out: TEXT,
  dropped: TEXT,
  step_seconds: TEXT,
  version: TEXT,
} as const;

/** Adds the run's row to `job_runs`. The flags that say how to reach Spark stay out of it: they may hold secrets. */
export async function recordRun(context: JobContext, outcome: Outcome, error?: unknown): Promise<void> {
  const { summary, session, tables, parameters, timeZone } = context;
  const dropped = Object.entries(summary.dropped).flatMap(([noun, reasons]) =>
    Object.entries(reasons).map(([reason, count]) => [`${noun}: ${reason}`, count]),
  );
  const row = {
    run_id: summary.runId,
    job: summary.job,
    started_at: startedAtMs(summary.runId) / 1000,
    seconds: summary.seconds,
    outcome,
    error: error instanceof Error ? withoutPasswords(error.message) : null,
    parameters: withoutPasswords(JSON.stringify({ ...parameters, timeZone })),
    rows_in: JSON.stringify(summary.input),
    rows_out: JSON.stringify(summary.output),
    dropped: JSON.stringify(Object.fromEntries(dropped)),
    step_seconds: JSON.stringify(summary.stepSeconds),
    version: VERSION,
  };
  const counts = 'MAP<STRING, BIGINT>';
  await tables.append(
    'job_runs',
    fromRows(session, COLUMNS, [row]).withColumns({
      rows_in: fn.from_json(col('rows_in'), counts),
      rows_out: fn.from_json(col('rows_out'), counts),
      dropped: fn.from_json(col('dropped'), counts),
      step_seconds: fn.from_json(col('step_seconds'), 'MAP<STRING, DOUBLE>'),
    }),
  );
}

export function withoutPasswords(text: string): string {
  return text.replace(/(:\/\/)[^\s/@"]+:[^\s/@"]+@/g, '$1…@');
}
