import { createMatcher } from '../../src/matching/matcher.ts';
import type { MatcherOptions } from '../../src/matching/options.ts';
import { Network } from '../../src/network/network.ts';
import { keepWithinAddresses } from '../../src/pipe/address-space.ts';
import { defineUdf } from '../../src/pipe/udf.ts';
import { MATCHED_CELLS, matchedRows, POINT_CELLS, traceOf } from './matched-rows.ts';

/** Matches each trip on the network that was shipped whole. */
export default defineUdf({
  name: 'match',
  inputs: { points: POINT_CELLS },
  orderBy: { points: 'seq' },
  outputs: MATCHED_CELLS,
  start(options: MatcherOptions, readFile) {
    keepWithinAddresses();
    const matcher = createMatcher(Network.fromBytes(readFile('network')), options);
    return ({ points }) => matchedRows(points, () => matcher.match(traceOf(points)));
  },
});
