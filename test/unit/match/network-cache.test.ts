import { afterAll, expect, test } from '@jest/globals';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { cachedNetwork } from '../../../jobs/match/network-cache.ts';
import { NetworkBuilder } from '../../../src/network/builder.ts';
import { scratchFolder } from '../../support/scratch.ts';

const scratch = scratchFolder();
const before = process.env.XDG_CACHE_HOME;
afterAll(() => (before === undefined ? delete process.env.XDG_CACHE_HOME : (process.env.XDG_CACHE_HOME = before)));

/** Gives whether the network had to be compiled. */
async function compiles(key) {
  let isCompiled = false;
  const network = await cachedNetwork(key, async () => {
    isCompiled = true;
    const builder = new NetworkBuilder('car');
    builder.addEdge({ edgeId: key, source: 'a', target: 'b', oneway: false, line: [9, 45, 9.001, 45] });
    return builder.build();
  });
  expect(network.edgeId(0)).toBe(key);
  return isCompiled;
}

test('a network is compiled once, and again if its file is damaged', async () => {
  process.env.XDG_CACHE_HOME = scratch.path('damaged');
  expect([await compiles('a'), await compiles('a')]).toEqual([true, false]);
  const file = scratch.path(`damaged/tragitto/networks/${readdirSync(scratch.path('damaged/tragitto/networks'))}`);
  writeFileSync(file, readFileSync(file).fill(7, 200, 210));
  expect([await compiles('a'), await compiles('a')]).toEqual([true, false]);
});

test('three networks are kept, and other files are left alone', async () => {
  process.env.XDG_CACHE_HOME = scratch.path('full');
  scratch.write('full/tragitto/networks/notes.txt', 'mine');
  for (const key of 'abcde') await compiles(key);
  const names = readdirSync(scratch.path('full/tragitto/networks'));
  expect([names.length, names.includes('notes.txt')]).toEqual([4, true]);
});

test('a cache that cannot be written is done without', async () => {
  process.env.XDG_CACHE_HOME = scratch.write('a-file', '');
  expect([await compiles('a'), await compiles('a')]).toEqual([true, true]);
});
