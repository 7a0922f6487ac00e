import {
  col,
  cols,
  countDistinct,
  countRows,
  type DataFrame,
  fn,
  lit,
  struct,
  when,
} from '../../../src/connect/index.ts';
import { formatCount } from '../../../src/job/wording.ts';
import { type Neighbours, safeCounts } from '../../../src/places/safe-counts.ts';
import type { Commute, Flow, Places } from '../../../src/report/payload.ts';
import type { CommuteFacts } from '../../places/commutes/index.ts';
import type { FlowFacts } from '../../places/flows/index.ts';
import { labelVisits, mainPlaces } from '../../places/shared/anchors.ts';
import { gatherHabits } from './places-habits.ts';
import type { Source } from './source.ts';

const PLACE = ['object_id', 'place_id'];
const ANCHORS = ['home', 'work'];
const { object_id, label, zone } = cols('object_id', 'label', 'zone');

/** An end outside all zones is null. */
type Unplaced<Row> = Omit<Row, 'from' | 'to'> & Record<'from' | 'to', string | null>;

export async function gatherPlaces(source: Source, showHomes: boolean): Promise<Places | undefined> {
  if (!source.has('staypoints')) return undefined;
  const { limits } = source;
  const { layer, minPeople = 1, hiddenMoves = 0, columns } = source.facts<FlowFacts>('flows');
  const commuting = source.facts<CommuteFacts>('commutes');
  // A zone with one home in it would give that person away, and the flows have a threshold for the same reason.
  const floor = showHomes ? 1 : Math.max(2, minPeople, commuting.minPeople ?? 1);
  const hasLines = ['from_zone', 'to_zone'].every((end) => columns?.includes(end) ?? true);
  const anchors =
    source.has('staypoint_labels', 'visits') &&
    mainPlaces(labelVisits(source.table('visits'), source.table('staypoint_labels')));
  const [counts, neighbours, { isCut, ...habits }, flows, commutes, individuals] = await Promise.all([
    source.rows<{ label: string | null; people: number }>('people', countPeople(source)),
    source.rows<Neighbours & { label: string }>(
      'people by zone',
      anchors && source.has('staypoint_zones') && neighboursPlan(anchors, source.table('staypoint_zones')),
    ),
    gatherHabits(source, floor),
    source.rows<Unplaced<Flow>>('flows', source.has('flows') && hasLines && flowsPlan(source)),
    source.rows<Unplaced<Commute>>('commutes', source.has('commutes') && commutesPlan(source, floor)),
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

  const zoned = ANCHORS.map((name) => {
    const groups = neighbours.filter((group) => group.label === name);
    const { counts: shown, partLayers } = safeCounts(groups, floor);
    return { rows: shown.map((row) => ({ ...row, label: name })), partLayers };
  });
  const partLayers = [...new Set(zoned.flatMap((one) => one.partLayers))];
  const betweenZones = flows.filter(isPlaced<Flow>);
  const outsideMoves = sumMoves(flows) - sumMoves(betweenZones);
  const leftOut = [
    !showHomes && "Single people's homes and workplaces are not in this file. --show-homes adds them.",
    !showHomes &&
      neighbours.length > 0 &&
      `A zone is blank with fewer than ${floor} homes or workplaces, or where its count would give such a one away.`,
    partLayers.length > 0 &&
      `Some counts of ${partLayers.join(', ')} are too low: they leave out small groups where zones overlap.`,
    isCut && `Hours and points of interest of fewer than ${floor} people are left out.`,
    individuals.length === limits.individuals && `${formatCount(limits.individuals)} single places, at random.`,
    !hasLines && 'The flows are not drawn: they are not --by zone.',
    hasLines &&
      hiddenMoves > 0 &&
      `Not drawn: ${formatCount(hiddenMoves)} moves in groups of fewer than ${minPeople} people.`,
    outsideMoves > 0 && `Not drawn: ${formatCount(outsideMoves)} moves that start or end outside all zones.`,
    flows.length === limits.flows && `Only the ${formatCount(limits.flows)} largest flows are drawn.`,
    !commutes.every(isPlaced<Commute>) && 'Not drawn: commutes from or to outside all zones.',
    commutes.length === limits.flows && `Only the ${formatCount(limits.flows)} largest commutes are drawn.`,
  ];
  return {
    people: counts.find((row) => row.label === null)?.people ?? 0,
    staypoints: source.count('staypoints') ?? 0,
    peopleByLabel: Object.fromEntries(counts.flatMap((row) => (row.label ? [[row.label, row.people]] : []))),
    floor,
    byZone: zoned.flatMap(({ rows }) => rows),
    ...habits,
    flowLayer: hasLines ? layer : undefined,
    flows: betweenZones,
    commuteLayer: commuting.layer,
    commutes: commutes.filter(isPlaced<Commute>),
    individuals,
    leftOut: leftOut.filter((line) => line !== false),
  };
}

function isPlaced<Row>(row: Unplaced<Row>): row is Unplaced<Row> & Row {
  return row.from !== null && row.to !== null;
}

function sumMoves(flows: { moves: number }[]): number {
  return flows.reduce((sum, flow) => sum + flow.moves, 0);
}

function countPeople(source: Source): DataFrame {
  const people = countDistinct(object_id);
  const everyone = source
    .table('staypoints')
    .groupBy()
    .agg({ people })
    .withColumns({ label: lit(null).cast('string') });
  if (!source.has('staypoint_labels')) return everyone;
  return everyone.union(source.table('staypoint_labels').where(label.isIn(ANCHORS)).groupBy('label').agg({ people }));
}

function neighboursPlan(anchors: DataFrame, zoned: DataFrame): DataFrame {
  return anchors
    .join(zoned, PLACE)
    .groupBy('object_id', 'label')
    .agg({ zones: fn.sort_array(fn.collect_list(when(zone.isNotNull(), struct(cols('layer', 'zone'))))) })
    .groupBy('label', 'zones')
    .agg({ people: countRows() });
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

/** Rounded down: exact counts could be taken from those of homes and workplaces, leaving the hidden pairs. */
function commutesPlan(source: Source, floor: number): DataFrame {
  return source
    .table('commutes')
    .select({
      from: col('home_zone'),
      to: col('work_zone'),
      people: fn.floor(col('people').dividedBy(floor)).times(floor),
      durationS: fn.round(col('median_duration_s')),
    })
    .where(col('people').gt(0))
    .orderBy(col('people').desc(), 'from', 'to')
    .limit(source.limits.flows);
}
