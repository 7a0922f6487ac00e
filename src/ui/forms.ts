import { loadJobs } from '../../jobs/index.ts';
import { commonFlags, flagsOf } from '../cli/flags.ts';
import { sparkCommands } from '../cli/spark-command.ts';
import type { Job } from '../job/job.ts';
import { type Form, HIDDEN, type Values } from './protocol.ts';

/** A form, and what only the server needs to know of its command. */
export type KnownForm = Form & Pick<Job, 'unrecorded'>;

/** One for each command that ends by itself, made from its schema. */
export async function loadForms(): Promise<KnownForm[]> {
  return [...(await loadJobs()), ...sparkCommands].map((command) => ({
    command: command.command,
    describe: command.describe,
    fields: flagsOf(command.parameters),
    common: commonFlags(command),
    positionals: command.positionals ?? [],
    unrecorded: command.unrecorded,
  }));
}

/** The values of the form's own flags, as they may be kept on the disk. */
export function withoutSecrets(form: KnownForm, values: Values): Values {
  const hide = (name: string, value: string): string => {
    if (form.unrecorded?.includes(name)) return HIDDEN;
    if (name === 'remote') return value.replace(/(;token=)[^;]*/gi, `$1${HIDDEN}`);
    return name === 'conf'
      ? value.replace(/^([^=\n]*(secret|password|token|key|credential)[^=\n]*=).*/gim, `$1${HIDDEN}`)
      : value;
  };
  return Object.fromEntries(
    [...form.fields, ...form.common].flatMap(({ parameter }) => {
      const value = values[parameter];
      return value ? [[parameter, value === true ? value : hide(parameter, value)]] : [];
    }),
  );
}
