import { type Closure, CLOSURES } from '../../../network/road.ts';
import { sridOf } from '../../features/geometry-text.ts';
import { parseBoolean, parseNumber } from '../../records/numbers.ts';
import { type ColumnChoices, type Mapping, missingColumns, unitOf } from '../../records/recognise.ts';
import type { Source } from '../../source.ts';
import { geometryReader } from '../../table/geometry-cells.ts';
import type { Cell, Table } from '../../table/table.ts';
import { type Direction, wayUse } from '../profiles.ts';
import type { ListOptions } from '../road-stream.ts';
import { parseSpeedKmh } from '../speed.ts';
import {
  directionByCosts,
  parseDirection,
  parseGeofabrikDirection,
  parseOsm2pgroutingDirection,
} from './directions.ts';
import { EDGE_FIELDS, edgeColumns, type EdgeField, snakeCase } from './edge-fields.ts';
import { admits, readCompanions } from './gmns.ts';
import {
  type Line,
  type ListReader,
  nodeAt,
  nodeIdAt,
  OTHERS_ROAD,
  partsOf,
  reversed,
  textAt,
  turnedRound,
} from './lines.ts';
import { scanPlainLine } from './plain-wkt.ts';

type Facts = Pick<Line, 'osmWayId' | 'highway' | 'name' | 'speedKmh' | 'closure' | 'tunnel'> & { direction: Direction };

/** Reads a table with a road a row, by the names of its columns. `beside` finds the tables that belong with it. */
export async function plainList(
  table: Table,
  options: ListOptions,
  beside: (stem: string) => Promise<Source | undefined>,
): Promise<ListReader> {
  const { column: choices = {}, profile } = options;
  const { maker, mapping } = edgeColumns(table, choices);
  const at = Object.fromEntries([...mapping].map(([name, [column]]) => [name, column])) as Partial<
    Record<EdgeField, number>
  >;
  const columns = table.columns.map(snakeCase);
  const [geometryId, allowedUses] = ['geometry_id', 'allowed_uses'].map((name) =>
    maker === 'GMNS' && columns.includes(name) ? columns.indexOf(name) : undefined,
  );
  const needsCompanions = maker === 'GMNS' || (at.wkt === undefined && at.source !== undefined);
  const companions = needsCompanions ? await readCompanions(beside, options) : undefined;
  if (at.wkt === undefined && !companions?.hasPositions) throw missingColumns(table, ['wkt']);
  const crs = options.crs ?? companions?.crs;
  const readGeometry = at.wkt === undefined ? () => null : await geometryReader(table, at.wkt, crs);
  const isInWgs84 = crs === undefined && !table.geometry && !table.sample.some((row) => sridOf(textAt(row, at.wkt)));

  const readDirection = columns.includes('fclass')
    ? parseGeofabrikDirection
    : maker === 'osm2pgrouting' && columns[at.oneway ?? -1] === 'one_way'
      ? parseOsm2pgroutingDirection
      : parseDirection;
  const speedUnit = unitOf(table.columns[at.speed_kmh ?? -1] ?? '', EDGE_FIELDS.speed_kmh) ?? companions?.speedUnit;
  const speedFactor = (EDGE_FIELDS.speed_kmh.units as Record<string, number>)[speedUnit ?? 'kmh'];
  const directsByFlag = at.dir_flag !== undefined && at.oneway === undefined && !('oneway' in choices);
  const number = (row: Cell[], column?: number): number => parseNumber(textAt(row, column));
  /** Where OSMnx joins ways, it lists their values as Python does. */
  const values = (row: Cell[], column?: number): string[] => {
    const text = textAt(row, column);
    return maker === 'OSMnx' && text.startsWith('[') ? listItems(text) : [text];
  };

  function factsOf(row: Cell[]): Facts | string {
    const signed = directsByFlag && number(row, at.dir_flag) ? 'forward' : readDirection(textAt(row, at.oneway));
    const byCosts =
      at.reverse_cost === undefined ? 'both' : directionByCosts(number(row, at.cost), number(row, at.reverse_cost));
    const direction = byCosts === 'both' || byCosts === 'neither' ? signed : byCosts;
    if (!direction) return 'unreadable oneway';
    const closure = textAt(row, at.closure);
    if (closure !== '' && !CLOSURES.includes(closure as Closure)) return 'unreadable closure';
    const wayId = parseNumber(values(row, at.osm_way_id)[0]);
    const speedKmh = values(row, at.speed_kmh).reduce(
      (highest, speed) =>
        Math.max(highest, speed === '' ? 0 : parseNumber(speed) * speedFactor || (parseSpeedKmh(speed) ?? 0)),
      0,
    );
    const facts: Facts = {
      direction,
      osmWayId: Number.isSafeInteger(wayId) ? wayId : null,
      highway: values(row, at.highway)[0] || null,
      name: values(row, at.name)[0] || null,
      speedKmh: speedKmh > 0 && speedKmh < Infinity ? speedKmh : null,
      closure: byCosts === 'neither' ? 'no' : (closure as Closure) || null,
      tunnel: values(row, at.tunnel).some((value) => value !== '' && parseBoolean(value) === 1),
    };
    if (allowedUses !== undefined && !admits(textAt(row, allowedUses), profile)) return OTHERS_ROAD;
    return maker === 'Geofabrik' ? selectByClass(facts, options) : facts;
  }

  /** From source to target. */
  function linesOf(row: Cell[], ends: string[]): number[][] | string {
    const cell = textAt(row, at.wkt);
    const plain = isInWgs84 ? scanPlainLine(cell) : undefined;
    const drawn = plain
      ? undefined
      : cell === ''
        ? companions?.geometry(nodeIdAt(row, geometryId))
        : readGeometry(cell);
    if (cell === '' && !drawn) return partsOf(companions?.between(ends), true);
    const parts = plain ? [plain] : partsOf(drawn, false);
    return typeof parts !== 'string' && number(row, at.dir_flag) === -1 ? parts.map(reversed).reverse() : parts;
  }

  function read(row: Cell[], rowNumber: number): Line[] | string {
    const ends = [nodeIdAt(row, at.source), nodeIdAt(row, at.target)];
    const parts = linesOf(row, ends);
    if (typeof parts === 'string') return parts;
    const facts = factsOf(row);
    if (typeof facts === 'string') return facts;
    const edgeId = at.edge_id === undefined ? String(rowNumber) : textAt(row, at.edge_id);
    if (edgeId === '') return 'no edge id';
    if (at.source !== undefined && ends.includes('')) return 'no source or target';

    // A placemark that we export is named by its id where it has no name.
    const name = maker === 'tragitto' && facts.name === edgeId ? null : facts.name;
    const { direction, osmWayId, highway, speedKmh, closure, tunnel } = facts;
    const oneway = direction !== 'both';
    return parts.map((line, i) => {
      const source = (i === 0 && ends[0]) || nodeAt(line, 0);
      const target = (i === parts.length - 1 && ends[1]) || nodeAt(line, -2);
      const along = {
        edgeId,
        source,
        target,
        oneway,
        osmWayId,
        highway,
        name,
        speedKmh,
        closure,
        tunnel,
        line,
        isTurned: false,
      };
      return direction === 'backward' ? turnedRound(along) : along;
    });
  }

  const isDirected = at.oneway !== undefined || at.reverse_cost !== undefined || directsByFlag;
  const isTakenAsItIs = maker === 'tragitto' || choices.oneway === 'none';
  return {
    table,
    description: `${table.name}: ${table.describe()}${maker ? `, as ${maker} writes it` : ''}; ${describe(table, mapping, choices, isDirected)}`,
    needed: [...mapping.values(), geometryId ?? [], allowedUses ?? []].flat(),
    read,
    hasNodes: at.source !== undefined,
    twins: isTakenAsItIs
      ? undefined
      : { merge: at.edge_id === undefined || maker === 'OSMnx', loneAreOneway: !isDirected },
  };
}

