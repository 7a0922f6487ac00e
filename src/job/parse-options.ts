import type { z } from 'zod';
import { InputError } from '../errors.ts';
import { flagOf } from './parameters.ts';

/** Checks options against a schema. A wrong one gives a sentence that names its flag. */
export function parseOptions<Schema extends z.ZodObject>(
  schema: Schema,
  given: Record<string, unknown>,
  command: string,
): z.output<Schema> {
  const result = schema.safeParse(given);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const name = String(issue.path[0] ?? '');
  const help = `See: tragitto ${command} --help`;
  if (issue.code === 'unrecognized_keys') throw new InputError(`${command} has no --${flagOf(issue.keys[0])}. ${help}`);
  if (!name) throw new InputError(`${issue.message}. ${help}`);
  if (given[name] === undefined && issue.code !== 'custom')
    throw new InputError(`${command} needs --${flagOf(name)}. ${help}`);
  const expected = issue.code === 'invalid_value' ? `expected one of ${issue.values.join(', ')}` : issue.message;
  // These two may hold secrets.
  const shown = ['remote', 'conf'].includes(name) || given[name] === undefined ? '' : ` ${JSON.stringify(given[name])}`;
  throw new InputError(`--${flagOf(name)}${shown}: ${expected}. ${help}`);
}
