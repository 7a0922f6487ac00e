import { expect, test } from '@jest/globals';
import { spawnSync } from 'node:child_process';
import { loadJobs } from '../../jobs/index.ts';
import { flagsOf } from '../../src/cli/flags.ts';
import { cliOptions } from '../../src/cli/parse-call.ts';
import { sparkCommands } from '../../src/cli/spark-command.ts';
import * as library from '../../src/index.ts';
import { commonOptions } from '../../src/job/common-options.ts';
import { packageFile } from '../../src/package-files.ts';
import { definitionOf } from '../../src/tables/definitions.ts';
import { COMMANDS, COMMON_FLAGS, EXPORTS, STATUSES, SUMMARIES, TABLES, TYPES, words } from '../support/released.ts';
import { scratchFolder } from '../support/scratch.ts';

const scratch = scratchFolder();
const commands = [...(await loadJobs()), ...sparkCommands];

/** Each flag, and each of its choices, as the list of what is released writes them. */
function offered(...schemas) {
  return schemas
    .flatMap(flagsOf)
    .flatMap(({ flag, hint = '' }) => [`--${flag}`, ...hint.split('|').map((choice) => `--${flag}=${choice}`)]);
}

function promised(flags) {
  return words(flags)
    .filter((word) => word.startsWith('--'))
    .flatMap((word) => {
      const [flag, choices] = word.split('=');
      return choices ? choices.split('|').map((choice) => `${flag}=${choice}`) : [flag];
    });
}

test('the package keeps its exports', () => {
  expect(Object.keys(library)).toEqual(expect.arrayContaining(words(EXPORTS)));
});

test('every command keeps the common flags', () => {
  expect(offered(commonOptions, cliOptions)).toEqual(expect.arrayContaining(promised(COMMON_FLAGS)));
});

test.each(Object.entries(COMMANDS))('%s keeps its arguments, flags and choices', (name, flags) => {
  const { parameters, positionals = [] } = commands.find(({ command }) => command === name);
  expect(offered(parameters)).toEqual(expect.arrayContaining(promised(flags)));
  const released = words(flags).filter((word) => !word.startsWith('--'));
  expect(positionals.slice(0, released.length).map((word) => word.toUpperCase())).toEqual(released);
  const required = flagsOf(parameters).filter((flag) => flag.required && !positionals.includes(flag.parameter));
  expect(promised(flags)).toEqual(expect.arrayContaining(required.map(({ flag }) => `--${flag}`)));
});

test.each(Object.entries(TABLES))('%s keeps its columns, their types and their order', (table, columns) => {
  const now = definitionOf(table).columns.map(({ name, type }) => `${name}:${type.replace(/[ `]/g, '')}`);
  expect(now.slice(0, words(columns).length)).toEqual(words(columns));
  expect(definitionOf(table).format > 1).toBe(now.length > words(columns).length);
});

test('the exported types and the summaries keep their fields', () => {
  const has = (type, fields) =>
    words(fields).map(
      (path) =>
        `export type ${`${type}_${path}`.replace(/\W/g, '_')} = ${path.split('.').reduce((owner, field) => `Field<${owner}, '${field}'>`, type)};`,
    );
  const program = [
    `import type * as tragitto from ${JSON.stringify(packageFile('dist', 'src', 'index.js'))};`,
    'type Item<T> = NonNullable<T> extends readonly (infer I)[] ? I : NonNullable<T>;',
    'type Field<T, Name extends keyof Item<T>> = Item<T>[Name];',
    ...Object.entries(TYPES).flatMap(([type, fields]) => has(`tragitto.${type}`, fields)),
    ...Object.entries(SUMMARIES).flatMap(([job, fields]) => has(`Awaited<ReturnType<typeof tragitto.${job}>>`, fields)),
    ...Object.entries(STATUSES).map(
      ([type, values]) => `export const all${type}: tragitto.${type}[] = ${JSON.stringify(words(values))};`,
    ),
  ];
  const types = ['--typeRoots', packageFile('node_modules', '@types'), '--types', 'node'];
  const flags = ['--noEmit', '--strict', '--skipLibCheck', '--module', 'nodenext', ...types];
  scratch.write('program.mts', program.join('\n'));
  const checked = spawnSync(packageFile('node_modules', '.bin', 'tsc'), [...flags, 'program.mts'], {
    cwd: scratch.folder,
    encoding: 'utf8',
  });
  expect([checked.stdout, checked.status]).toEqual(['', 0]);
});
