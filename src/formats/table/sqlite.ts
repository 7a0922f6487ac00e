import { createWriteStream, existsSync, mkdtempSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Database } from 'node-sqlite3-wasm';
import { InputError } from '../../errors.ts';
import type { Source } from '../source.ts';

export interface OpenDatabase {
  database: Database;
  path: string;
  /** Closes the database, and deletes its folder. */
  discard(): void;
}

/**
 * Opens the database in `source` for reading, or else a new one, in a temporary folder. SQLite makes a lock beside
 * the file that it opens, and that must not be among the user's files.
 */
export async function openDatabase(source?: Source): Promise<OpenDatabase> {
  if (source?.path && existsSync(`${source.path}-wal`) && statSync(`${source.path}-wal`).size > 0) {
    throw new InputError(
      `${source.path} has changes that are not saved in it yet. Close the program that has it open.`,
    );
  }
  const folder = mkdtempSync(join(tmpdir(), 'tragitto-'));
  const path = join(folder, 'database');
  let database: Database | undefined;
  const discard = (): void => {
    process.off('exit', discard);
    if (database?.isOpen) database.close();
    rmSync(folder, { recursive: true, force: true });
  };
  process.once('exit', discard);
  try {
    if (source?.path) symlinkSync(resolve(source.path), path);
    else if (source) await pipeline(source.bytes(), createWriteStream(path));
    database = new (sqlite().Database)(path, { readOnly: source !== undefined });
    // Only so does this build open a database that was last written with a write-ahead log, as by QGIS.
    database.exec('PRAGMA locking_mode = EXCLUSIVE');
    return { database, path, discard };
  } catch (error) {
    discard();
    throw error;
  }
}

function sqlite(): { Database: typeof Database } {
  try {
    return createRequire(import.meta.url)('node-sqlite3-wasm');
  } catch (cause) {
    throw new InputError('GeoPackage needs WebAssembly, which cannot start here. Lift the limit of ulimit -v.', {
      cause,
    });
  }
}

export const quoteSqlName = (name: string): string => `"${name.replaceAll('"', '""')}"`;
