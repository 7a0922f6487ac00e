import { defineUdf } from '../../../src/pipe/udf.ts';
import { Bundle } from './bundle.ts';
import { type JoinSetting, LATTICE_CELLS } from './cells.ts';
import { RowCollector } from './collect-rows.ts';
import { MATCHED_CELLS } from '../matched-rows.ts';

const OUTPUTS = {
  trips: { trip_id: 'string', ...MATCHED_CELLS.trips },
  edges: { trip_id: 'string', ...MATCHED_CELLS.edges },
  points: { trip_id: 'string', ...MATCHED_CELLS.points },
} as const;

/** Decodes each trip of a bundle from its rows of `neighbours` and `paths`. */
export default defineUdf({
  name: 'match-join',
  inputs: LATTICE_CELLS,
  orderBy: { points: 'seq' },
  outputs: OUTPUTS,
  start: (setting: JoinSetting) => (lattices) => {
    const trips = new RowCollector(OUTPUTS.trips);
    const edges = new RowCollector(OUTPUTS.edges);
    const points = new RowCollector(OUTPUTS.points);
    for (const [trip_id, rows] of new Bundle(lattices).match(setting)) {
      trips.add(rows.trips, { trip_id });
      edges.add(rows.edges, { trip_id });
      points.add(rows.points, { trip_id });
    }
    return { trips: trips.rows, edges: edges.rows, points: points.rows };
  },
});
