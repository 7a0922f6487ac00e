import { beforeAll, expect, test } from '@jest/globals';
import sweepMatch from '../../jobs/match/sweep/index.ts';
import { runSweep } from '../../src/job/sweeps/run-sweep.ts';
import { createMatcher } from '../../src/matching/matcher.ts';
import { networkOf, randomTown, storeDrives, storeRoads } from '../support/random-roads.ts';
import { scratchFolder } from '../support/scratch.ts';
import { testDatabase } from '../support/spark.ts';

const { write } = scratchFolder();
const { database, run, sql, inJob } = testDatabase('sweep');
const town = randomTown(7, 45, 9);
const network = networkOf(town);
const truthRows = town.drives.flatMap(({ id, route }) =>
  route.map(({ edgeId, forward }, seq) => JSON.stringify({ trip_id: id, seq, edge_id: edgeId, forward })),
);

beforeAll(() =>
  inJob(async (context) => {
    await storeRoads(context, town);
    await storeDrives(context, town);
  }),
);

/** What the matcher alone makes of a setting. */
function expectedOf({ model, alpha, tau, theta, gamma }) {
  const matcher = createMatcher(network, { model, alpha, tau, theta, gamma });
  let [points, matched, breaks, shared, all] = [0, 0, 0, 0, 0];
  for (const drive of town.drives) {
    const match = matcher.match(drive);
    points += drive.lat.length;
    matched += match.matchedPoints;
    breaks += Math.max(0, match.parts - 1);
    const missed = [...drive.route];
    for (const { edgeId, forward } of match.edges) {
      const at = missed.findIndex((edge) => edge.edgeId === edgeId && edge.forward === forward);
      if (at >= 0) shared += missed.splice(at, 1).length;
    }
    all += match.edges.length + missed.length;
  }
  return { points, matched_share: matched / points, breaks, conformity: Number(((100 * shared) / all).toFixed(2)) };
}

test('each row is what its setting gives alone, and a second sweep measures only what is new', async () => {
  const truth = write('truth.jsonl', truthRows.join('\n'));
  const flags = { model: 'inverse-distance,hmm', alpha: '5', tau: '15,120', theta: '3,4', gamma: '400', truth };
  const summary = await run(sweepMatch, { ...flags, model: 'inverse-distance' });
  expect(Object.keys(summary.output).sort()).toEqual(['match_sweeps', 'neighbours', 'paths']);

  const more = await run(sweepMatch, { ...flags, tau: '120', theta: '4' });
  expect(more.notes.join()).toMatch(/1 of 2 settings are in match_sweeps already/);
  expect(Object.keys(more.output)).toEqual(['match_sweeps']);

  const rows = await sql('SELECT * FROM match_sweeps');
  expect(rows.map((row) => row.plan).sort()).toEqual(['broadcast', 'join', 'join', 'join', 'join']);
  for (const row of rows) expect(row).toMatchObject({ trips: town.drives.length, ...expectedOf(row) });
  expect(new Set(rows.map((row) => row.conformity)).size).toBe(5);

  const [{ tau, theta }] = rows.filter((row) => row.plan === 'join').sort((a, b) => b.conformity - a.conformity);
  expect(summary.lines.at(-1).trim()).toBe(
    `tragitto match --model inverse-distance --alpha 5 --tau ${tau} --theta ${theta} --gamma 400 --beta 10 --database ${database}`,
  );
  expect(Object.keys(summary.best.step_seconds)).toEqual(
    expect.arrayContaining(['neighbours', 'paths', 'join lattices', 'match', 'evaluate']),
  );
});

test('a sweep resumes where it failed, but never from rows of other data', async () => {
  const asked = [];
  const sweep = (alphas, fails) => ({
    table: 'match_sweeps',
    from: ['trips'],
    settings: alphas.map((alpha) => ({ alpha, beta: null })),
    async *measure(pending) {
      asked.push(pending.map((setting) => setting.alpha));
      yield [{ ...pending[0], breaks: asked.length }];
      if (fails) throw new Error('cut off');
    },
  });
  await expect(inJob((context) => runSweep(context, sweep([1, 2], true)))).rejects.toThrow('cut off');
  await inJob(async (context) => {
    expect((await runSweep(context, sweep([1, 2]))).map((row) => row.breaks)).toEqual([1, 2]);
    await context.tables.replace('trips', await context.tables.read('trips'));
    await runSweep(context, sweep([2]));
  });
  expect(asked).toEqual([[1, 2], [2], [2]]);
  expect(await sql('SELECT alpha, breaks FROM match_sweeps')).toEqual([{ alpha: 2, breaks: 3 }]);
});

test('--explain shows the plans and writes nothing, and no trips give a row with no best', async () => {
  await inJob((context) => storeDrives(context, { drives: [] }));
  const explained = await run(sweepMatch, { theta: '4', gamma: '400', explain: true });
  expect(explained.output).toEqual({});
  expect(explained.plans.map((plan) => plan.name)).toEqual(expect.arrayContaining(['neighbours', 'UDF sweep-join']));
  expect(explained.notes.join()).toMatch(/neighbours was made before trip_points last changed/);

  const empty = await run(sweepMatch, { theta: '4', gamma: '400' });
  expect(empty).toMatchObject({ settings: [{ trips: 0, matched_share: null }], best: null, output: { neighbours: 0 } });
});
