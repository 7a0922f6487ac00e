import { expect, test } from '@jest/globals';
import { matchedRows } from '../../../udfs/match/matched-rows.ts';

test('a trip that makes the matcher throw gets a status, and so does each of its pings', () => {
  const rows = matchedRows({ seq: Float64Array.of(0, 1), ts: Float64Array.of(5, 6) }, () => {
    throw new Error('no such luck');
  });
  expect(rows.trips).toMatchObject({ status: ['failed'], error: ['no such luck'] });
  expect(rows.points).toMatchObject({ status: ['failed', 'failed'], edge_id: [null, null] });
});
