// From readings to the state of each site in each time step.
import { col, type Column, cols, type DataFrame, fn, lit, struct, when } from '../../../src/connect/index.ts';
import { InputError } from '../../../src/errors.ts';
import { limitError } from '../../../src/formats/limits.ts';
import type { Site } from '../../../src/mining/nearest-sites.ts';
import type { JobContext } from '../../../src/job/context.ts';
import { printable } from '../../../src/job/wording.ts';
import { instantS } from '../shared/parameters.ts';
import { secondsBetween } from '../../../src/columns/time.ts';

/** A greater count is a placeholder, and the difference of two must fit an INT. */
export const MAX_SLOTS = 1e9;
export const MAX_STATES = 100;
const DEFAULT_STEP_S = 1800;
const { site_id, ts, used, free, state, capacity } = cols('site_id', 'ts', 'used', 'free', 'state', 'capacity');

/** Numbers the steps of time. */
export class Clock {
  constructor(
    readonly stepS: number,
    readonly originS: number,
  ) {}

  /** Steps count from a local midnight before a Monday, so that hours, days and weeks start where people expect. */
  static inZone(stepS: number, timeZone: string): Clock {
    return new Clock(stepS, instantS('2024-01-01', timeZone));
  }

  stepAt(seconds: number): number {
    return Math.floor((seconds - this.originS) / this.stepS);
  }

  startS(step: number): number {
    return this.originS + step * this.stepS;
  }

  stepColumn(time: Column): Column {
    return fn.floor(fn.unix_seconds(time).minus(this.originS).dividedBy(this.stepS));
  }

  startColumn(step: Column): Column {
    return fn.timestamp_seconds(step.times(this.stepS).plus(this.originS));
  }
}

/** By id; none where `sites` was never imported. */
export async function loadSites(context: JobContext): Promise<Map<string, Site & { name: string | null }>> {
  if (!context.tables.has('sites')) return new Map();
  const sites = await context.collect<Site & { name: string | null }>(await context.tables.read('sites'));
  return new Map(sites.map((site) => [site.site_id, site]));
}

/** The readings that tell a state, of the wanted sites. The others are counted. */
export async function soundReadings(context: JobContext, wanted?: string[]): Promise<DataFrame> {
  const { tables } = context;
  let readings = await tables.read('readings');
  if (tables.has('sites')) {
    const capacities = (await tables.read('sites')).select('site_id', 'capacity');
    readings = readings.join(capacities.hint('broadcast'), ['site_id'], 'left').withColumns(completedCounts());
  }
  const counted = state.isNull();
  const fault = when(
    wanted ? site_id.isIn(wanted).not() : lit(false),
    'of another site',
    counted.and(used.eq(0)).and(free.eq(0)),
    'station fault (0 used, 0 free)',
    counted.and(fn.least(used, free).lt(0)),
    'negative count',
  );
  context.countInput('readings', (await tables.info('readings'))!.rows);
  context.countDropped('readings', await context.countBy(readings, fault));
  if (wanted && !context.explain) {
    const found = await context.countBy(readings.where(site_id.isIn(wanted)), 'site_id');
    const missing = wanted.filter((id) => !Object.hasOwn(found, id));
    if (missing.length > 0) throw new InputError(printable(`--sites: no reading is of ${missing.join(', ')}.`));
  }
  return readings.where(fault.isNull());
}

/** `used` and `free`, with a missing one made up from the other and `capacity`. */
export function completedCounts(): Record<'used' | 'free', Column> {
  const rest = (count: Column): Column => when(capacity.minus(count).lt(0), 0, capacity.minus(count));
  return { used: fn.coalesce(used, rest(free)), free: fn.coalesce(free, rest(used)) };
}

/** A step shorter than the time between readings would make every other step a gap. */
export async function defaultStepS(context: JobContext, readings: DataFrame, untilS?: number): Promise<number> {
  const seen = untilS === undefined ? readings : readings.where(ts.lt(new Date(untilS * 1000)));
  const gaps = seen
    .select({ gap: secondsBetween(fn.lag(ts).over({ partitionBy: ['site_id'], orderBy: ['ts'] }), ts) })
    .where(col('gap').gt(0));
  const { usualS } = await context.measure(gaps, { usualS: fn.percentile_approx(col('gap'), 0.5, 100) });
  return Math.max(DEFAULT_STEP_S, Math.round(usualS / 300) * 300);
}

/** A reading's state. Where both counts are under the threshold the smaller decides, and a tie is `full`. */
export function stateOf(threshold: number): Column {
  const isFull = free.lt(threshold).and(used.isNull().or(free.le(used)));
  return fn.coalesce(state, when(isFull, 'full', used.lt(threshold), 'empty', 'normal'));
}

/** The rows of `site_states`. */
export function siteStates(readings: DataFrame, threshold: number, clock: Clock): DataFrame {
  const told = stateOf(threshold);
  return readings
    .groupBy('site_id', { step: clock.stepColumn(ts) })
    .agg({ state: fn.max(struct({ ts, told })).get('told') })
    .withColumns({ ts: clock.startColumn(col('step')) });
}

/** The steps that have ended by `untilS`: the state of the step that holds it may come from a later reading. */
export function minedStates(states: DataFrame, clock: Clock, untilS?: number): DataFrame {
  return untilS === undefined ? states : states.where(col('step').lt(clock.stepAt(untilS)));
}

export interface StateCount {
  state: string;
  count: number;
}

/** `normal`, or among states with other names the one that most readings have. */
export function usualOf(counts: StateCount[]): string | undefined {
  const total = counts.reduce((sum, { count }) => sum + count, 0);
  const isUsual = ({ state, count }: StateCount): boolean => count > total / 2 && !/^(full|empty)$/i.test(state);
  return (counts.find(({ state }) => /^normal$/i.test(state)) ?? counts.find(isUsual))?.state;
}

export function checkStateCount(count: number): void {
  if (count > MAX_STATES) {
    throw limitError('readings', 'the number of states', MAX_STATES, 'Import them with --column state=none.');
  }
}
