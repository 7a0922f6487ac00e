import { col, cols, type DataFrame, fn, lit } from '../../../src/connect/index.ts';
import { InputError } from '../../../src/errors.ts';
import { formatCount } from '../../../src/job/wording.ts';
import type { PageLimits } from './limits.ts';
import { beliefIn } from '../../../src/report/doubts.ts';
import type { Trip } from '../../../src/report/payload.ts';
import type { Source } from './source.ts';

/** The length of route that costs as much room as one ping. */
const METRES_A_VERTEX = 50;
const { trip_id, confidence } = cols('trip_id', 'confidence');
const MATCH_FIELDS = {
  status: col('status'),
  confidence,
  routeConfidence: col('route_confidence'),
  noiseM: col('noise_m'),
  clockTrusted: col('clock_trusted'),
  matchedPoints: col('matched_points'),
  error: col('error'),
};

export type TripHeader = Omit<Trip, 'route' | 'guesses' | 'pings' | 'streets'>;
type Reason = 'asked' | 'doubtful' | 'random';
export type Candidate = TripHeader & { reason: Reason; draw: number };

export interface TripChoice {
  /** How many to sample. */
  sample: number;
  /** Shown besides the sample. */
  asked: string[];
}

/** The trips of the page, least confident first, and a sentence on how they were chosen. */
export interface ChosenTrips {
  trips: TripHeader[];
  leftOut: string[];
}

export async function chooseTrips(source: Source, { sample, asked }: TripChoice): Promise<ChosenTrips> {
  const matched = source.has('matched_trips');
  const table = matched ? 'matched_trips' : 'trips';
  const headers = source.table(table).select(
    { id: trip_id, objectId: col('object_id'), lengthM: col('length_m') },
    { startedAt: fn.unix_millis(col('started_at')), endedAt: fn.unix_millis(col('ended_at')) },
    'points',
    matched ? MATCH_FIELDS : Object.fromEntries(Object.keys(MATCH_FIELDS).map((name) => [name, lit(null).cast('int')])),
    // A hash draws the same trips every time, so that links keep working when the report is written again.
    { draw: fn.hash(trip_id) },
  );
  const tagged = (reason: Reason, plan: DataFrame): DataFrame => plan.withColumns({ reason });
  let plan = tagged('random', headers.orderBy('draw', 'id').limit(sample + asked.length));
  if (matched) {
    const belief = fn.coalesce(col('routeConfidence'), confidence);
    const doubtful = headers.where(col('id').isIn(asked).not()).orderBy(belief, 'draw', 'id');
    plan = plan.union(tagged('doubtful', doubtful.limit(Math.ceil(sample / 2))));
  }
  if (asked.length > 0) plan = plan.union(tagged('asked', headers.where(col('id').isIn(asked))));
  const candidates = await source.rows<Candidate>('trips', plan);

  const missing = asked.find((id) => !candidates.some((trip) => trip.id === id));
  if (missing !== undefined && !source.context.explain) {
    throw new InputError(`--trip: there is no trip ${JSON.stringify(missing)} in the table ${table}.`);
  }
  return settleChoice(fitTrips(candidates, sample, source.limits), source.count(table) ?? 0);
}

export function settleChoice(chosen: Candidate[], all: number): ChosenTrips {
  return {
    trips: chosen.map(({ reason: _reason, draw: _draw, ...trip }) => trip),
    leftOut: describeChoice(chosen, all),
  };
}

function byDoubt(a: Candidate, b: Candidate): number {
  return (beliefIn(a) ?? -1) - (beliefIn(b) ?? -1) || a.draw - b.draw;
}

/** Takes doubtful and random trips in turn, until there are enough or the page is full. */
export function fitTrips(candidates: Candidate[], sample: number, limits: PageLimits): Candidate[] {
  const of = (reason: Reason): Candidate[] => candidates.filter((trip) => trip.reason === reason);
  const chosen = of('asked');
  const doubtful = of('doubtful').sort(byDoubt);
  const taken = new Set([...chosen, ...doubtful].map((trip) => trip.id));
  const random = of('random')
    .filter((trip) => !taken.has(trip.id))
    .sort((a, b) => a.draw - b.draw);
  const inTurn = Array.from({ length: sample }, (_, i) => [doubtful[i] ?? [], random[i] ?? []].flat()).flat();
  let room = limits.tripPoints;
  for (const trip of inTurn.slice(0, sample)) {
    if (room <= 0) break;
    room -= Math.min(trip.points, limits.pingsATrip) + (trip.lengthM ?? 0) / METRES_A_VERTEX;
    chosen.push(trip);
  }
  return chosen.sort(byDoubt);
}

export function describeChoice(chosen: Candidate[], all: number): string[] {
  if (chosen.length >= all) return [];
  const wording: [Reason, (count: string) => string][] = [
    ['doubtful', (count) => `the ${count} least confident`],
    ['random', (count) => `${count} at random`],
    ['asked', (count) => `${count} asked for`],
  ];
  const parts = wording.flatMap(([reason, say]) => {
    const { length } = chosen.filter((trip) => trip.reason === reason);
    return length > 0 ? [say(formatCount(length))] : [];
  });
  const list = new Intl.ListFormat('en-GB').format(parts);
  return [`${formatCount(chosen.length)} of ${formatCount(all)} trips: ${list}. Add any other with --trip ID.`];
}
