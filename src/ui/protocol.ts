// What the page and its server say to each other. Both import it, so it needs neither Node nor a browser.
import type { Flag } from '../cli/flag.ts';

export type Field = Flag;

export interface Form {
  command: string;
  describe: string;
  fields: Field[];
  /** The flags of every command that mean something to this one. */
  common: Field[];
  positionals: string[];
}

/** By parameter, as typed. A repeatable flag has a value on each line. */
export type Values = Record<string, string | boolean | undefined>;

export interface Call {
  command: string;
  values: Values;
}

export interface Start {
  forms: Form[];
  /** What the flags of `tragitto ui` fill in. */
  presets: Values;
  /** Where relative paths are read from. */
  folder: string;
  tiles: { url: string; fromOpenStreetMap: boolean };
}

/** Files that were sent together. */
export interface Upload {
  id: string;
  folder: string;
  files: StoredFile[];
}

export interface StoredFile {
  name: string;
  bytes: number;
}

export interface Preview {
  /** Why the pings cannot be read. The columns may be known all the same. */
  error?: string;
  /** How they were read, then any warnings. */
  notes: string[];
  warnings: string[];
  columns: string[];
  rows: string[][];
  /** By our name, the column that was taken for it. */
  taken: Record<string, string>;
  /** The first pings. `objects` numbers each ping's object. */
  pings: {
    lat: number[];
    lon: number[];
    objects: number[];
    firstAt?: number;
    lastAt?: number;
    isAll: boolean;
    timeZone: string;
  };
}

/** The part of a job's summary that the page shows. */
export interface Outcome {
  lines: string[];
  input: Record<string, number>;
  output: Record<string, number>;
  dropped: Record<string, Record<string, number>>;
  database: string;
  files: string[];
}

export interface Progress {
  done: number;
  total?: number;
  unit?: 'bytes';
}

/** What a command tells the server that started it. */
export type RunEvent =
  | { note: string }
  | { step: string | null }
  | { progress: Progress }
  | { question: string }
  | { outcome: Outcome }
  | { error: string };

export type RunState = 'running' | 'cancelling' | 'succeeded' | 'failed' | 'cancelled';

export interface RunHeading extends Call {
  id: string;
  state: RunState;
  /** In milliseconds since 1970. */
  startedAt: number;
  endedAt?: number;
}

export interface Run extends RunHeading {
  /** In the order of their first start. The time of a step inside another counts for it alone. */
  steps: { name: string; seconds: number }[];
  step?: string;
  progress?: Progress;
  question?: string;
  notes: string[];
  error?: string;
  outcome?: Outcome;
  /** What it printed in place of an outcome: rows, or plans. */
  printed: string;
  /** In its own folder, by their paths there. */
  files: StoredFile[];
}

export const isActive = ({ state }: RunHeading): boolean => state === 'running' || state === 'cancelling';

/** The parameters that name what a command writes. */
export const OUTPUTS = ['out', 'file'];
/** Stands for a secret in a stored call. */
export const HIDDEN = '…';
