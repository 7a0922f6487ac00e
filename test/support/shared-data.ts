import { test } from '@jest/globals';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const folder = fileURLToPath(new URL('../../../shared/data/', import.meta.url));
export const hasSharedData = existsSync(folder);
if (!hasSharedData) process.stderr.write('Skipping the tests on public data sets: ../shared/data is absent.\n');

/** The path of a public data set that may not be redistributed. Where the folder is there, the file must be too. */
export function sharedData(path) {
  if (hasSharedData && !existsSync(folder + path)) throw new Error(`../shared/data has no ${path}.`);
  return folder + path;
}

/** `test`, skipped where the public data sets are absent. */
export const testOnSharedData = hasSharedData ? test : test.skip;
