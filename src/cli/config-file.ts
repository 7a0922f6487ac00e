import { readFileSync } from 'node:fs';
import { commonOptions } from '../job/common-options.ts';
import { InputError } from '../errors.ts';
import { loadJobs } from '../../jobs/index.ts';
import { type Flag, flagsOf } from './flags.ts';

/** The values that a JSON or YAML file has for these flags. One file can serve several commands. */
export async function readConfigFile(path: string, flags: Flag[]): Promise<Record<string, unknown>> {
  const { parse } = await import('yaml');
  let content: unknown;
  try {
    // Read as text, like flags, so that a name such as 007 stays as typed.
    content = parse(readFileSync(path, 'utf8'), { schema: 'failsafe' }) ?? {};
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new InputError(`--config ${path}: ${code === 'ENOENT' ? 'no such file' : message.split(/:?\n/)[0]}.`);
  }
  if (typeof content !== 'object' || Array.isArray(content)) {
    throw new InputError(`--config ${path}: expected flags and their values, such as "time-zone: Europe/Rome".`);
  }
  const values: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(content as object)) {
    const isNamed = (flag: Flag): boolean => [flag.flag, flag.parameter].includes(key.replace(/^--/, ''));
    const flag = flags.find(isNamed);
    if (flag) {
      values[flag.parameter] = flag.isSwitch && /^(true|false)$/.test(value) ? value === 'true' : value;
    } else if (![commonOptions, ...(await loadJobs()).map((job) => job.parameters)].flatMap(flagsOf).some(isNamed)) {
      throw new InputError(`--config ${path}: no command has a flag --${key}. See: tragitto --help`);
    }
  }
  return values;
}
