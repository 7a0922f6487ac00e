import { randomBytes } from 'node:crypto';
import { createWriteStream, rmSync } from 'node:fs';
import { mkdir, open, rename, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { InputError } from '../../errors.ts';

export type Chunks = AsyncIterable<string | Uint8Array> | Iterable<string | Uint8Array>;

const CAUSES: Record<string, string> = {
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  ENOTDIR: 'a part of the path is a file',
  EEXIST: 'a part of the path is a file',
  ENAMETOOLONG: 'the name is too long',
};

/** Streams into a file, whole or not at all. A name that ends in `.gz` is gzipped. */
export function writeWholeFile(path: string, chunks: Chunks): Promise<void> {
  return fillWholeFile(path, (partial) => {
    const file = createWriteStream(partial, { flags: 'r+' });
    return /\.gz$/i.test(path) ? pipeline(chunks, createGzip({ level: 3 }), file) : pipeline(chunks, file);
  });
}

/**
 * Has a hidden, empty file beside `path` filled, and renames it at the end, so a failure leaves the earlier file or
 * none. Missing folders are made.
 */
export async function fillWholeFile(path: string, fill: (partial: string) => Promise<void>): Promise<void> {
  const partial = join(dirname(path), `.tragitto-${randomBytes(6).toString('hex')}.partial`);
  const discard = (): void => rmSync(partial, { force: true });
  const existing = await stat(path).catch(() => undefined);
  if (existing && !existing.isFile()) throw new InputError(`${path} exists and is not a file. Choose another name.`);
  try {
    await mkdir(dirname(path), { recursive: true });
    // A file that was kept private stays so when it is replaced.
    await (await open(partial, 'wx', existing?.mode)).close();
    process.once('exit', discard);
    try {
      await fill(partial);
      await rename(partial, path);
    } finally {
      process.off('exit', discard);
      discard();
    }
  } catch (error) {
    const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ''];
    throw cause ? new InputError(`Cannot write ${path}: ${cause}.`, { cause: error }) : error;
  }
}
