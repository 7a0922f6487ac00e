import { col, cols, countDistinct, countRows, type DataFrame, fn, lit } from '../../../src/connect/index.ts';
import { formatCount } from '../../../src/job/wording.ts';
import { weekdayOf } from '../../../src/columns/time.ts';
import type { Flow, Places } from '../../../src/report/payload.ts';
import type { Source } from './source.ts';

const PLACE = ['object_id', 'place_id'];
const UNLABELLED = 'unlabelled';
const { object_id, place_id, label, valid_from } = cols('object_id', 'place_id', 'label', 'valid_from');

interface FlowFacts {
  layer: string;
  minPeople: number;
  hiddenMoves: number;
}

export async function gatherPlaces(source: Source, showHomes: boolean): Promise<Places | undefined> {
  if (!source.has('staypoints')) return undefined;
  const { limits } = source;
  const { layer, minPeople = 1, hiddenMoves = 0 } = source.facts<FlowFacts>('flows');
  const anchors = source.has('staypoint_labels') && latestAnchors(source);
  const [counts, byZone, hours, categories, flows, individuals] = await Promise.all([
    source.rows<{ label: string | null; people: number }>('people', countPeople(source, anchors)),
    source.rows<Omit<Places['byZone'][number], 'zone'> & { zone: string | null }>(
      'people by zone',
      anchors &&
        source.has('staypoint_zones') &&
        anchors
          .join(source.table('staypoint_zones'), PLACE)
          .groupBy('layer', 'zone', 'label')
          .agg({ people: countRows() }),
    ),
    gatherHours(source),
    source.rows<Places['categories'][number]>(
      'categories',
      source.has('staypoint_pois') &&
        withLabel(source, source.table('staypoint_pois'))
          .groupBy('label', 'category')
          .agg({ staypoints: fn.sum(col('probability')) }),
    ),
    source.rows<Flow & { from: string | null; to: string | null }>('flows', source.has('flows') && flowsPlan(source)),
    source.rows<Places['individuals'][number]>(
      'homes',
      showHomes &&
        anchors &&
        anchors
          .join(source.table('staypoints').where(col('lat').isNotNull()), PLACE)
          .orderBy(fn.hash(object_id), 'object_id', 'label')
          .limit(limits.individuals)
          .select({ objectId: object_id }, 'label', 'lat', 'lon'),
    ),
  ]);

  // A zone with one home in it would give that person away, and the flows have a threshold for the same reason.
  const leastPeople = showHomes ? 1 : Math.max(2, minPeople);
  const inZones = byZone.filter((row): row is Places['byZone'][number] => row.zone !== null);
  const shown = inZones.filter((row) => row.people >= leastPeople);
  const betweenZones = flows.filter((flow) => flow.from !== null && flow.to !== null);
  const outsideMoves = sumMoves(flows) - sumMoves(betweenZones);
  const leftOut = [
    !showHomes && "Single people's homes and workplaces are not in this file. --show-homes adds them.",
    shown.length < inZones.length && `Zones with fewer than ${leastPeople} homes or workplaces are left blank.`,
    byZone.length > inZones.length && 'Some homes or workplaces lie outside all zones.',
    individuals.length === limits.individuals && `${formatCount(limits.individuals)} single places, at random.`,
    hiddenMoves > 0 && `Not drawn: ${formatCount(hiddenMoves)} moves in groups of fewer than ${minPeople} people.`,
    outsideMoves > 0 && `Not drawn: ${formatCount(outsideMoves)} moves that start or end outside all zones.`,
    flows.length === limits.flows && `Only the ${formatCount(limits.flows)} largest flows are drawn.`,
  ];
  return {
    people: counts.find((row) => row.label === null)?.people ?? 0,
    staypoints: source.count('staypoints') ?? 0,
    peopleByLabel: Object.fromEntries(counts.flatMap((row) => (row.label ? [[row.label, row.people]] : []))),
    byZone: shown,
    hours,
    categories,
    flowLayer: layer,
    flows: betweenZones,
    individuals,
    leftOut: leftOut.filter((line) => line !== false),
  };
}

function sumMoves(flows: Flow[]): number {
  return flows.reduce((sum, flow) => sum + flow.moves, 0);
}

/** Each person's latest home and latest workplace, so that someone who moved counts once. */
function latestAnchors(source: Source): DataFrame {
  return source
    .table('staypoint_labels')
    .where(label.isIn(['home', 'work']))
    .groupBy('object_id', 'label')
    .agg({ place_id: fn.max(fn.struct(valid_from, place_id)).get('place_id') });
}

/** A place counts as a home or workplace if it ever was one, and as the later of the two if it was both. */
function withLabel(source: Source, places: DataFrame): DataFrame {
  if (!source.has('staypoint_labels')) return places.withColumns({ label: UNLABELLED });
  const labels = source
    .table('staypoint_labels')
    .groupBy(...PLACE)
    .agg({ label: fn.max(fn.struct(label.ne('frequented'), valid_from, label)).get('label') });
  return places.join(labels, PLACE, 'left').withColumns({ label: fn.coalesce(label, UNLABELLED) });
}

function countPeople(source: Source, anchors: DataFrame | false): DataFrame {
  const everyone = source
    .table('staypoints')
    .groupBy()
    .agg({ people: countDistinct(object_id) })
    .withColumns({ label: lit(null).cast('string') });
  return anchors ? everyone.union(anchors.groupBy('label').agg({ people: countRows() })) : everyone;
}

/** Imported visits have no pings, so their arrivals stand in. */
async function gatherHours(source: Source): Promise<Places['hours']> {
  const fromPings = source.has('staypoint_hours');
  const { arrived_at, arrived_offset_s } = cols('arrived_at', 'arrived_offset_s');
  const { timeZone = 'UTC' } = source.facts<{ timeZone: string }>('visits');
  const onOwnClock = fn.timestamp_seconds(fn.unix_seconds(arrived_at).plus(arrived_offset_s));
  const local = fn.to_utc_timestamp(
    fn.coalesce(onOwnClock, fn.from_utc_timestamp(arrived_at, timeZone)),
    source.context.timeZone,
  );
  const counts = fromPings
    ? source.table('staypoint_hours')
    : source.has('visits') &&
      source.table('visits').select(...PLACE, { weekday: weekdayOf(local), hour: fn.hour(local), pings: 1 });
  const cells = await source.rows<Places['hours']['cells'][number]>(
    'hours',
    counts &&
      withLabel(source, counts)
        .groupBy('label', 'weekday', 'hour')
        .agg({ count: fn.sum(col('pings')) }),
  );
  return { unit: fromPings ? 'still pings' : 'arrivals', cells };
}

function flowsPlan(source: Source): DataFrame {
  return source
    .table('flows')
    .groupBy({
      from: col('from_zone'),
      to: col('to_zone'),
      fromLabel: col('from_label'),
      toLabel: col('to_label'),
      hour: col('from_hour'),
    })
    .agg({ moves: fn.sum(col('moves')) })
    .orderBy(col('moves').desc(), 'from', 'to', 'hour')
    .limit(source.limits.flows);
}
