// The General Modeling Network Specification spreads a network over link.csv, node.csv, geometry.csv and config.csv:
// https://github.com/zephyr-data-specs/GMNS. Other lists of links without lines have their nodes beside them too.
import type { Profile } from '../../../network/road.ts';
import { projectionOf } from '../../crs/projection.ts';
import type { Geometry, Position } from '../../features/feature.ts';
import { limitError } from '../../limits.ts';
import { type Fields, LATITUDE, LONGITUDE, names } from '../../records/fields.ts';
import { parseNumber } from '../../records/numbers.ts';
import { knownNames, recogniseColumns } from '../../records/recognise.ts';
import type { Source } from '../../source.ts';
import { geometryReader } from '../../table/geometry-cells.ts';
import { openTable } from '../../table/open-table.ts';
import type { Cell, Table } from '../../table/table.ts';
import { Tally } from '../../tally.ts';
import type { ListOptions } from '../road-stream.ts';
import { nodeIdAt, textAt } from './lines.ts';

/** Of a table that is held in memory. */
const MAX_ROWS = 10_000_000;

const CONFIG_FIELDS: Fields = { speed: { type: 'text' }, crs: { type: 'text' } };
const NODE_FIELDS: Fields = {
  node_id: { type: 'text', weakNames: names('id, osmid, node') },
  lon: { ...LONGITUDE, required: undefined },
  lat: { ...LATITUDE, required: undefined },
};
const GEOMETRY_FIELDS: Fields = { geometry_id: { type: 'text' }, geometry: { type: 'text' } };

export interface Companions {
  crs: string | undefined;
  speedUnit: 'mph' | undefined;
  hasPositions: boolean;
  geometry(id: string): Geometry | null | undefined;
  /** The straight line between nodes. */
  between(nodeIds: string[]): Geometry | undefined;
}

interface Companion {
  table: Table;
  /** The column of each field, in their order. */
  at: (number | undefined)[];
}

export async function readCompanions(
  beside: (stem: string) => Promise<Source | undefined>,
  options: ListOptions,
): Promise<Companions> {
  const open = async (stem: string, fields: Fields): Promise<Companion | undefined> => {
    const source = (await beside(stem)) ?? (await beside(`${stem}s`));
    if (!source) return undefined;
    const table = await openTable(source, knownNames(fields), options);
    const mapping = recogniseColumns(table, fields);
    return { table, at: Object.keys(fields).map((name) => mapping.get(name)?.[0]) };
  };
  const config = await open('config', CONFIG_FIELDS);
  const [speed, system] = config?.at.map((column) => textAt(config.table.sample[0] ?? [], column)) ?? [];
  const crs = options.crs ?? (/^\d+$/.test(system) ? `EPSG:${system}` : system || undefined);

  const shapes = await open('geometry', GEOMETRY_FIELDS);
  const geometries = await byId(shapes, async ({ table, at: [, column] }) => {
    const read = await geometryReader(table, column!, crs);
    return (row) => read(row[column!]);
  });
  const positions = await byId(await open('node', NODE_FIELDS), async ({ table, at: [, x, y] }) => {
    const read = (row: Cell[]): Position => [parseNumber(row[x!]), parseNumber(row[y!])];
    const toLonLat = await projectionOf(table.sample.map(read), undefined, crs);
    return (row) => (read(row).includes(NaN) ? undefined : (toLonLat?.(read(row)) ?? read(row)));
  });
  return {
    crs,
    speedUnit: /^(mph|mi)/i.test(speed ?? '') ? 'mph' : undefined,
    hasPositions: geometries.size + positions.size > 0,
    geometry: (id) => geometries.get(id),
    between(nodeIds) {
      const coordinates = nodeIds.map((id) => positions.get(id));
      return coordinates.includes(undefined)
        ? undefined
        : { type: 'LineString', coordinates: coordinates as Position[] };
    },
  };
}

/** By the first field. Empty where the table or one of its fields is missing. */
async function byId<Value>(
  companion: Companion | undefined,
  reader: (companion: Companion) => Promise<(row: Cell[]) => Value>,
): Promise<Map<string, Value>> {
  const values = new Map<string, Value>();
  if (!companion || companion.at.includes(undefined)) return values;
  const { table, at } = companion;
  const read = await reader(companion);
  for await (const { rows } of table.batches(new Tally(), at as number[])) {
    for (const row of rows) values.set(nodeIdAt(row, at[0]), read(row));
    if (values.size > MAX_ROWS)
      throw limitError(table.name, 'the number of rows', MAX_ROWS, 'Put the lines into the links.');
  }
  return values;
}

const USES: Record<string, Profile[]> = {
  auto: ['car', 'taxi', 'bus'],
  bus: ['bus'],
  bike: ['bicycle'],
  walk: ['foot'],
  rail: [],
  railway: [],
  aeroway: [],
};

/** Each network defines its own `allowed_uses`, so only the customary words can shut a traveller out. */
export function admits(allowedUses: string, profile: Profile): boolean {
  const uses = allowedUses
    .toLowerCase()
    .split(/[,;]/)
    .map((use) => use.trim());
  return uses.some((use) => !Object.hasOwn(USES, use) || USES[use].includes(profile));
}
