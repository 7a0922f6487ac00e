import type { MatcherOptions } from '../../../src/matching/options.ts';
import type { Profile } from '../../../src/network/road.ts';
import { defineUdf } from '../../../src/pipe/udf.ts';
import { createCutter, type Layout } from '../../../src/matching/tiles/cutter.ts';
import { POINT_CELLS } from '../matched-rows.ts';

/** Cuts each trip into pieces, and names the grid cells whose roads they need. */
export default defineUdf({
  name: 'tile-cut',
  inputs: { points: POINT_CELLS },
  orderBy: { points: 'seq' },
  outputs: {
    pieces: { share: 'int', batch: 'int', position: 'int', packed: 'ascii' },
    cells: { share: 'int', cell: 'bigint' },
  },
  start({ layout, options, profile }: { layout: Layout; options: MatcherOptions; profile: Profile }) {
    const cut = createCutter(layout, options, profile);
    return ({ points }, tripId) => {
      const { seq, ts, lat, lon, accuracy_m, speed_mps, heading_deg } = points;
      const trip = { seq, time: ts, lat, lon, accuracyM: accuracy_m, speedMps: speed_mps, headingDeg: heading_deg };
      const { pieces, cells } = cut(tripId ?? '', trip);
      return {
        pieces: {
          share: pieces.map((piece) => piece.share),
          batch: pieces.map((piece) => piece.batch),
          position: pieces.map((piece) => piece.from),
          packed: pieces.map((piece) => piece.packed),
        },
        cells: { share: cells.map(({ share }) => share), cell: cells.map(({ cell }) => cell) },
      };
    };
  },
});
