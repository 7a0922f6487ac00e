import { createRequire } from 'node:module';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { limitError, LIMITS } from '../limits.ts';
import { checkUnpackedSize, CHUNK_BYTES, nameParts, type Source, unreadable } from '../source.ts';

type Bytes = AsyncIterable<Buffer>;
/** `count` must be told of each piece as it is unpacked, and throws past the limits. */
type Decompress = (packed: Bytes, count: (bytes: number) => void, name: string) => Bytes;

const BY_MAGIC: [RegExp, Decompress][] = [
  [/^1f8b/, gunzip],
  [/^425a683[1-9](3141|1772)/, bunzip2],
  [/^(28b52ffd|5.2a4d18)/, unzstd],
];

const decompressorOf = (head: Buffer): Decompress | undefined =>
  BY_MAGIC.find(([magic]) => magic.test(head.toString('hex', 0, 8)))?.[1];

export const isCompressed = (head: Buffer): boolean => decompressorOf(head) !== undefined;

/** The bytes as they are, or unpacked where they begin as gzip, bzip2 or zstd. */
export async function* decompressed(name: string, stored: Bytes): AsyncGenerator<Buffer> {
  const chunks = stored[Symbol.asyncIterator]();
  let [packedBytes, unpackedBytes] = [0, 0];
  try {
    const first = await chunks.next();
    if (first.done) return;
    async function* all(): AsyncGenerator<Buffer> {
      for (let next = first; !next.done; next = await chunks.next()) {
        packedBytes += next.value.length;
        yield next.value;
      }
    }
    const count = (bytes: number): void => checkUnpackedSize(name, (unpackedBytes += bytes), packedBytes);
    yield* decompressorOf(first.value)?.(all(), count, name) ?? all();
  } catch (error) {
    throw unreadable(name, error);
  } finally {
    await chunks.return?.();
  }
}

/** The files of an archive, or of a cluster's folder, as sources that find each other as siblings. */
export function memberSources(members: { name: string; stored(): Bytes }[]): Source[] {
  const byName = new Map<string, Source>();
  return members.map(({ name, stored }) => {
    const source: Source = {
      name,
      ...nameParts(name),
      bytes: () => decompressed(name, stored()),
      sibling: async (extension) => byName.get(name.replace(/[^.]*$/, extension).toLowerCase()),
    };
    byName.set(name.toLowerCase(), source);
    return source;
  });
}

async function* gunzip(packed: Bytes, count: (bytes: number) => void): Bytes {
  const inflater = createGunzip({ chunkSize: CHUNK_BYTES });
  // An error on either side destroys the inflater, and so surfaces in this loop.
  for await (const chunk of pipeline(Readable.from(packed, { highWaterMark: 1 }), inflater, () => {})) {
    count(chunk.length);
    yield chunk;
  }
}

/** Few enough packed bytes that reading the head of a file unpacks little more than that. */
const ZSTD_STEP_BYTES = 16 * 1024;

async function* unzstd(packed: Bytes, count: (bytes: number) => void, name: string): Bytes {
  const { Decompress } = await import('fzstd');
  const blocks: Buffer[] = [];
  const decoder = new Decompress((block) => {
    count(block.length);
    if (block.length > 0) blocks.push(Buffer.from(block));
  });
  let atStart = true;
  for await (const chunk of packed) {
    if (atStart && chunk[0] === 0x28 && zstdWindowBytes(chunk) > LIMITS.zstdWindowBytes) {
      throw limitError(name, 'the zstd window in bytes', LIMITS.zstdWindowBytes, 'Unpack it with zstd -d --long=31.');
    }
    atStart = false;
    for (let at = 0; at < chunk.length; at += ZSTD_STEP_BYTES) {
      decoder.push(chunk.subarray(at, at + ZSTD_STEP_BYTES));
      yield* blocks.splice(0);
    }
  }
  decoder.push(new Uint8Array(0), true);
  yield* blocks;
}

/** From a frame's header (RFC 8878, 3.1.1.1): a frame of one segment has its whole content as its window. */
function zstdWindowBytes(frame: Buffer): number {
  const flags = frame[4];
  if ((flags & 0x20) === 0) return 2 ** (10 + (frame[5] >> 3));
  return frame.readUIntLE(5 + [0, 1, 2, 4][flags & 3], Math.min(6, 1 << (flags >> 6)));
}

type BitReader = { bytesRead: number };
interface Bzip2 {
  header(bits: BitReader): number;
  /** Unpacks one block and gives the running checksum, or null at the end of a stream. */
  decompress(bits: BitReader, put: (byte: number) => void, work: Int32Array, size: number, crc: number): number | null;
}

/** No packed block is longer. */
const BZIP2_BLOCK_BYTES = 1_000_000;

/** Drives the package's block decoder: its stream would unpack a megabyte of input at once, whatever that grows to. */
async function* bunzip2(packed: Bytes, count: (bytes: number) => void): Bytes {
  const require = createRequire(import.meta.url);
  const bzip2: Bzip2 = require('unbzip2-stream/lib/bzip2');
  const queue: Buffer[] = [];
  let bits: BitReader | undefined;
  let work = new Int32Array(0);
  let crc: number | null = null;
  let received = 0;
  const nextChunk = (): Buffer | undefined => queue.shift();

  function* blocks(reserve: number): Generator<Buffer> {
    bits ??= require('unbzip2-stream/lib/bit_iterator')(nextChunk) as BitReader;
    while (received - bits.bytesRead > reserve) {
      // Parallel packers write many streams in a row.
      if (crc === null) [work, crc] = [new Int32Array(100_000 * bzip2.header(bits)), 0];
      const full: Buffer[] = [];
      let [out, length] = [Buffer.allocUnsafe(CHUNK_BYTES), 0];
      const put = (byte: number): void => {
        out[length++] = byte;
        if (length < CHUNK_BYTES) return;
        count(length);
        full.push(out);
        [out, length] = [Buffer.allocUnsafe(CHUNK_BYTES), 0];
      };
      crc = bzip2.decompress(bits, put, work, work.length, crc);
      count(length);
      yield* full;
      if (length > 0) yield out.subarray(0, length);
    }
  }
  for await (const chunk of packed) {
    queue.push(chunk);
    received += chunk.length;
    yield* blocks(BZIP2_BLOCK_BYTES);
  }
  yield* blocks(0);
  if (crc !== null) throw new Error('unexpected end of file');
}
