import { expect, test } from '@jest/globals';
import { formatTable } from '../../../src/job/wording.ts';

test('a table lines up with wide characters and combining accents', () => {
  const rows = [
    ['海淀区', 195],
    ['Citta\u0300', 7],
    ['Duomo 1', 42],
  ];
  expect(formatTable(['zone', 'pings'], rows)).toEqual([
    'zone     pings',
    '海淀区     195',
    'Citta\u0300        7',
    'Duomo 1     42',
  ]);
});
