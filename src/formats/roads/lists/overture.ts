// The segments of Overture Maps' transportation theme: https://docs.overturemaps.org/guides/transportation
import { distanceM, wrapDegrees } from '../../../geo/distance.ts';
import { FEATURE_FORMATS } from '../../features/feature-formats.ts';
import type { JsonItem } from '../../json.ts';
import type { Source } from '../../source.ts';
import { geometryReader } from '../../table/geometry-cells.ts';
import { objectTable } from '../../table/objects.ts';
import type { Cell, Table } from '../../table/table.ts';
import { missingColumns } from '../../records/recognise.ts';
import type { Tally } from '../../tally.ts';
import { wayUse } from '../profiles.ts';
import type { ListOptions } from '../road-stream.ts';
import { type Line, type ListReader, nodeAt, OTHERS_ROAD, partsOf, textAt, turnedRound } from './lines.ts';
import { listOf, type Rule, tagsAt } from './overture-rules.ts';
import type { Transitions } from './transitions.ts';

const LISTS = ['connectors', 'access_restrictions', 'road_flags', 'speed_limits', 'prohibited_transitions', 'sources'];
/** A connector lies on a vertex, but its place is given as a rounded share of the length. */
const ON_VERTEX_M = 1;

export function isOverture({ columns }: Table): boolean {
  const hasConnectors = columns.includes('connectors') || columns.includes('connector_ids');
  return hasConnectors && (columns.includes('subtype') || columns.includes('class'));
}

