import { test } from '@jest/globals';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const folder = fileURLToPath(new URL('../../../shared/data/', import.meta.url));
const present = existsSync(folder);
if (!present) process.stderr.write('Skipping the tests on public data sets: ../shared/data is absent.\n');

/** The path of a public data set that may not be redistributed. */
export const sharedData = (path) => folder + path;

/** `test`, skipped where the public data sets are absent. */
export const testOnSharedData = present ? test : test.skip;
