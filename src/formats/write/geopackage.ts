// GeoPackage 1.3, with one layer. It has no spatial index, which the standard leaves optional.
import { createReadStream } from 'node:fs';
import { type DataType, Type } from '@uwdata/flechette';
import type { Database, JSValue, Statement } from 'node-sqlite3-wasm';
import { openDatabase, quoteSqlName } from '../table/sqlite.ts';
import { hasGeometry } from './features.ts';
import { freeName, GeometryColumn } from './geometry-column.ts';
import { type Batches, plainText, plainValue } from './values.ts';

const WGS84 =
  'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],' +
  'UNIT["degree",0.0174532925199433],AXIS["Latitude",NORTH],AXIS["Longitude",EAST],AUTHORITY["EPSG","4326"]]';

const CATALOGUE = `
  PRAGMA application_id = 0x47504B47; PRAGMA user_version = 10300; PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;
  CREATE TABLE gpkg_spatial_ref_sys (srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY, organization TEXT NOT NULL,
    organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
  INSERT INTO gpkg_spatial_ref_sys VALUES ('Undefined Cartesian', -1, 'NONE', -1, 'undefined', NULL),
    ('Undefined geographic', 0, 'NONE', 0, 'undefined', NULL), ('WGS 84', 4326, 'EPSG', 4326, '${WGS84}', NULL);
  CREATE TABLE gpkg_contents (table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE,
    description TEXT DEFAULT '', last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
    min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE, srs_id INTEGER REFERENCES gpkg_spatial_ref_sys (srs_id));
  CREATE TABLE gpkg_geometry_columns (table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents (table_name),
    column_name TEXT NOT NULL, geometry_type_name TEXT NOT NULL, srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys (srs_id),
    z TINYINT NOT NULL, m TINYINT NOT NULL, PRIMARY KEY (table_name, column_name));`;

/** "GP", the version, little-endian without an envelope, and the system 4326. */
const GEOMETRY_HEADER = Buffer.from([0x47, 0x50, 0, 1, 0xe6, 0x10, 0, 0]);

const SQL_TYPES: Partial<Record<DataType['typeId'], string>> = {
  [Type.Bool]: 'BOOLEAN',
  [Type.Int]: 'INTEGER',
  [Type.Float]: 'REAL',
  [Type.Decimal]: 'REAL',
  [Type.Date]: 'DATE',
  [Type.Timestamp]: 'DATETIME',
};

/** SQLite cannot write to a stream, so the file is made in a temporary folder first. */
export async function* geoPackageChunks(batches: Batches, name: string): AsyncGenerator<Uint8Array> {
  const { database, path, discard } = await openDatabase();
  try {
    database.exec(`${CATALOGUE} BEGIN`);
    await writeLayer(database, batches, name.replace(/^(?=gpkg|sqlite_|$)/i, 'layer_'));
    database.exec('COMMIT');
    database.close();
    yield* createReadStream(path);
  } finally {
    discard();
  }
}

async function writeLayer(database: Database, batches: Batches, layer: string): Promise<void> {
  let insert: Statement | undefined;
  let geometry: GeometryColumn | undefined;
  let create: (geometryType: string) => string = String;
  try {
    for await (const batch of batches) {
      const names = batch.schema.fields.map(({ name }) => name);
      const fields = batch.schema.fields.filter(({ name }) => name !== 'wkt');
      if (!insert) {
        geometry = hasGeometry(names) ? new GeometryColumn('geom', names) : undefined;
        const columns = fields.map(({ name, type }) => `${quoteSqlName(name)} ${SQL_TYPES[type.typeId] ?? 'TEXT'}`);
        create = (geometryType) => {
          const key = `${freeName('fid', names)} INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL`;
          return `CREATE TABLE ${quoteSqlName(layer)} (${[key, ...(geometry ? [`${geometry.name} ${geometryType}`] : []), ...columns].join(', ')})`;
        };
        database.exec(create('GEOMETRY'));
        insert = database.prepare(
          `INSERT INTO ${quoteSqlName(layer)} VALUES (NULL${', ?'.repeat(fields.length + (geometry ? 1 : 0))})`,
        );
      }
      const shapes = geometry?.encode(batch);
      const columns = fields.map(({ name, type }) =>
        Array.from(batch.getChild(name), (value) => sqlValue(value, type)),
      );
      for (let row = 0; row < batch.numRows; row++) {
        const values = columns.map((column) => column[row]);
        const shape = shapes?.[row];
        insert.run(shapes ? [shape ? Buffer.concat([GEOMETRY_HEADER, shape]) : null, ...values] : values);
      }
    }
  } finally {
    insert?.finalize();
  }

  const bounds = geometry?.bounds ?? [null, null, null, null];
  database.run(
    'INSERT INTO gpkg_contents (table_name, identifier, data_type, srs_id, min_x, min_y, max_x, max_y) VALUES (?, ?, ?, ?, ?, ?, ?, ?)',
    [...[layer, layer, geometry ? 'features' : 'attributes', geometry ? 4326 : null], ...bounds],
  );
  if (!geometry) return;
  // Only now is it known whether all geometries are of one type. A column's declared type is a mere label to SQLite.
  const type = geometry.types.size === 1 ? [...geometry.types][0].toUpperCase() : 'GEOMETRY';
  database.run('INSERT INTO gpkg_geometry_columns VALUES (?, ?, ?, 4326, 0, 0)', [layer, geometry.name, type]);
  database.exec('PRAGMA writable_schema = ON');
  database.run("UPDATE sqlite_master SET sql = ? WHERE type = 'table' AND name = ?", [create(type), layer]);
}

function sqlValue(value: unknown, type: DataType): JSValue {
  if (typeof value === 'bigint') return value;
  const plain = plainValue(value, type);
  // The standard wants milliseconds.
  if (type.typeId === Type.Timestamp && typeof plain === 'string') return plain.replace(/(?<=:\d\d)(?=Z?$)/, '.000');
  return typeof plain === 'object' && plain !== null ? plainText(plain) : (plain as JSValue);
}