/** Geofabrik's layer has everybody's roads, by their classes in OpenStreetMap. Other classes are the user's own. */
function selectByClass(facts: Facts, { profile }: ListOptions): Facts | string {
  const [highway, grade = ''] = (facts.highway ?? '').replace(/^unknown$/, 'road').split(/_(?=grade)/);
  const oneway = { both: 'no', forward: 'yes', backward: '-1' }[facts.direction];
  const tags = new Map(Object.entries({ highway, tracktype: grade, oneway, maxspeed: `${facts.speedKmh ?? ''}` }));
  const use = wayUse(tags, profile);
  if (!use) return wayUse(tags, 'foot') || wayUse(tags, 'bus') ? OTHERS_ROAD : facts;
  return { ...facts, direction: use.direction, speedKmh: use.speedKmh, closure: use.closure };
}

function listItems(list: string): string[] {
  return [...list.matchAll(/'([^']*)'|"([^"]*)"|([^\s,[\]]+)/g)].map(
    ([, single, double, bare]) => single ?? double ?? bare,
  );
}

function describe(table: Table, mapping: Mapping, choices: ColumnChoices, isDirected: boolean): string {
  const found = Object.keys(EDGE_FIELDS).flatMap((name) => {
    const column = table.columns[mapping.get(name)?.[0] ?? -1];
    return column === undefined ? [] : [column === name ? name : `${name} = ${column}`];
  });
  const assumed = [
    mapping.has('wkt') ? '' : '; lines from the tables beside it',
    mapping.has('edge_id') ? '' : '; edges numbered by row',
    mapping.has('source') ? '' : '; lines joined by position',
    isDirected ? '' : `; all edges two-way${choices.oneway === 'none' ? '' : ', unless listed by direction'}`,
  ];
  return `${found.join(', ')}${assumed.join('')}`;
}
