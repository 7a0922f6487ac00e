import { col, cols, countRows, fn, lit, when } from '../../../src/connect/index.ts';
import { formatCount } from '../../../src/job/wording.ts';
import type { Link, Traffic } from '../../../src/report/payload.ts';
import { packWkt } from './shapes.ts';
import { rounded, sayCut, type Source } from './source.ts';

// An hour travels as one number, (hour of the week × SPEEDS + speed + 1) × TRIPS + trips: far quicker than a struct.
const SPEEDS = 1024;
const TRIPS = 2 ** 32;
const { trips, weekday, hour, median_speed_mps } = cols('trips', 'weekday', 'hour', 'median_speed_mps');

interface Row {
  edge_id: string;
  forward: boolean;
  name: string | null;
  wkt: string | null;
  total: number;
  speedKmh: number | null;
  hours: ArrayLike<number> | null;
}

export async function gatherTraffic(source: Source): Promise<Traffic | undefined> {
  if (!source.has('edge_traffic', 'road_edges')) return undefined;
  const { trafficLinks, trafficHours } = source.limits;
  const speedKmh = median_speed_mps.times(3.6);
  const speedCode = when(speedKmh.isNull(), 0, fn.least(fn.floor(speedKmh.plus(1.5)), SPEEDS - 1));
  const hourOfWeek = weekday.minus(1).times(24).plus(hour);
  const busiestFirst = [col('total').desc(), col('edge_id'), col('forward')];
  const hoursSoFar = fn.sum(col('count')).over({ partitionBy: [], orderBy: busiestFirst, rows: [-Infinity, 0] });
  const links = source
    .table('edge_traffic')
    .groupBy('edge_id', 'forward')
    .agg({
      total: fn.sum(trips),
      speedKmh: fn.percentile(speedKmh, 0.5, trips),
      count: countRows(),
      hours: fn.collect_list(hourOfWeek.times(SPEEDS).plus(speedCode).times(lit(TRIPS)).plus(trips)),
    })
    .orderBy(...busiestFirst)
    .limit(trafficLinks)
    .withColumns({ hours: when(hoursSoFar.le(trafficHours), col('hours')) })
    .join(source.table('road_edges').select('edge_id', 'name', 'wkt'), ['edge_id'], 'left');
  const rows = await source.rows<Row>('traffic', links.drop('count'));
  const drawn = rows.filter((row) => row.wkt !== null).sort((a, b) => b.total - a.total);
  if (drawn.length === 0) return undefined;

  const withHours = drawn.filter((row) => row.hours).length;
  return {
    timeZone: source.facts<{ timeZone: string }>('edge_traffic').timeZone ?? 'UTC',
    links: drawn.map(linkOf),
    leftOut: [
      ...(rows.length < trafficLinks
        ? []
        : [`Only the ${formatCount(trafficLinks)} busiest directions of roads are drawn.`]),
      ...sayCut(drawn.length, rows.length, 'directions of roads are drawn', 'the others are no longer in road_edges'),
      ...sayCut(withHours, drawn.length, 'directions of roads have figures by day and hour', 'the busiest'),
    ],
  };
}

function linkOf({ edge_id, forward, name, wkt, total, speedKmh, hours }: Row): Link {
  const [line] = packWkt(wkt, { reversed: !forward, toleranceM: 1 });
  const link: Link = { edgeId: edge_id, name, line, trips: total, speedKmh: rounded(speedKmh, 1) };
  if (!hours) return link;
  link.hourly = { steps: [], trips: [], speedsKmh: [] };
  let previous = 0;
  for (const packed of Float64Array.from(hours).sort()) {
    const head = Math.floor(packed / TRIPS);
    const hourOfWeek = Math.floor(head / SPEEDS);
    link.hourly.steps.push(hourOfWeek - previous);
    link.hourly.trips.push(packed - head * TRIPS);
    link.hourly.speedsKmh.push((head % SPEEDS) - 1);
    previous = hourOfWeek;
  }
  return link;
}
