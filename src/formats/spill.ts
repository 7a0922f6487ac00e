import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { TragittoError } from '../errors.ts';

const { imul } = Math;

export interface Page {
  offset: number;
  length: number;
}

/** Temporary disk space. The file is unlinked as soon as it is open, so even a killed process leaves nothing. */
export class SpillFile {
  private descriptor: number | undefined;
  private size = 0;

  append(bytes: NodeJS.ArrayBufferView): Page {
    try {
      if (this.descriptor === undefined) {
        const path = join(tmpdir(), `tragitto-${randomUUID()}`);
        this.descriptor = openSync(path, 'ax+', 0o600);
        unlinkSync(path);
      }
      writeFileSync(this.descriptor, bytes);
    } catch (cause) {
      const reason = (cause as NodeJS.ErrnoException).code;
      throw new TragittoError(
        `Cannot keep working data in ${tmpdir()} (${reason}). Set TMPDIR to a folder with room.`,
        {
          cause,
        },
      );
    }
    this.size += bytes.byteLength;
    return { offset: this.size - bytes.byteLength, length: bytes.byteLength };
  }

  read(page: Page, into: NodeJS.ArrayBufferView): void {
    const length = readSync(this.descriptor!, into, 0, page.length, page.offset);
    if (length !== page.length) throw new TragittoError(`The working data in ${tmpdir()} came back incomplete.`);
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }
}

const RECORDS_A_PAGE = 2048;

/** Records of `width` numbers, sorted into buckets. Only the last page of each bucket is in memory. */
export class Buckets {
  private readonly buckets: { pages: Page[]; tail: Float64Array; used: number }[] = [];

  constructor(
    private readonly file: SpillFile,
    private readonly width: 2 | 3 | 4,
  ) {}

  add(index: number, a: number, b: number, c = 0, d = 0): void {
    const { width } = this;
    const bucket = (this.buckets[index] ??= { pages: [], tail: new Float64Array(RECORDS_A_PAGE * width), used: 0 });
    const { tail, used } = bucket;
    tail[used] = a;
    tail[used + 1] = b;
    if (width > 2) tail[used + 2] = c;
    if (width > 3) tail[used + 3] = d;
    bucket.used += width;
    if (bucket.used === tail.length) {
      bucket.pages.push(this.file.append(tail));
      bucket.used = 0;
    }
  }

  /** Removes a bucket and returns its records, in the order they were added. */
  take(index: number): Float64Array {
    const bucket = this.buckets[index];
    if (bucket === undefined) return new Float64Array(0);
    delete this.buckets[index];
    const { pages, tail, used } = bucket;
    const records = new Float64Array(pages.length * tail.length + used);
    pages.forEach((page, i) => this.file.read(page, records.subarray(i * tail.length)));
    records.set(tail.subarray(0, used), pages.length * tail.length);
    return records;
  }
}

/** With this many, a bucket holds about a quarter of a million of the road nodes of a large country. */
export const HASH_BUCKETS = 256;

/** Spreads integers of up to 53 bits over 32, also when they come in runs or strides. */
export function hashId(id: number): number {
  const mixed = imul(id ^ imul(id / 2 ** 32, 0x85ebca6b), 0x9e3779b1);
  return imul(mixed ^ (mixed >>> 15), 0x2c1b3c6d) >>> 0;
}

export const bucketOf = (id: number): number => hashId(id) >>> 24;

/** A list that can be read many times. Only its first `heldItems` and its last page are in memory. */
export class Spool<T> {
  private readonly pages: Page[] = [];
  private readonly head: T[] = [];
  private tail: T[] = [];
  length = 0;

  constructor(
    private readonly file: SpillFile,
    private readonly itemsAPage = 10_000,
    private readonly heldItems = 0,
  ) {}

  push(item: T): void {
    if (this.length++ < this.heldItems) return void this.head.push(item);
    if (this.tail.push(item) < this.itemsAPage) return;
    this.pages.push(this.file.append(serialize(this.tail)));
    this.tail = [];
  }

  *[Symbol.iterator](): Generator<T> {
    yield* this.head;
    for (const page of this.pages) {
      const bytes = Buffer.allocUnsafe(page.length);
      this.file.read(page, bytes);
      yield* deserialize(bytes) as T[];
    }
    yield* this.tail;
  }
}
