import type { Source } from './source.ts';

/** Reads a binary file record by record. */
export class ByteReader {
  private readonly chunks: AsyncIterator<Buffer>;
  private held: Buffer = Buffer.alloc(0);
  /** How many bytes were taken. */
  offset = 0;

  constructor(source: Source) {
    this.chunks = source.bytes()[Symbol.asyncIterator]();
  }

  async atEnd(): Promise<boolean> {
    await this.fill(1);
    return this.held.length === 0;
  }

  /** The next `count` bytes. Throws where the file has fewer. */
  async take(count: number): Promise<Buffer> {
    if (this.held.length < count) await this.fill(count);
    if (this.held.length < count) throw new Error(`it breaks off at byte ${this.offset + this.held.length}`);
    const taken = this.held.subarray(0, count);
    this.held = this.held.subarray(count);
    this.offset += count;
    return taken;
  }

  async close(): Promise<void> {
    await this.chunks.return?.();
  }

  private async fill(count: number): Promise<void> {
    const parts = [this.held];
    for (let size = this.held.length; size < count;) {
      const { done, value } = await this.chunks.next();
      if (done) break;
      parts.push(value);
      size += value.length;
    }
    if (parts.length > 1) this.held = Buffer.concat(parts);
  }
}
