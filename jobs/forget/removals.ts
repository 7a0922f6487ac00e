// What goes from each table that holds single people's data.
import { col, type Column, type DataFrame, fn, lit, when } from '../../src/connect/index.ts';
import { dayColumn } from '../../src/columns/time.ts';
import type { JobContext } from '../../src/job/context.ts';
import { daysOf } from '../../src/tables/info.ts';

const PLACE = ['object_id', 'place_id'];

export interface Which {
  object?: string[];
  before?: string;
}

export interface Removal {
  table: string;
  keep(rows: DataFrame): DataFrame;
  /** Whether it is still what its job would make of this source. True by default. */
  keepsUp?(source: string): boolean;
  /** Days to write although they lose nothing, so that later jobs look at them again. */
  alsoDays?: string[];
  /** True when `keep` also changes values. */
  isAltered?: boolean;
}

/** `of` picks the rows of the objects; `gone`, those of them whose instant is before the date too. */
interface Choice {
  before?: string;
  zone: string;
  of: Column;
  gone(instant: string): Column;
}

/** Of the tables that exist, each after its sources. */
export async function removals(context: JobContext, { object, before }: Which): Promise<Removal[]> {
  const { tables } = context;
  const recorded =
    (await tables.info<{ timeZone?: string }>('matched_trips')) ?? (await tables.info<{ timeZone?: string }>('visits'));
  const zone = context.zoneOr(recorded?.facts.timeZone);
  if (before) context.note(`${before} begins at midnight in ${zone}. Rows without a time stay.`);
  const of = object ? col('object_id').isIn(object) : lit(true);
  const gone = (instant: string): Column =>
    before ? of.and(col(instant).isNotNull()).and(dayColumn(col(instant), zone).lt(before)) : of;
  const choice = { before, zone, of, gone };
  const all = [...(await ofTrips(context, choice)), ...(await ofPlaces(context, choice))];
  return all.filter(({ table }) => tables.has(table));
}

const without = (condition: Column) => (rows: DataFrame) => rows.where(fn.coalesce(condition, false).not());

/** A trip goes whole, with its points and its route. */
async function ofTrips(context: JobContext, { before, zone, gone }: Choice): Promise<Removal[]> {
  const { tables } = context;
  const goneFrom = async (table: string): Promise<DataFrame | undefined> =>
    tables.has(table) ? (await tables.readQuietly(table)).where(gone('started_at')) : undefined;
  // Where nothing tells whose trips the ids are, no row may stay.
  const withoutTrips = (trips?: DataFrame) => (rows: DataFrame) =>
    trips ? rows.join(trips.select('trip_id'), ['trip_id'], 'anti') : rows.limit(0);
  const [trips, matched] = [await goneFrom('trips'), await goneFrom('matched_trips')];
  const hasSameTrips =
    (await tables.info('neighbours'))?.from.trip_points === (await tables.info('trip_points'))?.version;

  // The rest of a trip that ran past the date must be cut again.
  const ends = before && trips ? Object.keys(await context.countBy(trips, dayColumn(col('ended_at'), zone))) : [];
  const lastDay = ends
    .filter((day) => day >= before!)
    .sort()
    .at(-1);
  const alsoDays = daysOf(await tables.info('pings')).filter((day) => lastDay && day >= before! && day <= lastDay);
  const keepsUp = (): boolean => !lastDay;
  return [
    { table: 'pings', keep: without(gone('ts')), alsoDays },
    { table: 'trips', keep: without(gone('started_at')), keepsUp },
    { table: 'trip_points', keep: trips ? withoutTrips(trips) : without(gone('ts')), keepsUp },
    { table: 'neighbours', keep: withoutTrips(hasSameTrips ? trips : undefined) },
    { table: 'matched_trips', keep: without(gone('started_at')) },
    { table: 'matched_edges', keep: withoutTrips(matched) },
    { table: 'matched_points', keep: withoutTrips(matched) },
  ];
}

/** A place goes with its last visit. One that stays still counts the pings from before the date, and so is stale. */
async function ofPlaces({ tables }: JobContext, { before, zone, of, gone }: Choice): Promise<Removal[]> {
  const visits =
    before && tables.has('visits') ? without(gone('arrived_at'))(await tables.readQuietly('visits')) : undefined;
  const stillVisited = (rows: DataFrame): DataFrame =>
    visits ? without(of)(rows).union(rows.where(of).join(visits.select(...PLACE), PLACE, 'semi')) : without(of)(rows);
  const ofPlace = async (table: string): Promise<Removal> => ({
    table,
    keep: (await tables.isRenumbered(table, 'staypoints')) ? without(of) : stillVisited,
  });
  const labels = await ofPlace('staypoint_labels');
  const midnight = fn.to_utc_timestamp(fn.timestamp_seconds(Date.parse(before ?? '1970') / 1000), zone);
  const fromTheDate = (rows: DataFrame): DataFrame =>
    without(gone('valid_to'))(labels.keep(rows)).withColumns({
      valid_from: when(gone('valid_from'), midnight, col('valid_from')),
    });
  return [
    { table: 'staypoints', keep: stillVisited, keepsUp: () => !before },
    { table: 'visits', keep: without(gone('arrived_at')) },
    before ? { ...labels, keep: fromTheDate, isAltered: true } : labels,
    ...(await Promise.all(['staypoint_hours', 'staypoint_zones', 'staypoint_pois'].map(ofPlace))),
  ];
}
