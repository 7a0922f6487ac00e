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
  /** `total` is missing where it is not known, as when a file is being read. A download counts `bytes`. */
  onProgress?(done: number, total?: number, unit?: 'bytes'): void;
  /** Is asked for a yes or a no, as before a large download. Without it, such a job needs `yes`. */
  onQuestion?(text: string): Promise<boolean>;
}

export function emptySummary(job: string, runId: string, database: string, place: string): Summary {
  const counts = { input: {}, output: {}, dropped: {} };
  return {
    job,
    runId,
    database,
    place,
    ...counts,
    files: [],
    lines: [],
    notes: [],
    plans: [],
    seconds: 0,
    stepSeconds: {},
  };
}
