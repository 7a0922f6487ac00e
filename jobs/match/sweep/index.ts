import { col, countRows, type DataFrame, fn } from '../../../src/connect/index.ts';
import { InputError } from '../../../src/errors.ts';
import { readTruth } from '../../trips/evaluate/truth.ts';
import type { JobContext } from '../../../src/job/context.ts';
import { defineJob } from '../../../src/job/job.ts';
import { formatPercent } from '../../../src/job/wording.ts';
import { checkReading } from '../../import/shared/parameters.ts';
import { choosePlan } from '../choose-plan.ts';
import { ensureTrips } from '../current-trips.ts';
import { type Closing, closeSweep } from '../../../src/job/sweeps/closing.ts';
import { runSweep } from '../../../src/job/sweeps/run-sweep.ts';
import { type Bench, measureAlone, measureJoined, requestOf, type SweepRow } from './measure.ts';
import { optionsOf, type Setting, settingsOf, type SweepParameters, sweepParameters } from './settings.ts';

export default defineJob({
  command: 'sweep match',
  describe: 'Match with every combination of some settings, and compare the results',
  parameters: sweepParameters,
  examples: [
    'tragitto sweep match --alpha 4,7,10 --tau 100,200 --theta 4,10 --gamma 300,500,800 --truth routes.csv',
    'tragitto sweep match --model hmm,inverse-distance,nearest --truth routes.csv',
  ],

  async check(given) {
    settingsOf(given);
    if (given.truth) await checkReading({ source: [given.truth] });
  },

  async run(context, given) {
    const { tiles, batches, fresh } = given;
    await context.tables.read('road_edges'); // Missing roads are refused before any trip is cut.
    await ensureTrips(context);
    context.countInput('trip points', (await context.tables.info('trip_points'))!.rows);
    const truth = given.truth ? await readTrueTrips(context, given.truth) : undefined;
    const bench = { context, truth, tiles, batches };
    const rows = await runSweep<Setting, SweepRow>(context, {
      table: 'match_sweeps',
      settings: await withPlans(bench, settingsOf(given)),
      from: ['trip_points', 'road_edges', 'turn_restrictions'],
      dependsOn: { truth: truth && (await digestOf(context, truth)), tiles, batches },
      fresh,
      async *measure(pending) {
        const isJoined = (setting: Setting): boolean => setting.plan === 'join';
        yield* measureJoined(bench, pending.filter(isJoined));
        for (const setting of pending) if (!isJoined(setting)) yield [await measureAlone(bench, setting)];
      },
    });
    return closeSweep(context, rows, closingOf(given));
  },
});

async function readTrueTrips(context: JobContext, file: string): Promise<DataFrame> {
  const truth = await readTruth(context, file);
  const known = truth.join(await context.tables.read('trips'), ['trip_id'], 'semi');
  if (!context.explain && (await known.count()) === 0) {
    throw new InputError(`${file}: none of its trip ids is in the table trips. Import the pings of those trips first.`);
  }
  return truth;
}

/** Of the rows and not of the file, which may be a folder, a table or on a cluster. */
function digestOf(context: JobContext, truth: DataFrame): Promise<object> {
  const hash = fn.xxhash64(...['trip_id', 'seq', 'edge_id', 'forward'].map(col));
  return context.collect(truth.groupBy().agg({ rows: countRows(), hash: fn.hex(fn.bit_xor(hash)) }));
}

/** The choice of a plan for `hmm` rests on the sizes of the tables, so one serves all its settings. */
async function withPlans(bench: Bench, settings: Setting[]): Promise<Setting[]> {
  const open = settings.find((setting) => setting.plan === 'auto');
  if (!open) return settings;
  const plan = (await choosePlan(bench.context, 'auto', requestOf(open, bench))).name as Setting['plan'];
  return settings.map((setting) => (setting.plan === 'auto' ? { ...setting, plan } : setting));
}

function closingOf({ truth, plan, tiles, batches }: SweepParameters): Closing<SweepRow> {
  const percent = (value: number | null): string | null => (value === null ? null : `${value.toFixed(2)}%`);
  const names = ['model', 'alpha', 'tau', 'theta', 'gamma', 'beta', 'margin'] as const;
  return {
    columns: {
      ...Object.fromEntries(names.map((name) => [name, (row: SweepRow) => row[name]])),
      matched: (row) => formatPercent(row.matched_share ?? 0, row.points > 0 ? 1 : 0, 2),
      breaks: (row) => row.breaks,
      accuracy: (row) => percent(row.accuracy),
      conformity: (row) => percent(row.conformity),
      deviation: (row) => percent(row.deviation),
      seconds: (row) => row.seconds.toFixed(1),
    },
    criterion: truth ? 'conformity' : 'pings matched, then fewest breaks (only --truth tells which routes are right)',
    scores(row) {
      if (!row.matched_share) return undefined;
      return truth ? [row.conformity!, row.accuracy!] : [row.matched_share, -row.breaks];
    },
    command: 'match',
    // Left to itself, match takes the quickest plan, and gives the same routes.
    flags: (row) => ({
      ...optionsOf(row),
      plan: plan !== 'auto' || row.plan === 'tiles' ? row.plan : null,
      margin: row.margin,
      tiles,
      batches,
    }),
  };
}
