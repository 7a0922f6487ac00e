import type { Geometry, Position } from '../features/feature.ts';
import { isEncodedPolyline } from '../features/polyline.ts';
import { checkTripLength } from '../limits.ts';
import { names } from '../records/fields.ts';
import { cellOf } from '../records/layout.ts';
import { type ColumnChoices, type Mapping, recogniseColumns } from '../records/recognise.ts';
import { geometryReader } from '../table/geometry-cells.ts';
import { toCell } from '../table/objects.ts';
import { type Cell, type RowBatch, sampled, type Table } from '../table/table.ts';
import { Tally } from '../tally.ts';
import { withFullClocks } from '../time/bare-clocks.ts';
import { TimedPositions } from './timed-positions.ts';
import { PING_FIELDS, type VertexField } from './ping-fields.ts';
import { dropRowNumbers } from './row-numbers.ts';
import { AT, emptyVertex, MARKER, TrackRows, VERTEX_COLUMNS } from './tracks.ts';
import { findUnnamedTime } from './unnamed-columns.ts';

export const EMPTY_LINE = 'trip without pings';
export const REPEATED_PATH = 'line that only draws the timed pings again';

const { lat: _lat, lon: _lon, ...PROPERTIES } = PING_FIELDS;
const POINT_FIELDS = {
  ...PROPERTIES,
  /** One time for each vertex. */
  times: { type: 'text', names: names('coord times, timestamps, datetimes') },
} as const;
/** Where a row is a line, a bare `id` names the trip. */
const LINE_FIELDS = {
  ...POINT_FIELDS,
  object_id: { ...PROPERTIES.object_id, weakNames: PROPERTIES.object_id.weakNames.filter((name) => name !== 'id') },
  trip_id: { ...PROPERTIES.trip_id, weakNames: [...PROPERTIES.trip_id.weakNames, 'id'] },
} as const;

export interface GeometryOptions {
  /** Names the trips that have no id. */
  label: string;
  /** Whether other files are read too, whose lines may have the same `id`. */
  oneOfMany: boolean;
  choices: ColumnChoices;
  /** The time between the vertices of a line that has only a start time. */
  intervalS?: number;
  crs?: string;
  timeFormat?: string;
}

