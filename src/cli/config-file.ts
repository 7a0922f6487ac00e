import { readFileSync } from 'node:fs';
import { loadJobs } from '../../jobs/index.ts';
import { InputError } from '../errors.ts';
import { commonOptions } from '../job/common-options.ts';
import type { Job } from '../job/job.ts';
import { type Flag, flagsOf } from './flags.ts';
import { loadServers } from './servers.ts';

/** Flags whose meaning depends on the command. */
const SEVERAL_MEANINGS = 'min-points window method interval within support confidence from max-length';

type Entries = [key: string, value: unknown][];

/**
 * The values that a JSON or YAML file has for a command's flags. One file can serve several commands: a bare name holds
 * for all that have the flag, and a section for its command and for those that run it as a part.
 */
export async function readConfigFile(
  path: string,
  command: Pick<Job, 'command' | 'parts'>,
  flags: Flag[],
  note: (text: string) => void,
): Promise<Record<string, unknown>> {
  const entries = await readEntries(path);
  const find = (key: string, among: Flag[]): Flag | undefined =>
    among.find(({ flag, parameter }) => [flag, parameter].includes(key.replace(/^--/, '')));
  const isPlain = entries.every(([key, value]) => find(key, flags) && !isSection(value));
  const jobs = isPlain ? [] : [...(await loadJobs()), ...(await loadServers())];
  const jobOf = ([key, value]: Entries[number]): Pick<Job, 'command' | 'parameters'> | undefined =>
    isSection(value) || value === '' ? jobs.find((job) => job.command === key.replace('-', ' ')) : undefined;

  const chosen = new Map<Flag, { value: unknown; isBare: boolean }>();
  for (const [key, value] of entries.filter((entry) => !jobOf(entry))) {
    const flag = find(key, flags);
    if (flag) chosen.set(flag, { value, isBare: true });
    else if (!find(key, [commonOptions, ...jobs.map((job) => job.parameters)].flatMap(flagsOf))) {
      throw new InputError(`--config ${path}: no command has a flag --${key}. See: tragitto --help`);
    }
  }
  const order = [...(command.parts ?? []), command.command];
  const sections = entries.flatMap((entry) =>
    jobOf(entry) ? [{ job: jobOf(entry)!, values: entry[1] as object }] : [],
  );
  for (const { job, values } of sections.sort((a, b) => order.indexOf(a.job.command) - order.indexOf(b.job.command))) {
    for (const [key, value] of Object.entries(values)) {
      const flag = order.includes(job.command) ? find(key, flags) : undefined;
      if (flag) chosen.set(flag, { value, isBare: false });
      else if (!find(key, [commonOptions, job.parameters].flatMap(flagsOf)) && key !== 'json' && key !== 'debug') {
        throw new InputError(`--config ${path}: ${job.command} has no --${key}. See: tragitto ${job.command} --help`);
      }
    }
  }

  const values: Record<string, unknown> = {};
  for (const [{ flag, parameter, description, isSwitch }, { value, isBare }] of chosen) {
    if (isBare && SEVERAL_MEANINGS.split(' ').includes(flag)) {
      note(
        `--config ${path}: ${flag} means something else to other commands. Here it is: ${description}. ` +
          `To keep it to one command, put it in a section such as "${command.command}:".`,
      );
    }
    values[parameter] = isSwitch && /^(true|false)$/.test(String(value)) ? value === 'true' : value;
  }
  return values;
}

function isSection(value: unknown): boolean {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

async function readEntries(path: string): Promise<Entries> {
  const { parse } = await import('yaml');
  let content: unknown;
  try {
    // Read as text, like flags, so that a name such as 007 stays as typed.
    content = parse(readFileSync(path, 'utf8'), { schema: 'failsafe' }) ?? {};
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new InputError(`--config ${path}: ${code === 'ENOENT' ? 'no such file' : message.split(/:?\n/)[0]}.`);
  }
  if (isSection(content)) return Object.entries(content as object);
  throw new InputError(`--config ${path}: expected flags and their values, such as "time-zone: Europe/Rome".`);
}
