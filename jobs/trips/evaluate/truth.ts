import { col, type DataFrame } from '../../../src/connect/index.ts';
import { InputError } from '../../../src/errors.ts';
import { type Fields, names } from '../../../src/formats/records/fields.ts';
import type { JobContext } from '../../../src/job/context.ts';
import { formatCount } from '../../../src/job/wording.ts';
import { importRecords } from '../../import/shared/import-records.ts';

const TRUTH_FIELDS = {
  trip_id: { type: 'text', required: true, names: names('trip, trajectory id, track id') },
  seq: { type: 'number', required: true, names: names('sequence, order, position, index') },
  edge_id: { type: 'text', required: true, names: names('edge, link id, segment id') },
  forward: { type: 'boolean', required: true, names: names('is forward, traversed forward') },
} as const satisfies Fields;

export const TRUTH_HELP = 'The true routes: a file with trip_id, seq, edge_id and forward';

/** The true routes, a row for each passage: `trip_id, seq, edge_id, forward`. */
export async function readTruth(context: JobContext, file: string): Promise<DataFrame> {
  const roads = await context.tables.read('road_edges');
  const rows = await importRecords(context, 'true passages', TRUTH_FIELDS, { source: [file] });
  const truth = rows.select('trip_id', 'seq', 'edge_id', { forward: col('forward').eq(1) });
  const unknown = truth.join(roads, ['edge_id'], 'anti');
  const [first] = await context.collect<{ trip_id: string; edge_id: string }>(
    unknown.orderBy('trip_id', 'seq').limit(1),
  );
  if (first) {
    throw new InputError(
      `${file}: ${formatCount(await unknown.count())} rows name edges that are not in road_edges, such as edge ` +
        `${first.edge_id} of trip ${first.trip_id}. Import the roads that these routes refer to.`,
    );
  }
  return truth;
}
