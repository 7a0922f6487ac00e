import { col, type Column, countRows, type DataFrame, fn } from '../../../src/connect/index.ts';
import { EDGE_FLAGS } from '../../../udfs/match/matched-rows.ts';
import sweepLattice from '../../../udfs/match/sweep.ts';
import { compareRoutes, type Measures, measuresOf } from '../../trips/evaluate/measures.ts';
import type { JobContext } from '../../../src/job/context.ts';
import { choosePlan } from '../choose-plan.ts';
import { joinLattices } from '../join/lattices.ts';
import { joinSetting } from '../join/setting.ts';
import type { MatchRequest } from '../plan.ts';
import { optionsOf, type Setting } from './settings.ts';

/** Each pass pipes the lattices again, and an interruption loses one pass. */
const SETTINGS_A_PASS = 12;

type Scores = Record<Exclude<keyof Measures, 'trips'>, number | null>;
type Totals = Record<'trips' | 'matched' | 'breaks', number>;
type StepSeconds = Record<string, number>;

export interface SweepRow extends Setting, Scores {
  trips: number;
  points: number;
  matched_share: number | null;
  breaks: number;
  seconds: number;
  step_seconds: StepSeconds;
}

export interface Bench extends Pick<MatchRequest, 'tiles' | 'batches'> {
  context: JobContext;
  truth?: DataFrame;
}

const TOTALS: Record<keyof Totals, Column> = {
  trips: countRows(),
  matched: fn.sum(col('matched_points')),
  breaks: fn.sum(fn.greatest(col('parts').minus(1), 0)),
};

export function requestOf(setting: Setting, { tiles, batches }: Bench): MatchRequest {
  return { options: optionsOf(setting), marginM: setting.margin ?? undefined, tiles, batches };
}

/** Joins the lattices once, for the widest setting, and narrows them in the UDF. */
export async function* measureJoined(bench: Bench, settings: Setting[]): AsyncGenerator<SweepRow[]> {
  if (settings.length === 0) return;
  const { context, truth } = bench;
  const { tables } = context;
  const values = settings.map((setting) => joinSetting(optionsOf(setting)));
  const preparing = stopwatch(context);
  const lattices = await joinLattices(context, values);
  await context.step('switch tables', () => tables.commit()); // An interrupted sweep need not build them again.
  const prepared = preparing(settings.length);

  for (let first = 0; first < settings.length; first += SETTINGS_A_PASS) {
    const pass = settings.slice(first, first + SETTINGS_A_PASS);
    const passing = stopwatch(context);
    const { edges, totals, times } = await context.step('match', async () => {
      const parameters = { settings: values.slice(first, first + pass.length), withEdges: Boolean(truth) };
      const decoded = await context.applyUdf(sweepLattice, { ...lattices, parameters });
      return {
        edges: decoded.edges,
        totals: await context.collect<Totals & { setting: number }>(decoded.trips.groupBy('setting').agg(TOTALS)),
        times: await context.countBy(decoded.times, 'setting', fn.sum(col('seconds'))),
      };
    });
    const routes = truth ? await context.step('evaluate', () => tables.materialize(edges, 'routes')) : edges;
    const scores: Scores[] = [];
    for (let i = 0; i < pass.length; i++) scores.push(await score(bench, routes.where(col('setting').eq(i))));
    const steps = { ...prepared, ...passing(pass.length) };
    const points = (await tables.info('trip_points'))!.rows;
    yield pass.map((setting, i) => ({
      ...setting,
      ...outcome(
        points,
        totals.find((row) => row.setting === i),
      ),
      ...scores[i],
      seconds: rounded(times[i] ?? 0),
      step_seconds: steps,
    }));
  }
}

/** Runs a whole plan for one setting. */
export async function measureAlone(bench: Bench, setting: Setting): Promise<SweepRow> {
  const { context } = bench;
  const elapsed = stopwatch(context);
  const startMs = performance.now();
  const request = requestOf(setting, bench);
  const matched = await (await choosePlan(context, setting.plan, request)).plan(context, request);
  const totals = await context.step('match', () => context.measure(matched.trips, TOTALS));
  const seconds = rounded((performance.now() - startMs) / 1000);
  const points = (await context.tables.info('trip_points'))!.rows;
  const scores = await score(bench, matched.edges);
  return { ...setting, ...outcome(points, totals), ...scores, seconds, step_seconds: elapsed(1) };
}

function outcome(
  points: number,
  { trips, matched, breaks }: Totals = { trips: 0, matched: 0, breaks: 0 },
): Pick<SweepRow, 'trips' | 'points' | 'matched_share' | 'breaks'> {
  return { trips, points, matched_share: points > 0 ? matched / points : null, breaks };
}

async function score({ context, truth }: Bench, edges: DataFrame): Promise<Scores> {
  if (!truth) return { accuracy: null, mismatch: null, conformity: null, deviation: null };
  const directed = edges.withColumns({ forward: fn['&'](col('flags'), EDGE_FLAGS.forward).ne(0) });
  const { trips: _trips, ...scores } = await context.step('evaluate', async () =>
    measuresOf(context, await compareRoutes(context, directed, truth)),
  );
  return scores;
}

/** Gives a function for the seconds of each step from now on, divided among some settings. */
function stopwatch({ summary }: JobContext): (settings: number) => StepSeconds {
  const before = { ...summary.stepSeconds };
  return (settings) =>
    Object.fromEntries(
      Object.entries(summary.stepSeconds)
        .filter(([step, seconds]) => seconds !== before[step])
        .map(([step, seconds]) => [step, rounded((seconds - (before[step] ?? 0)) / settings)]),
    );
}

function rounded(seconds: number): number {
  return Number(seconds.toFixed(3));
}
