// The join plan on 20,000 simulated trips: its time from empty tables, and its agreement with broadcast.
import { formatCount, formatCounts, formatPercent, formatTable } from '../src/job/wording.ts';
import { timeCli } from './support/cli.ts';
import { workload } from './support/workloads.ts';

const TRIPS = 20_000;
const DATABASE = 'bench_join';

const cli = (...args: string[]) => timeCli(...args, '--database', DATABASE);

/** A hash of each trip's route. */
async function routes(): Promise<Map<string, string>> {
  const route = 'hex(bit_xor(xxhash64(seq, part, edge_id, forward)))';
  const { summary } = await cli('sql', `SELECT trip_id, ${route} AS route FROM matched_edges GROUP BY trip_id`);
  return new Map(summary.map((row: { trip_id: string; route: string }) => [row.trip_id, row.route]));
}

export async function run(): Promise<void> {
  const { name: title, folder } = await workload(TRIPS);
  console.log(title);
  await cli('import', 'roads', `${folder}/roads.csv.gz`); // New roads make both tables stale.
  await cli('import', 'pings', `${folder}/pings.csv.gz`);
  await cli('segment');

  const match = (plan: string) => cli('match', '--model', 'inverse-distance', '--plan', plan);
  const paths = await cli('paths', '--theta', '10', '--gamma', '500');
  const neighbours = await cli('neighbours', '--alpha', '7', '--tau', '100');
  const join = await match('join');
  const joined = await routes();
  const broadcast = await match('broadcast');
  const expected = await routes();

  const rows = Object.entries({
    paths,
    neighbours,
    'match --plan join': join,
    'match --plan broadcast': broadcast,
  }).map(([name, { seconds, workerMb, summary }]) => [name, seconds, workerMb, formatCounts(summary.output)]);
  console.log(formatTable(['command', 'seconds', 'worker MB', 'rows'], rows).join('\n'));
  console.log(`\njoin with both of its tables: ${(paths.seconds + neighbours.seconds + join.seconds).toFixed(1)} s`);
  console.log(`Seconds by step of match --plan join: ${JSON.stringify(join.summary.stepSeconds)}`);
  const differing = [...new Set([...joined.keys(), ...expected.keys()])].filter(
    (id) => joined.get(id) !== expected.get(id),
  );
  const same = TRIPS - differing.length;
  console.log(`The same route as broadcast: ${formatCount(same)} trips, ${formatPercent(same, TRIPS, 3)}`);
}
