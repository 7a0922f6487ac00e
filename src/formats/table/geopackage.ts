import type { Database } from 'node-sqlite3-wasm';
import { InputError } from '../../errors.ts';
import { type Source, unreadable } from '../source.ts';
import { toCell } from './objects.ts';
import { openDatabase, quoteSqlName } from './sqlite.ts';
import { type RowBatch, sampled, type Table } from './table.ts';

const BATCH_ROWS = 4096;

/** Views are left out, since one may run for ever; so are the styles that QGIS saves as a layer. */
const LAYERS = `SELECT c.table_name AS name FROM gpkg_contents c JOIN sqlite_master m ON m.name = c.table_name COLLATE NOCASE
  WHERE m.type = 'table' AND c.data_type IN ('features', 'attributes', 'aspatial') AND c.table_name <> 'layer_styles' ORDER BY 1`;
const GEOMETRY = `SELECT column_name AS name, geometry_type_name AS type, organization, organization_coordsys_id AS code, definition
  FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id) WHERE table_name = ?`;

type GeometryColumn = Record<'name' | 'type' | 'organization' | 'definition', string> & { code: number };

async function inDatabase<T>(source: Source, work: (database: Database) => T): Promise<T> {
  try {
    const { database, discard } = await openDatabase(source);
    try {
      return work(database);
    } finally {
      discard();
    }
  } catch (error) {
    throw unreadable(source.name, error);
  }
}

const hasTable = (database: Database, name: string): boolean =>
  database.get('SELECT 1 FROM sqlite_master WHERE name = ?', [name]) !== null;

const geometryOf = (database: Database, layer: string): GeometryColumn | null =>
  hasTable(database, 'gpkg_geometry_columns') ? (database.get(GEOMETRY, [layer]) as GeometryColumn | null) : null;

/** A source for each layer that has rows. An only layer goes by the file's name. */
export function layerSources(file: Source): Promise<Source[]> {
  return inDatabase(file, (database) => {
    if (!hasTable(database, 'gpkg_contents')) {
      throw new InputError(
        `${file.name} is an SQLite database, but no GeoPackage. Convert a table with: ogr2ogr out.gpkg FILE TABLE`,
      );
    }
    const all = database.all(LAYERS).map(({ name }) => `${name}`);
    const filled = all.filter((layer) => database.get(`SELECT 1 FROM ${quoteSqlName(layer)} LIMIT 1`));
    const layers = filled.length > 0 ? filled : all.slice(0, 1);
    if (layers.length === 0) throw new InputError(`${file.name} has no table of features or attributes.`);
    return layers.map((layer): Source => {
      const geometry = geometryOf(database, layer);
      const shape = geometry ? /POINT|LINE|POLYGON/.exec(geometry.type.toUpperCase())?.[0].toLowerCase() : 'none';
      const own = layers.length > 1 ? { name: `${file.name}/${layer}`, stem: layer, mayBeOther: true } : {};
      return { ...file, ...own, part: layer, shape: shape as Source['shape'] };
    });
  });
}

/** One layer as a table, with its geometry as hexadecimal WKB. */
export async function openGeoPackage(source: Source): Promise<Table> {
  const layer = source.part ?? ((await layerSources(source))[0].part as string);
  const { fields, geometry } = await inDatabase(source, (database) => ({
    fields: database.all('SELECT name, pk FROM pragma_table_info(?)', [layer]),
    geometry: geometryOf(database, layer),
  }));
  // The key that the format demands only numbers the rows, so it goes by the name of a GeoJSON feature's id.
  const columns = fields.map(({ name, pk }) => (pk && name === 'fid' ? 'feature id' : `${name}`));
  const column = columns.findIndex((name) => name.toLowerCase() === geometry?.name.toLowerCase());
  const code =
    geometry && geometry.code > 0 && /^(epsg|esri)$/i.test(geometry.organization) ? [`EPSG:${geometry.code}`] : [];
  const definitions = [
    ...code,
    ...(/^(?!LOCAL_CS|ENGCRS)\w+\[/.test(geometry?.definition ?? '') ? [geometry!.definition] : []),
  ];

  async function* batches(): AsyncGenerator<RowBatch> {
    const { database, discard } = await openDatabase(source);
    let statement;
    try {
      const selected = fields.map(({ name }, index) => `${quoteSqlName(`${name}`)} AS c${index}`);
      statement = database.prepare(`SELECT ${selected.join(', ')} FROM ${quoteSqlName(layer)}`);
      let batch: RowBatch = { rows: [], lines: [] };
      let line = 0;
      for (const row of statement.iterate()) {
        batch.rows.push(Object.values(row).map(toCell));
        if (batch.lines.push(++line) < BATCH_ROWS) continue;
        yield batch;
        batch = { rows: [], lines: [] };
      }
      yield batch;
    } catch (error) {
      throw unreadable(source.name, error);
    } finally {
      try {
        statement?.finalize();
      } catch {
        // It repeats the error of the last step.
      }
      discard();
    }
  }

  const system = definitions.length > 0 ? { place: source.name, definitions } : undefined;
  return sampled({
    name: source.name,
    columns,
    geometry: column < 0 ? undefined : { column, system },
    ofFeatures: column >= 0,
    describe: () => 'GeoPackage',
    batches,
  });
}
