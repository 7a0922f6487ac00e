import { ReadingError } from '../../errors.ts';
import type { RoadEdge } from '../../network/road.ts';
import type { Position } from '../features/feature.ts';
import { parseGeometry } from '../features/geometry-text.ts';
import { isNothing, parseNumber } from '../records/numbers.ts';
import { type ColumnChoices, knownNames, type Mapping, recogniseColumns, unitOf } from '../records/recognise.ts';
import type { Source } from '../source.ts';
import { openTable } from '../table/open-table.ts';
import type { Cell, Table } from '../table/table.ts';
import { Tally } from '../tally.ts';
import { EdgeChecks } from './edge-checks.ts';
import { EDGE_FIELDS, parseDirection, parseGeofabrikDirection } from './edge-fields.ts';
import type { RoadStream } from './road-stream.ts';
import { parseSpeedKmh } from './speed.ts';
import { SpillFile } from './spill.ts';

type FieldName = keyof typeof EDGE_FIELDS;

const OUT_OF_RANGE = 'not longitude and latitude';

/** The roads of a table with a line a row: CSV with WKT, GeoJSON, a shapefile. */
export async function edgeListRoads(
  source: Source,
  choices: ColumnChoices = {},
  encoding?: string,
): Promise<RoadStream> {
  const table = await openTable(source, knownNames(EDGE_FIELDS, choices), { encoding });
  const mapping = recogniseColumns(table, EDGE_FIELDS, choices);
  if (mapping.has('source') && !mapping.has('target') && !choices.source) {
    // Alone, `source` is where the data came from.
    mapping.delete('source');
  } else if (mapping.has('source') !== mapping.has('target')) {
    throw new ReadingError(
      `${source.name} has node ids for only one end of its edges. Name both with --column source=NAME ` +
        '--column target=NAME, or join the ends by position with --column source=none --column target=none.',
    );
  }
  const toEdges = rowReader(table, mapping);
  const tally = new Tally();
  const warnings: string[] = [];

  async function* edges(): AsyncGenerator<RoadEdge[]> {
    const file = new SpillFile();
    try {
      const checks = new EdgeChecks(file);
      let rowNumber = 0;
      for await (const { rows, lines } of table.batches(tally, [...mapping.values()].flat())) {
        const batch: RoadEdge[] = [];
        rows.forEach((row, i) => {
          const read = toEdges(row, ++rowNumber);
          if (typeof read === 'string') return tally.drop(read, source.name, lines[i]);
          tally.kept++;
          for (const edge of read) {
            checks.add(edge, lines[i]);
            batch.push(edge);
          }
        });
        yield batch;
      }
      const projected = OUT_OF_RANGE in tally.counts();
      const advice = projected ? 'They look projected or swapped: convert with ogr2ogr -t_srs EPSG:4326.' : '';
      tally.requireMostlyGood(source.name, { advice });
      checks.requireDistinctIds(source.name);
      if (checks.isMostlyLoose()) {
        warnings.push('Many edges end where no other does, so routes will break. Split the lines at their junctions.');
      }
    } finally {
      file.close();
    }
  }

  return {
    description: describe(table, mapping),
    edges: edges(),
    restrictions: [],
    tallies: { roads: tally },
    warnings,
  };
}

function describe(table: Table, mapping: Mapping): string {
  const found = Object.keys(EDGE_FIELDS).flatMap((name) => {
    const column = table.columns[mapping.get(name)?.[0] ?? -1];
    return column === undefined ? [] : [column === name ? name : `${name} = ${column}`];
  });
  const assumed = [
    mapping.has('edge_id') ? '' : '; edges numbered by row',
    mapping.has('source') ? '' : '; ends joined by position',
    mapping.has('oneway') ? '' : '; all edges two-way',
  ];
  return `${table.name}: ${table.describe()}; ${found.join(', ')}${assumed.join('')}`;
}

