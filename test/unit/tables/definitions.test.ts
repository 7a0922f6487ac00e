import { expect, test } from '@jest/globals';
import { readFileSync } from 'node:fs';
import { packageFile } from '../../../src/package-files.ts';
import { quoteName, quoteText } from '../../../src/connect/index.ts';
import { definitionOf, tableNames } from '../../../src/tables/definitions.ts';

test.each(tableNames())('%s has a format version and a comment on every column', (table) => {
  const { format, columns } = definitionOf(table);
  expect(format).toBeGreaterThanOrEqual(1);
  expect(columns.filter(({ comment }) => comment !== '')).toHaveLength(
    readFileSync(packageFile('hive-ddl', `${table}.hql`), 'utf8').match(/^ +\S/gm).length,
  );
});

test('names and texts cannot end their quotes', () => {
  expect(quoteName('a`b')).toBe('`a``b`');
  expect(quoteText(String.raw`it's \ $`)).toBe(String.raw`'it\'s \\ \u0024'`);
});
