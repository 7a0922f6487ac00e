import { col, cols, countRows, fn } from '../../../src/connect/index.ts';
import { definitionOf } from '../../../src/tables/definitions.ts';
import { startedAtMs } from '../../../src/tables/run-id.ts';
import type { RunContext } from '../../../src/job/run-context.ts';
import { withoutPasswords } from '../../../src/job/record-run.ts';
import { HIGH_NOISE_M } from '../../../src/report/doubts.ts';
import type { Matching, Overview, Run } from '../../../src/report/payload.ts';
import { VERSION } from '../../../src/package-files.ts';
import { OSM_TILES, type ReportParameters } from './parameters.ts';
import { accountForPings, type PingStep } from './ping-account.ts';
import type { Source } from './source.ts';

export const CONFIDENCE_BINS = 20;
const { confidence, route_confidence, run_id } = cols('confidence', 'route_confidence', 'run_id');

type Gathered = Pick<Overview, 'timeZone' | 'tables' | 'runs' | 'pings' | 'matching' | 'leftOut'>;

export function aboutPage(database: string, { tileUrl, credit }: ReportParameters): Omit<Overview, keyof Gathered> {
  const tiles = { url: tileUrl, fromOpenStreetMap: tileUrl === OSM_TILES };
  return { database, version: VERSION, writtenAt: Date.now(), tiles, credit };
}

export async function gatherOverview(source: Source, known?: Matching): Promise<Gathered> {
  const [past, matching] = await Promise.all([gatherRuns(source), known ?? gatherMatching(source)]);
  const { context, limits } = source;
  const runs = context.summary.job === 'report' ? past : [runInProgress(context, context.tables.written), ...past];
  const current = runs.filter(({ id }) => writers(source).includes(id));
  // Times read best in the zone that the tables were made in, unless the report is given another.
  const zones = [context.timeZone, ...current.map(({ parameters }) => parameters.timeZone as string | undefined)];
  const stepOf = (table: string): PingStep | undefined =>
    source.tables.has(table) && !source.tables.get(table)!.changedSource
      ? { rows: source.count(table) ?? 0, run: runs.find(({ id }) => id === writerOf(source, table)) }
      : undefined;
  return {
    timeZone: zones.find((zone) => zone && zone !== 'UTC') ?? 'UTC',
    tables: [...source.tables].map(([name, { changedSource }]) => {
      return { name, rows: source.count(name), comment: definitionOf(name).comment, changedSource };
    }),
    runs,
    pings: source.has('pings') ? accountForPings(stepOf('pings')!, stepOf('trip_points')) : undefined,
    matching,
    leftOut: past.length < limits.runs ? [] : [`${limits.runs} runs: those behind today's tables, and the latest.`],
  };
}

/** A table's version is the id of the run that wrote it and a serial number. */
function writerOf(source: Source, table: string): string | undefined {
  return source.tables.get(table)?.info.version.replace(/_\d+$/, '');
}

function writers(source: Source): string[] {
  return [...source.tables.keys()].map((table) => writerOf(source, table)!);
}

async function gatherRuns(source: Source): Promise<Run[]> {
  const maps = { input: 'rows_in', output: 'rows_out', dropped: 'dropped', stepSeconds: 'step_seconds' };
  const rows = await source.rows<Record<string, unknown>>(
    'runs',
    source.has('job_runs') &&
      source
        .table('job_runs')
        .orderBy(run_id.isIn(writers(source)).desc(), col('started_at').desc())
        .limit(source.limits.runs)
        .select(
          { id: run_id, startedAt: fn.unix_millis(col('started_at')) },
          'job',
          'seconds',
          'outcome',
          'error',
          'parameters',
          Object.fromEntries(Object.entries(maps).map(([name, column]) => [name, fn.to_json(col(column))])),
        ),
  );
  const runs = rows.map((row) => {
    const parsed = ['parameters', ...Object.keys(maps)].map((name) => [name, JSON.parse(String(row[name] ?? '{}'))]);
    return { ...row, ...Object.fromEntries(parsed) } as Run;
  });
  return runs.sort((a, b) => b.startedAt - a.startedAt);
}

/** The run that this report is a part of has no row in `job_runs` yet. */
export function runInProgress(context: RunContext, written: Record<string, number>): Run {
  const { summary, timeZone } = context;
  const dropped = Object.entries(summary.dropped).flatMap(([noun, reasons]) =>
    Object.entries(reasons).map(([reason, count]) => [`${noun}: ${reason}`, count]),
  );
  const startedAt = startedAtMs(summary.runId);
  return {
    id: summary.runId,
    job: summary.job,
    startedAt,
    seconds: (Date.now() - startedAt) / 1000,
    outcome: 'succeeded',
    error: null,
    parameters: JSON.parse(withoutPasswords(JSON.stringify({ ...context.parameters, timeZone }))),
    input: { ...summary.input },
    output: { ...written },
    dropped: Object.fromEntries(dropped),
    stepSeconds: { ...summary.stepSeconds },
  };
}

/** The trips of one status and one bin of confidence. */
export type MatchingGroup = { status: string; bin: number | null } & Record<
  'trips' | 'points' | 'matched' | 'lengthM' | 'noisy' | 'untrusted',
  number
>;

async function gatherMatching(source: Source): Promise<Matching | undefined> {
  if (!source.has('matched_trips')) return undefined;
  const groups = await source.rows<MatchingGroup>(
    'matching',
    source
      .table('matched_trips')
      .groupBy('status', { bin: fn.floor(fn.coalesce(route_confidence, confidence).times(CONFIDENCE_BINS)) })
      .agg({
        trips: countRows(),
        points: fn.sum(col('points')),
        matched: fn.sum(col('matched_points')),
        lengthM: fn.sum(col('length_m')),
        noisy: fn.count_if(col('noise_m').gt(HIGH_NOISE_M)),
        untrusted: fn.count_if(col('clock_trusted').not()),
      }),
  );
  return matchingOf(groups);
}

export function matchingOf(groups: Iterable<MatchingGroup>): Matching {
  const tripsByConfidence = Array.from({ length: CONFIDENCE_BINS }, () => 0);
  const matching: Required<Matching> = {
    tripsByStatus: {},
    tripsByConfidence,
    points: 0,
    matchedPoints: 0,
    lengthM: 0,
    noisyTrips: 0,
    untrustedClocks: 0,
  };
  for (const { status, bin, trips, points, matched, lengthM, noisy, untrusted } of groups) {
    matching.tripsByStatus[status] = (matching.tripsByStatus[status] ?? 0) + trips;
    if (bin !== null) tripsByConfidence[Math.min(bin, CONFIDENCE_BINS - 1)] += trips;
    matching.points += points;
    matching.matchedPoints += matched;
    matching.lengthM += lengthM;
    matching.noisyTrips += noisy;
    matching.untrustedClocks += untrusted;
  }
  return matching;
}