/** The function returned gives a row's edges, or the reason for dropping it. */
function rowReader(table: Table, mapping: Mapping): (row: Cell[], rowNumber: number) => RoadEdge[] | string {
  const names = Object.keys(EDGE_FIELDS) as FieldName[];
  const at = Object.fromEntries(names.map((name) => [name, mapping.get(name)?.[0]])) as Record<FieldName, number>;
  const text = (row: Cell[], column: number | undefined): string =>
    column === undefined ? '' : String(row[column] ?? '').trim();
  const readDirection = table.columns.includes('fclass') ? parseGeofabrikDirection : parseDirection;
  const speedUnit = unitOf(table.columns[at.speed_kmh] ?? '', EDGE_FIELDS.speed_kmh) ?? 'kmh';
  const speedFactor = (EDGE_FIELDS.speed_kmh.units as Record<string, number>)[speedUnit];

  return (row, rowNumber) => {
    const parts = readLines(text(row, at.wkt));
    if (typeof parts === 'string') return parts;
    const oneway = text(row, at.oneway);
    const direction = readDirection(isNothing(oneway) ? '' : oneway);
    if (!direction) return 'unreadable oneway';
    const id = at.edge_id === undefined ? String(rowNumber) : text(row, at.edge_id);
    if (id === '') return 'no edge id';
    // pandas writes 12 as 12.0 in a column that has gaps, and the other end's column may have none.
    const ends = [at.source, at.target].map((column) => text(row, column).replace(/^(-?\d+)\.0$/, '$1'));
    if (at.source !== undefined && ends.includes('')) return 'no source or target';

    const wayId = parseNumber(text(row, at.osm_way_id));
    const speed = text(row, at.speed_kmh);
    const speedKmh = speed === '' ? 0 : parseNumber(speed) * speedFactor || (parseSpeedKmh(speed) ?? 0);
    return parts.map((part, i) => {
      const nodes = [
        (i === 0 && ends[0]) || nodeAt(part[0]),
        (i === parts.length - 1 && ends[1]) || nodeAt(part[part.length - 1]),
      ];
      if (direction === 'backward') [part, nodes].forEach((list) => list.reverse());
      const line: number[] = [];
      for (const position of part) line.push(position[0], position[1]);
      return {
        edgeId: i === 0 ? id : `${id}#${i + 1}`,
        source: nodes[0],
        target: nodes[1],
        oneway: direction !== 'both',
        osmWayId: Number.isSafeInteger(wayId) ? wayId : null,
        highway: text(row, at.highway) || null,
        name: text(row, at.name) || null,
        speedKmh: speedKmh > 0 ? speedKmh : null,
        line,
      };
    });
  };
}

/** The lines in a cell, or what is wrong with it. The parts of a multi-line are one line where they continue each other. */
function readLines(cell: string): Position[][] | string {
  const geometry = parseGeometry(cell);
  if (!geometry) return cell === '' ? 'no geometry' : 'unreadable geometry';
  if (geometry.type !== 'LineString' && geometry.type !== 'MultiLineString') return 'geometry that is not a line';
  const lines: Position[][] = [];
  for (const part of (geometry.type === 'LineString' ? [geometry.coordinates] : geometry.coordinates) as Position[][]) {
    if (part.length < 2) continue;
    if (!part.every(([lon, lat]) => Math.abs(lon) <= 180 && Math.abs(lat) <= 90)) return OUT_OF_RANGE;
    const last = lines.at(-1);
    if (last && nodeAt(last[last.length - 1]) === nodeAt(part[0])) lines[lines.length - 1] = last.concat(part.slice(1));
    else lines.push(part);
  }
  return lines.length > 0 ? lines : 'line of fewer than two vertices';
}

/** A node named by its position to the centimetre: ends that coincide get one id, with no index of them in memory. */
function nodeAt([lon, lat]: Position): string {
  return `${Math.round((lon === -180 ? 180 : lon) * 1e7)}_${Math.round(lat * 1e7)}`;
}
