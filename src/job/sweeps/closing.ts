import { commonOptions } from '../common-options.ts';
import type { JobContext } from '../context.ts';
import { flagOf } from '../parameters.ts';
import { formatTable } from '../wording.ts';

type Cell = string | number | null;
/** Parameters by name. Those that are null, undefined or false are left out. */
export type Flags = Record<string, string | number | boolean | null | undefined>;

export interface Closing<Row> {
  /** By heading. A column that is null throughout is left out. */
  columns: Record<string, (row: Row) => Cell>;
  /** The rows that can win, each with its scores: the highest wins, and later scores settle ties. */
  scores(row: Row): number[] | undefined;
  /** What the winner is best at: `conformity`. */
  criterion: string;
  /** The job that runs one setting, and its flags for a row. */
  command: string;
  flags(row: Row): Flags;
}

/** Ends a sweep with its table and the best setting as a command. Gives both, for the summary. */
export function closeSweep<Row>(
  context: JobContext,
  rows: Row[],
  closing: Closing<Row>,
): { settings: Row[]; best: Row | null; command: string | null } {
  const best = bestRow(rows, closing.scores) ?? null;
  const columns = Object.entries(closing.columns).filter(([, cell]) => rows.some((row) => cell(row) !== null));
  context.say(
    ...formatTable(
      [...columns.map(([heading]) => heading), ''],
      rows.map((row) => [...columns.map(([, cell]) => cell(row) ?? '–'), row === best ? 'best' : '']),
    ),
  );
  const command = best && commandLine(closing.command, { ...closing.flags(best), ...placeFlags(context) });
  if (command) context.say('', `The best by ${closing.criterion}:`, `  ${command}`);
  return { settings: rows, best, command };
}

/** Of rows that tie, the first. */
export function bestRow<Row>(rows: Row[], scores: (row: Row) => number[] | undefined): Row | undefined {
  const scored = rows.flatMap((row) => {
    const values = scores(row);
    return values ? [{ row, values }] : [];
  });
  return scored.sort((a, b) => b.values.map((value, i) => value - a.values[i]).find(Boolean) ?? 0)[0]?.row;
}

/** A command for a POSIX shell. */
export function commandLine(command: string, flags: Flags): string {
  const words = Object.entries(flags).flatMap(([name, value]) => {
    if (value === null || value === undefined || value === false) return [];
    return value === true ? [`--${flagOf(name)}`] : [`--${flagOf(name)}`, shellWord(String(value))];
  });
  return ['tragitto', command, ...words].join(' ');
}

function shellWord(text: string): string {
  return /^[\w.,:/@+-]+$/.test(text) ? text : `'${text.replaceAll("'", String.raw`'\''`)}'`;
}

/** The flags that lead to the same tables. `--remote` and `--conf` stay out: they may hold secrets. */
function placeFlags({ options }: JobContext): Flags {
  const defaults = commonOptions.parse({});
  const names = ['database', 'warehouse', 'master', 'timeZone'] as const;
  return Object.fromEntries(names.map((name) => [name, options[name] === defaults[name] ? null : options[name]]));
}
