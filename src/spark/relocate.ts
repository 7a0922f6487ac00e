// The embedded metastore holds absolute paths. In a warehouse that was copied, they name the original's files.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { TragittoError } from '../errors.ts';
import { javaCommand } from './java.ts';

/** Says where the warehouse was when its metastore's paths were last right. */
const PLACE_FILE = 'place';
/** Where Hive's schema keeps paths. */
const HOLDERS = [
  { table: 'SDS', id: 'SD_ID', column: 'LOCATION', only: '' },
  { table: 'SERDE_PARAMS', id: 'SERDE_ID', column: 'PARAM_VALUE', only: "PARAM_KEY = 'path' AND" },
  { table: 'DBS', id: 'DB_ID', column: 'DB_LOCATION_URI', only: '' },
];

interface StoredPath {
  holder: (typeof HOLDERS)[number];
  id: string;
  path: string;
}

/** Before Spark opens it: points the metastore at the files in this warehouse. */
export function relocate(warehouse: string, sparkHome: string, note: (text: string) => void): void {
  const placeFile = join(warehouse, PLACE_FILE);
  const recorded = existsSync(placeFile) ? readFileSync(placeFile, 'utf8') : undefined;
  if (recorded === warehouse) return;
  if (existsSync(join(warehouse, 'metastore', 'service.properties'))) {
    const here = join(warehouse, 'tables');
    const stored = storedPaths(warehouse, sparkHome);
    const roots = (recorded ? [join(recorded, 'tables')] : rootsOf(stored, here)).filter((root) => root !== here);
    const updates = stored.flatMap(({ holder: { table, id: key, column, only }, id, path }) => {
      const root = roots.find((folder) => `${path}/`.startsWith(`${folder}/`));
      const moved = root && here + path.slice(root.length);
      // Files that were not copied are read where they are. No job deletes them, since they lie outside their database.
      if (!moved || (table !== 'DBS' && !existsSync(moved) && existsSync(path))) return [];
      return [`UPDATE ${table} SET ${column} = 'file:${moved.replaceAll("'", "''")}' WHERE ${only} ${key} = ${id}`];
    });
    if (updates.length > 0) {
      note(`The warehouse has moved, or is a copy: its tables are now those in ${warehouse}.`);
      runInMetastore(warehouse, sparkHome, ['AUTOCOMMIT OFF', ...updates, 'COMMIT']);
    }
  }
  writeFileSync(placeFile, warehouse);
}

function storedPaths(warehouse: string, sparkHome: string): StoredPath[] {
  const queries = HOLDERS.map(
    ({ table, id, column, only }, i) =>
      `SELECT '${i}:' || TRIM(CHAR(${id})) || ':' || CAST(${column} AS VARCHAR(3000)) || '|' FROM ${table} WHERE ${only} ${column} LIKE 'file:%'`,
  );
  const lines = runInMetastore(warehouse, sparkHome, queries).matchAll(/^(\d):(\d+):file:(.*)\| *$/gm);
  return [...lines].map(([, holder, id, path]) => ({ holder: HOLDERS[Number(holder)], id, path }));
}

/** Format 1 did not record its place, but its databases tell: they lie in a `tables` folder, and have a namesake here. */
function rootsOf(stored: StoredPath[], here: string): string[] {
  const databases = stored.filter(({ holder }) => holder.table === 'DBS').map(({ path }) => path);
  const folders = databases.map((path) =>
    path.endsWith('.db') && existsSync(join(here, basename(path))) ? dirname(path) : path,
  );
  return folders.filter((folder) => basename(folder) === 'tables');
}

/** Through `ij`, Derby's own shell, whose jars come with Spark. */
function runInMetastore(warehouse: string, sparkHome: string, statements: string[]): string {
  const jars = readdirSync(join(sparkHome, 'jars')).filter((name) => name.startsWith('derby'));
  const classPath = jars.map((name) => join(sparkHome, 'jars', name)).join(':');
  const properties = {
    'ij.database': 'jdbc:derby:metastore',
    'ij.maximumDisplayWidth': 3100,
    'derby.ui.codeset': 'UTF-8',
    'derby.stream.error.file': 'server/derby.log',
    'user.language': 'en',
  };
  const options = Object.entries(properties).map(([name, value]) => `-D${name}=${value}`);
  const { stdout, stderr, status } = spawnSync(
    javaCommand(),
    ['-cp', classPath, ...options, 'org.apache.derby.tools.ij'],
    {
      cwd: warehouse,
      encoding: 'utf8',
      input: statements.map((statement) => `${statement};\n`).join(''),
      maxBuffer: Infinity,
    },
  );
  const [failure] = /^(ij> )*(IJ |JAVA )?ERROR.*/m.exec(stdout ?? '') ?? [];
  if (status === 0 && !failure) return stdout;
  throw new TragittoError(`The metastore of ${warehouse} could not be pointed at its own files: ${failure ?? stderr}`);
}
