import { expect, test } from '@jest/globals';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { references } from '../../scripts/references.ts';
import { packageFile } from '../../src/package-files.ts';

test('the references are those of the code: run make docs', async () => {
  for (const [name, text] of Object.entries(await references())) {
    expect(readFileSync(packageFile('docs', name), 'utf8')).toBe(text);
  }
});

test('every link of the manual leads to a file', () => {
  const pages = readdirSync(packageFile('docs')).filter((name) => name.endsWith('.md'));
  const targets = [packageFile('README.md'), ...pages.map((name) => packageFile('docs', name))].flatMap((page) =>
    [...readFileSync(page, 'utf8').matchAll(/\]\((?!https?:)([^)#]+)/g)].map((link) => join(dirname(page), link[1])),
  );
  expect(targets.length).toBeGreaterThan(20);
  expect(targets.filter((path) => !existsSync(path))).toEqual([]);
});
