// The two pages of the manual that are made from the code.
import { commonOptions } from '../src/job/common-options.ts';
import { type Flag, flagsOf } from '../src/cli/flags.ts';
import { cliOptions, type Command, loadCommands } from '../src/cli/parse-call.ts';
import { definitionOf, tableNames } from '../src/tables/definitions.ts';

const NOTICE = '<!-- Made by `make docs`. Change the source, not this page. -->';

function table(header: string[], rows: string[][]): string {
  const line = (cells: string[]): string => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return [header, header.map(() => '---'), ...rows].map(line).join('\n');
}

function flagTable(flags: Flag[], positionals: string[] = []): string {
  const rows = flags.map(({ parameter, flag, description, hint, repeatable, required, defaultText }) => [
    positionals.includes(parameter) ? `\`${flag.toUpperCase()}\`` : `\`--${flag}\``,
    [hint, repeatable && 'repeatable', required && 'required'].filter(Boolean).join('; '),
    defaultText ?? '',
    description,
  ]);
  return rows.length > 0 ? table(['flag', 'value', 'default', 'meaning'], rows) : '';
}

function commandSection({ command, describe, parameters, positionals, examples = [] }: Command): string[] {
  const shown = examples.map((example) => `    ${example}`).join('\n');
  return [`## ${command}`, `${describe}.`, shown, flagTable(flagsOf(parameters), positionals)];
}

const page = (blocks: string[]): string => `${[NOTICE, ...blocks].filter(Boolean).join('\n\n')}\n`;

async function commandsPage(): Promise<string> {
  return page([
    '# Commands',
    'Lengths are metres, durations seconds and speeds metres a second; `500m`, `2km`, `5min`, `2h` and `20km/h` are\n' +
      'understood too. Results go to standard output, progress and notes to standard error. The exit status is 0 when\n' +
      'done, 1 on a failure, 2 for a wrong call or input, and 130 after Ctrl-C.',
    '## Flags of every command',
    flagTable([...flagsOf(commonOptions), ...flagsOf(cliOptions)]),
    ...(await loadCommands()).flatMap(commandSection),
  ]);
}

function tablesPage(): string {
  const sections = tableNames()
    .map(definitionOf)
    .flatMap(({ name, comment, format, writtenBy, columns, dailyColumns }) => [
      `## ${name}`,
      `${comment}. Written by \`${writtenBy}\`. Format ${format}.`,
      table(
        ['column', 'type', 'meaning'],
        [...columns, ...dailyColumns].map((column) => [
          `\`${column.name}\``,
          `\`${column.type}\``,
          column.comment + (dailyColumns.includes(column) ? '. Only [by day](daily.md)' : ''),
        ]),
      ),
    ]);
  return page([
    '# Tables',
    'Parquet tables in the Hive metastore, declared in `hive-ddl/`. Instants are `TIMESTAMP`, coordinates WGS 84,\n' +
      'geometry WKT, and ids text. Weekdays run from 1 (Monday) to 7. The property `tragitto.format` holds a table’s\n' +
      'format version, and `tragitto.run` the `run_id` in `job_runs` that wrote it. Read tables by name: a table’s\n' +
      'folder changes each time it is replaced. [Queries](queries.md) has views and examples.',
    ...sections,
  ]);
}

export async function references(): Promise<Record<string, string>> {
  return { 'commands.md': await commandsPage(), 'tables.md': tablesPage() };
}
