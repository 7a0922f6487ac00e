import { expect, test } from '@jest/globals';
import { existsSync } from 'node:fs';
import { packageFile, VERSION } from '../../src/package-files.ts';

test('finds the files and the version of the package', () => {
  expect(existsSync(packageFile('LICENSE'))).toBe(true);
  expect(VERSION).toMatch(/^\d+\.\d+\.\d+/);
});