/** Turns a table whose rows are points or lines into one whose rows are pings. Each line is a trip. */
export async function openGeometries(
  table: Table,
  column: number,
  options: GeometryOptions,
): Promise<{ table: Table; mapping: Mapping; notes: string[] }> {
  const { geometry: _geometry, lat: _latChoice, lon: _lonChoice, ...choices } = options.choices;
  const read = await geometryReader(table, column, options.crs);
  const shapes = table.sample.map((row) => shapeOf(`${row[column] ?? ''}`) ?? shapeOf(read(row[column])?.type ?? ''));
  const hasLines = shapes.includes('line');
  const found = recogniseColumns(table, hasLines ? LINE_FIELDS : POINT_FIELDS, choices);
  if (!hasLines && !found.has('ts') && choices.ts === undefined) findUnnamedTime(table, found);
  const notes = dropRowNumbers(table, found, choices);
  table = await withFullClocks(table, found.get('ts'), options.timeFormat);
  const header = (field: string): string | undefined =>
    found
      .get(field)
      ?.map((index) => table.columns[index])
      .join('+');
  const cell = (row: Cell[], field: string): Cell => {
    const columns = found.get(field);
    return columns ? cellOf(row, columns, table.clocks) : '';
  };

  const points = table.sample.filter((_, index) => shapes[index] === 'point');
  const pointsAreTimed = points.filter((row) => cell(row, 'ts') !== '').length > points.length / 2;
  // Recording apps pin the start and the end of a track.
  const pointsAreMarkers = hasLines && table.describe() === 'KML' && (found.has('times') || !pointsAreTimed);
  const idPrefix = options.oneOfMany && header('trip_id')?.toLowerCase() === 'id' ? `${options.label}-` : '';

  const vertex = (row: Cell[], [lon, lat]: Position, time: Cell): Cell[] => {
    const cells = emptyVertex();
    for (const field of found.keys()) if (field in AT) cells[AT[field as VertexField]] = cell(row, field);
    [cells[AT.lat], cells[AT.lon], cells[AT.ts]] = [lat, lon, time];
    return cells;
  };

  const ownTimes = (row: Cell[], parts: Position[][]): Cell[] | undefined => {
    const count = parts.reduce((sum, part) => sum + part.length, 0);
    return timeList(cell(row, 'times'), count) ?? timeList(cell(row, 'ts'), count) ?? vertexTimes(parts);
  };
  const needed = [column, ...[...found.values()].flat()];
  const timed = new TimedPositions(async function* () {
    for await (const { rows } of table.batches(new Tally(), needed)) {
      for (const row of rows) {
        const geometry = read(row[column]);
        const positions = linesOf(geometry).flat();
        if (geometry?.type !== 'Point') yield ownTimes(row, [positions])?.length === positions.length ? positions : [];
        else if (!pointsAreMarkers && cell(row, 'ts') !== '') yield [geometry.coordinates];
      }
    }
  });
  const mayRedraw = table.ofFeatures && (found.has('times') || (found.has('ts') && points.length > 0));

  let startsUnused = false;
  const addLines = (out: TrackRows, parts: Position[][], row: Cell[], line: number, tally: Tally): void => {
    const count = parts.reduce((sum, part) => sum + part.length, 0);
    checkTripLength(table.name, line, count);
    const start = cell(row, 'ts');
    const times = ownTimes(row, parts);
    if (times && times.length !== count) {
      return tally.dropMany('in a line with more or fewer times than vertices', count, [`${table.name}:${line}`]);
    }
    const paced = !times && options.intervalS !== undefined;
    startsUnused ||= !times && !paced && start !== '';
    const ownId = `${cell(row, 'trip_id')}`.trim();
    let index = 0;
    for (const [number, part] of parts.entries()) {
      const rows = part.map((position) => {
        const cells = vertex(row, position, times ? times[index] : paced ? start : '');
        if (paced) cells[AT.elapsed_s] = index * (options.intervalS ?? 0);
        index++;
        return cells;
      });
      const id = ownId && `${idPrefix}${ownId}${parts.length > 1 ? `-${number + 1}` : ''}`;
      out.addTrip({ rows, lines: rows.map(() => line) }, id);
    }
  };

  async function* batches(tally: Tally): AsyncGenerator<RowBatch> {
    const out = new TrackRows(table.name, options.label, tally);
    for await (const { rows, lines } of table.batches(tally, needed)) {
      for (const [index, row] of rows.entries()) {
        const drop = (reason: string): void => tally.drop(reason, table.name, lines[index]);
        const geometry = read(row[column]);
        const parts = linesOf(geometry);
        if (!geometry) drop('no readable geometry');
        else if (geometry.type === 'Point') {
          if (pointsAreMarkers) drop(MARKER);
          else if (pointsAreTimed && cell(row, 'ts') === '') drop('no ts');
          else out.addPoint(vertex(row, geometry.coordinates, cell(row, 'ts')), lines[index]);
        } else if (parts.length === 0) drop('neither a point nor a line');
        else if (parts.every((part) => part.length === 0)) drop(EMPTY_LINE);
        else if (mayRedraw && !ownTimes(row, parts) && (await timed.cover(parts.flat()))) drop(REPEATED_PATH);
        else addLines(out, parts, row, lines[index], tally);
      }
      yield* out.take();
    }
  }

  const geometryName = table.columns[column];
  const headers: Partial<Record<VertexField, string>> = {
    lat: `${geometryName}.lat`,
    lon: `${geometryName}.lon`,
    ts: header('times') ?? header('ts') ?? `${geometryName}.time`,
    trip_id: header('trip_id') ?? (hasLines ? 'each line' : undefined),
    elapsed_s: options.intervalS === undefined ? undefined : '--interval',
  };
  const columns = VERTEX_COLUMNS.map((field) => headers[field] ?? header(field) ?? '');
  const clock = found.get('ts')?.length === 1 ? table.clocks?.get(found.get('ts')?.[0] ?? -1) : undefined;
  const pings = await sampled({
    name: table.name,
    columns,
    clocks: new Map(clock ? [[AT.ts, clock]] : []),
    inWgs84: true,
    describe: table.describe,
    batches,
  });
  if (table.sample.some((row) => isEncodedPolyline(`${row[column]}`))) notes.push('its lines are encoded polylines');
  if (startsUnused) notes.push('its lines have only a start time, so their pings have none: add --interval SECONDS');
  const mapped = VERTEX_COLUMNS.filter(
    (field) => columns[AT[field]] !== '' || field === 'trip_id' || field === 'elapsed_s',
  );
  return { table: pings, mapping: new Map(mapped.map((field) => [field, [AT[field]]])), notes };
}

/** Told from the ends of a cell, to spare a long line a second parsing. */
function shapeOf(cell: string): 'point' | 'line' | undefined {
  const ends = cell.slice(0, 200) + cell.slice(-50);
  if (/linestring|multipoint|^\s*\[\s*\[/i.test(ends)) return 'line';
  return /point|^\s*\[\s*-?\d/i.test(ends) ? 'point' : undefined;
}

function linesOf(geometry: Geometry | null): Position[][] {
  if (geometry?.type === 'GeometryCollection') return geometry.geometries.flatMap(linesOf);
  if (geometry?.type === 'MultiLineString') return geometry.coordinates;
  return geometry?.type === 'LineString' || geometry?.type === 'MultiPoint' ? [geometry.coordinates] : [];
}

/** A JSON array of times, or of arrays of them; or a time for each vertex between commas. */
function timeList(cell: Cell, count: number): Cell[] | undefined {
  if (typeof cell !== 'string' || cell === '') return undefined;
  if (!cell.startsWith('[')) {
    const times = cell.split(',');
    const alike = times.every((time) => Math.abs(time.length - times[0].length) <= 4);
    return count > 1 && times.length === count && alike && !/^[a-z]/i.test(cell) ? times : undefined;
  }
  try {
    return (JSON.parse(cell) as unknown[]).flat().map(toCell);
  } catch {
    return cell
      .slice(1, -1)
      .split(',')
      .map((time) => time.trim().replaceAll("'", ''));
  }
}

/** Unix times as each vertex's last ordinate, as kepler.gl and PostGIS write them. No height is that great. */
function vertexTimes(parts: Position[][]): Cell[] | undefined {
  const times = parts.flat().map((position) => (position.length > 2 ? position[position.length - 1] : 0));
  return times.every((time) => time >= 1e8) ? times : undefined;
}
