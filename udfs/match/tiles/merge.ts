import { defineUdf } from '../../../src/pipe/udf.ts';
import { mergePieces } from '../../../src/matching/tiles/merge.ts';
import { unpackResult } from '../../../src/matching/tiles/packed-piece.ts';
import { MATCHED_CELLS, matchedRows } from '../matched-rows.ts';

/** Sews the matched pieces of each trip together. */
export default defineUdf({
  name: 'tile-merge',
  inputs: { pieces: { position: 'int', packed: 'ascii' } },
  orderBy: { pieces: 'position' },
  outputs: MATCHED_CELLS,
  start: (_parameters: null) => (group) => {
    const pieces = group.pieces.packed.map((text) => unpackResult(text!));
    const last = pieces[pieces.length - 1];
    const [seq, ts] = [0, 0].map(() => new Float64Array(last.from + last.seq.length));
    for (const piece of pieces) {
      seq.set(piece.seq, piece.from);
      ts.set(piece.time, piece.from);
    }
    return matchedRows({ seq, ts }, () => {
      const failed = pieces.find(({ error }) => error !== '');
      if (failed) throw new Error(failed.error);
      return mergePieces(pieces);
    });
  },
});
