import { execFileSync } from 'node:child_process';
import { expect, test } from '@jest/globals';
import { bestRow, commandLine } from '../../../src/job/sweeps/closing.ts';
import { gridOf } from '../../../src/job/sweeps/grid.ts';

test('a grid has each combination once, and null for a list left out', () => {
  expect(gridOf({ alpha: [4, 7, 4], beta: undefined, tau: [100, 200] })).toEqual([
    { alpha: 4, beta: null, tau: 100 },
    { alpha: 4, beta: null, tau: 200 },
    { alpha: 7, beta: null, tau: 100 },
    { alpha: 7, beta: null, tau: 200 },
  ]);
});

test('a grid past the limit is refused before it is built', () => {
  const many = Array.from({ length: 1000 }, (_, i) => i);
  expect(gridOf({ many })).toHaveLength(1000);
  expect(() => gridOf({ a: many, b: many, c: many })).toThrow(/1,000,000,000 settings.* 1,000 at most/);
});

test('later scores settle ties, then the order; a row without scores cannot win', () => {
  const rows = [{ scores: undefined }, { scores: [1, 9] }, { scores: [2, 0] }, { scores: [2, 1] }, { scores: [2, 1] }];
  expect(bestRow(rows, (row) => row.scores)).toBe(rows[3]);
  expect(bestRow(rows.slice(0, 1), (row) => row.scores)).toBeUndefined();
});

test('the command survives a shell', () => {
  const warehouse = `my "data" $HOME it's; here`;
  const line = commandLine('match', { minPoints: 0, tau: null, otherSites: true, fresh: false, warehouse });
  const words = execFileSync('sh', ['-c', `printf '%s\\n' ${line}`], { encoding: 'utf8' })
    .trimEnd()
    .split('\n');
  expect(words).toEqual(['tragitto', 'match', '--min-points', '0', '--other-sites', '--warehouse', warehouse]);
});
