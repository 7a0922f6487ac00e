import { createReadStream } from 'node:fs';
import { basename, extname } from 'node:path';
import { InputError } from '../errors.ts';
import { limitError, LIMITS } from './limits.ts';
import type { Table } from './table/table.ts';

/** One file to read, on disk or inside an archive. It can be read any number of times. */
export interface Source {
  /** For messages: the path as typed, or `archive.zip/entry`. */
  name: string;
  /** The file's name without folder and extensions. */
  stem: string;
  /** Lower case, without the dot and without `.gz`, `.bz2` or `.zst`. */
  extension: string;
  /** Set when the bytes lie unpacked on disk, so that a reader can seek. */
  path?: string;
  /** Set for rows that Spark reads, such as a Hive table's. There are no bytes then. */
  table?: Table;
  /** The layer of a GeoPackage, or the sheet of a workbook, that is meant. The bytes are the whole file's. */
  part?: string;
  /** What a layer says that its geometries are. */
  shape?: 'point' | 'line' | 'polygon' | 'none';
  /** It was found among other files, and its format often holds other things, as a workbook of notes does. */
  mayBeOther?: boolean;
  /** The unpacked bytes. A truncated or corrupt archive throws. */
  bytes(): AsyncIterable<Buffer>;
  /** The file beside this one with another extension, such as a shapefile's `dbf`. */
  sibling(extension: string): Promise<Source | undefined>;
}

export const CHUNK_BYTES = 256 * 1024;

export function nameParts(path: string): Pick<Source, 'stem' | 'extension'> {
  const name = basename(path).replace(/\.(gz(ip)?|bz2|zstd?)$/i, '');
  const extension = extname(name);
  return { stem: basename(name, extension), extension: extension.slice(1).toLowerCase() };
}

export function unreadable(name: string, error: unknown): InputError {
  if (error instanceof InputError) return error;
  const { code, message } = error as NodeJS.ErrnoException;
  if (code === 'ENOENT' || code === 'ENOTDIR') return new InputError(`${name} does not exist. Check the path.`);
  if (code === 'EACCES') return new InputError(`${name} cannot be read: permission denied.`);
  return new InputError(`${name} is truncated or corrupt (${message}). Copy or export it again.`);
}

export function checkUnpackedSize(name: string, unpackedBytes: number, packedBytes: number): void {
  if (unpackedBytes > LIMITS.unpackedBytes) throw limitError(name, 'the unpacked size in bytes', LIMITS.unpackedBytes);
  if (unpackedBytes > LIMITS.unpackedFreeBytes && unpackedBytes > packedBytes * LIMITS.packingRatio) {
    throw limitError(name, 'the ratio of unpacked to packed size', LIMITS.packingRatio, 'If it is sound, unpack it.');
  }
}

export async function* fileBytes(path: string): AsyncGenerator<Buffer> {
  try {
    yield* createReadStream(path, { highWaterMark: CHUNK_BYTES });
  } catch (error) {
    throw unreadable(path, error);
  }
}

export async function* slices(content: Buffer): AsyncGenerator<Buffer> {
  for (let at = 0; at < content.length; at += CHUNK_BYTES) yield content.subarray(at, at + CHUNK_BYTES);
}

/** The first `count` bytes, or all of a shorter file. */
export async function readHead(source: Pick<Source, 'bytes'>, count: number): Promise<Buffer> {
  let head = Buffer.alloc(0);
  for await (const chunk of source.bytes()) {
    head = Buffer.concat([head, chunk.subarray(0, count - head.length)]);
    if (head.length === count) break;
  }
  return head;
}

export async function readWhole(source: Source, limit: number = LIMITS.wholeFileBytes): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of source.bytes()) {
    size += chunk.length;
    if (size > limit) throw limitError(source.name, 'the size in bytes', limit);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
