// Whole files between this machine and the cluster's file systems, through the Connect server.
import { randomUUID } from 'node:crypto';
import { readdir, stat, writeFile } from 'node:fs/promises';
import { join, posix } from 'node:path';
import { type Session, SparkError } from '../connect/index.ts';
import { InputError } from '../errors.ts';

const URI = /^([a-z][a-z0-9+.-]+:\/\/[^/]*)(.*)$/is;
/** A file comes as one value of one row, of which the server holds several copies. */
const MOST_FETCHED_BYTES = 100 * 2 ** 20;

export function isClusterUri(value: unknown): value is string {
  return typeof value === 'string' && URI.test(value);
}

/** `hdfs://host/a/../b` as `hdfs://host` and `/b`. */
export function splitUri(uri: string): { root: string; path: string } {
  const [, root, path] = URI.exec(uri)!;
  return { root, path: posix.normalize(path || '/') };
}

/** Connect copies only to the default file system, and would put a file for another at the same path of that one. */
export async function checkWritable(session: Session, uri: string): Promise<void> {
  const home = await defaultFileSystem(session);
  const { root } = splitUri(uri);
  if (home && [home, home.replace(/\/\/.*/, '//')].includes(root)) return;
  const allowed = home ? `, or a URI that starts with ${home}/` : '';
  throw new InputError(`Cannot write ${uri} through this Spark. Name a path of this machine${allowed}.`);
}

/** Copies the files under a folder to a folder of the default file system. */
export async function sendFiles(session: Session, folder: string, destination: string): Promise<void> {
  for (const name of await readdir(folder, { recursive: true })) {
    const file = join(folder, name);
    if ((await stat(file)).isFile()) await session.addArtifact(`forward_to_fs${destination}/${name}`, { file });
  }
}

/** Copies a file, a shapefile with its companions, or the files of a folder or glob. Gives their names. */
export async function fetchFiles(session: Session, uri: string, folder: string): Promise<string[]> {
  const files = session.read('binaryFile', [uri.replace(/\.shp$/i, '.*')]);
  const listed = await files
    .select('length')
    .collect<{ length: number }>()
    .catch((error: unknown) => {
      if (error instanceof SparkError && error.condition === 'PATH_NOT_FOUND') return [];
      throw error;
    });
  if (listed.length === 0) throw new InputError(`There is no file at ${uri}. Check the URI.`);
  if (listed.reduce((sum, { length }) => sum + length, 0) > MOST_FETCHED_BYTES) {
    throw new InputError(
      `${uri} holds more than 100 MB. Copy it to this machine, as with "hdfs dfs -get", and name the copy.`,
    );
  }
  const rows = await files.select('path', 'content').collect<{ path: string; content: Uint8Array }>();
  const names = rows.map(({ path }) => posix.basename(path));
  if (new Set(names).size < names.length)
    throw new InputError(`${uri} matches several files of one name. Name one folder.`);
  await Promise.all(rows.map(({ content }, i) => writeFile(join(folder, names[i]), content)));
  return names;
}

/** Connect has no call for it, but names a missing path in full. Undefined where it is the server's own disk. */
async function defaultFileSystem(session: Session): Promise<string | undefined> {
  const missing = `/${randomUUID()}`;
  const error = await session
    .read('text', [missing])
    .explain()
    .catch((cause: unknown) => cause);
  if (!(error instanceof SparkError) || !error.message.includes(missing)) throw error;
  return new RegExp(`([\\w+.-]+://\\S+)${missing}`).exec(error.message)?.[1];
}
