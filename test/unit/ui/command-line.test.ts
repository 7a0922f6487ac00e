import { expect, test } from '@jest/globals';
import { execFileSync } from 'node:child_process';
import { loadJobs } from '../../../jobs/index.ts';
import { parseCall } from '../../../src/cli/parse-call.ts';
import { argumentsOf, commandLine } from '../../../src/ui/command-line.ts';
import { loadForms, withoutSecrets } from '../../../src/ui/forms.ts';

const forms = await loadForms();
const formOf = (name) => forms.find(({ command }) => command === name);
const AWKWARD = ['plain', '--json', '-8.6,41', `it's "$HOME" \`id\`; a=b`, 'true', '007'];

test('every job has a form with all its flags', async () => {
  for (const { command, parameters } of await loadJobs()) {
    expect(formOf(command).fields.map(({ parameter }) => parameter)).toEqual(Object.keys(parameters.shape));
  }
});

test.each(AWKWARD)('%s reaches the command as it was typed, in any field', async (text) => {
  for (const form of ['match', 'export', 'import pings', 'sql'].map(formOf)) {
    const fields = [...form.fields, ...form.common];
    const filled = (value) =>
      Object.fromEntries(fields.map((field) => [field.parameter, field.isSwitch || value(field)]));
    const args = argumentsOf(
      form,
      filled(({ repeatable }) => (repeatable ? `${text}\n\n${text}` : text)),
    );
    expect((await parseCall(args)).values).toEqual(filled(({ repeatable }) => (repeatable ? [text, text] : text)));
  }
});

test('a shell reads the shown command as those arguments', () => {
  const values = { source: AWKWARD.slice(3).join('\n'), crs: '*', append: true, unknown: 'x' };
  const words = execFileSync('sh', [
    '-c',
    `tragitto() { printf '%s\\n' "$@"; }; ${commandLine(formOf('import pings'), values)}`,
  ]);
  expect(String(words).trimEnd().split('\n')).toEqual([
    'import',
    'pings',
    ...AWKWARD.slice(3),
    '--crs',
    '*',
    '--append',
  ]);
});

test('secrets, and whom to forget, are not kept', () => {
  const values = {
    object: 'van 7',
    remote: 'sc://h:1/;token=abc;use_ssl=true',
    conf: 'a=b\nspark.hadoop.fs.s3a.secret.key=xyz',
  };
  expect(withoutSecrets(formOf('forget'), values)).toEqual({
    object: '…',
    remote: 'sc://h:1/;token=…;use_ssl=true',
    conf: 'a=b\nspark.hadoop.fs.s3a.secret.key=…',
  });
});