/** Cuts each segment at its connectors, and reads its rules for each piece as OpenStreetMap's tags would be read. */
export async function overtureList(
  opened: Table,
  source: Source,
  options: ListOptions,
  transitions: Transitions,
): Promise<ListReader> {
  const table =
    opened.describe() === FEATURE_FORMATS.geojson.name ? await withEveryList(opened, source, options) : opened;
  const columnOf = (...names: string[]): number | undefined =>
    names.map((name) => table.columns.indexOf(name)).find((column) => column >= 0);
  const at = {
    id: columnOf('id', 'feature id'),
    geometry: table.geometry?.column ?? columnOf('geometry', 'geom', 'wkt', 'WKT'),
    subtype: columnOf('subtype'),
    class: columnOf('class'),
    name: columnOf('names.primary'),
  };
  if (at.geometry === undefined) throw missingColumns(table, ['wkt']);
  const lists = LISTS.map((name) => columnOf(name));
  const readGeometry = await geometryReader(table, at.geometry, options.crs);
  // Before late 2024 connectors were listed without their places.
  const hasNodes = table.sample.some((row) => /"at"\s*:/.test(textAt(row, lists[0])));
  const hasBareIds = table.sample.some((row) => /^\[\s*"/.test(textAt(row, lists[0])));

  function read(row: Cell[], rowNumber: number): Line[] | string {
    const parts = partsOf(readGeometry(row[at.geometry!]), textAt(row, at.geometry) === '');
    if (typeof parts === 'string') return parts;
    if (parts.length > 1) return 'geometry that is not a line';
    const read = lists.map((column, i) => (i === 0 && hasBareIds ? [] : listOf(textAt(row, column))));
    const unreadable = LISTS[read.indexOf(undefined)];
    if (unreadable) return `unreadable ${unreadable}`;
    const [connectors, access, flags, limits, prohibited, origins] = read as Rule[][];
    const segment = { subtype: textAt(row, at.subtype), class: textAt(row, at.class), access, flags, limits };
    const edgeId = textAt(row, at.id) || String(rowNumber);

    const lines = cutAt(parts[0], hasNodes ? connectors : []).flatMap(({ share, ...piece }) => {
      const use = wayUse(tagsAt(segment, share), options.profile);
      if (!use) return [];
      const { direction, ...facts } = use;
      const name = textAt(row, at.name) || null;
      const oneway = direction !== 'both';
      const along = { edgeId, ...piece, oneway, osmWayId: wayIdAt(origins, share), ...facts, name, isTurned: false };
      return direction === 'backward' ? turnedRound(along) : along;
    });
    if (lines.length === 0) return OTHERS_ROAD;
    for (const rule of prohibited) transitions.addRule(edgeId, rule);
    return lines;
  }

  return {
    table,
    description: `${table.name}: ${opened.describe()}, Overture segments, ${options.profile} profile`,
    needed: [...Object.values(at), ...lists].filter((column) => column !== undefined),
    read,
    hasNodes,
  };
}

/** GeoJSON leaves out what is empty, so a rare list may be missing from all the features that a table samples. */
async function withEveryList(table: Table, source: Source, options: ListOptions): Promise<Table> {
  const absent = { names: { primary: null }, ...Object.fromEntries(LISTS.map((name) => [name, null])) };
  async function* items(tally: Tally): AsyncGenerator<JsonItem[]> {
    const batch: JsonItem[] = [];
    for await (const { id, properties, geometry, line } of FEATURE_FORMATS.geojson.read(source, tally, options)) {
      if (batch.push({ value: { id, ...absent, ...properties, geometry }, line }) === 256) yield batch.splice(0);
    }
    yield batch;
  }
  const whole = await objectTable(table.name, table.describe, items);
  return { ...whole, geometry: { column: whole.columns.indexOf('geometry'), isConverted: true } };
}

interface Piece extends Pick<Line, 'source' | 'target' | 'line'> {
  /** Of the segment's length, up to the middle of the piece. */
  share: number;
}

function cutAt(line: number[], connectors: Rule[]): Piece[] {
  const alongM = [0];
  for (let at = 2; at < line.length; at += 2) {
    alongM.push(alongM[alongM.length - 1] + distanceM(line[at - 1], line[at - 2], line[at + 1], line[at]));
  }
  const last = alongM.length - 1;
  const stops = connectors
    .filter(({ connector_id: id, at }) => typeof id === 'string' && typeof at === 'number' && at >= 0 && at <= 1)
    .map(({ connector_id: id, at }) => ({ id: id as string, atM: (at as number) * alongM[last] }))
    .sort((a, b) => a.atM - b.atM);
  if (!(stops[0]?.atM <= ON_VERTEX_M)) stops.unshift({ id: nodeAt(line, 0), atM: 0 });
  if (stops.length === 1 || stops[stops.length - 1].atM < alongM[last] - ON_VERTEX_M) {
    stops.push({ id: nodeAt(line, -2), atM: alongM[last] });
  }

  let vertex = 0;
  /** The stop's position, with the vertices before and after it. */
  const places = stops.map(({ atM }) => {
    while (vertex < last - 1 && alongM[vertex + 1] < atM) vertex++;
    const [beforeM, afterM] = [atM - alongM[vertex], alongM[vertex + 1] - atM];
    if (Math.min(beforeM, afterM) <= ON_VERTEX_M) {
      const on = beforeM <= afterM ? vertex : vertex + 1;
      return { position: line.slice(2 * on, 2 * on + 2), before: on - 1, after: on + 1 };
    }
    const [lon, lat, nextLon, nextLat] = line.slice(2 * vertex, 2 * vertex + 4);
    const share = beforeM / (beforeM + afterM);
    const position = [wrapDegrees(lon + share * wrapDegrees(nextLon - lon)), lat + share * (nextLat - lat)];
    return { position, before: vertex, after: vertex + 1 };
  });
  return stops.slice(1).map((to, i) => ({
    source: stops[i].id,
    target: to.id,
    line: places[i].position.concat(
      line.slice(2 * places[i].after, 2 * places[i + 1].before + 2),
      places[i + 1].position,
    ),
    share: (stops[i].atM + to.atM) / 2 / alongM[last] || 0,
  }));
}

/** A source's `record_id` is as in `w123@4`. */
function wayIdAt(origins: Rule[], share: number): number | null {
  for (const { record_id: id, between } of origins) {
    const [from = 0, to = 1] = Array.isArray(between) ? (between as number[]) : [];
    const wayId =
      typeof id === 'string' && share >= from && share <= to ? /^w(\d{1,15})(@|$)/.exec(id)?.[1] : undefined;
    if (wayId) return Number(wayId);
  }
  return null;
}
