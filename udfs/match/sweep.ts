import { defineUdf } from '../../src/pipe/udf.ts';
import { Bundle } from './join/bundle.ts';
import { type JoinSetting, LATTICE_CELLS } from './join/cells.ts';
import { RowCollector } from './join/collect-rows.ts';

/** `setting` is an index into the parameter `settings`. */
const OUTPUTS = {
  trips: { setting: 'int', parts: 'int', matched_points: 'int' },
  edges: { setting: 'int', trip_id: 'string', edge_id: 'string', flags: 'int' },
  times: { setting: 'int', seconds: 'fixed3' },
} as const;

/** Decoded first and thrown away, so that the first setting's time is not that of compiling the code. */
const WARM_UP_TRIPS = 300;

/** Decodes a bundle's lattices with each of several settings, and times each. */
export default defineUdf({
  name: 'sweep-join',
  inputs: LATTICE_CELLS,
  orderBy: { points: 'seq' },
  outputs: OUTPUTS,
  start:
    ({ settings, withEdges }: { settings: JoinSetting[]; withEdges: boolean }) =>
    (lattices) => {
      const bundle = new Bundle(lattices);
      const warmUp = bundle.match(settings[0]);
      for (let trip = 0; trip < WARM_UP_TRIPS; trip++) warmUp.next();

      const trips = new RowCollector(OUTPUTS.trips);
      const edges = new RowCollector(OUTPUTS.edges);
      const seconds = settings.map((values, setting) => {
        const startMs = performance.now();
        for (const [trip_id, rows] of bundle.match(values)) {
          trips.add(rows.trips, { setting });
          if (withEdges) edges.add(rows.edges, { setting, trip_id });
        }
        return (performance.now() - startMs) / 1000;
      });
      return { trips: trips.rows, edges: edges.rows, times: { setting: settings.map((_, i) => i), seconds } };
    },
});
