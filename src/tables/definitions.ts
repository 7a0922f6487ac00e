import { readdirSync, readFileSync } from 'node:fs';
import { packageFile } from '../package-files.ts';

/** A table as its file in hive-ddl/ declares it. */
export interface TableDefinition {
  name: string;
  comment: string;
  format: number;
  columns: { name: string; type: string; comment: string }[];
  /** The command that makes it, from the file's first line: `-- Written by: tragitto segment`. */
  writtenBy: string;
  /** The CREATE statement, for a table of any name. */
  create(qualifiedName: string): string;
}

export const FORMAT_PROPERTY = 'tragitto.format';

const TEXT = String.raw`'((?:[^'\\]|\\.)*)'`;
const COLUMN = new RegExp(String.raw`^ +\x60?(\w+)\x60? +(\S.*?) +COMMENT ${TEXT},?$`, 'gm');
const unescape = (text: string): string => text.replace(/\\(.)/g, '$1');

export function tableNames(): string[] {
  return readdirSync(packageFile('hive-ddl'))
    .filter((file) => file.endsWith('.hql'))
    .map((file) => file.slice(0, -'.hql'.length));
}

export function definitionOf(name: string): TableDefinition {
  const text = readFileSync(packageFile('hive-ddl', `${name}.hql`), 'utf8');
  const part = (pattern: RegExp): string => {
    const found = pattern.exec(text);
    if (!found) throw new Error(`hive-ddl/${name}.hql has nothing like ${pattern}.`);
    return found[1];
  };
  const body = part(new RegExp(String.raw`^CREATE TABLE ${name} (\([^]*\));\s*$`, 'm'));
  return {
    name,
    comment: unescape(part(new RegExp(`^COMMENT ${TEXT}$`, 'm'))),
    format: Number(part(/'tragitto\.format' = '(\d+)'/)),
    columns: [...body.matchAll(COLUMN)].map((m) => ({ name: m[1], type: m[2], comment: unescape(m[3]) })),
    writtenBy: part(/^-- Written by: (.+)$/m),
    create: (qualifiedName) => `CREATE TABLE ${qualifiedName} ${body}`,
  };
}
